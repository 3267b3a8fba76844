package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/reg"
)

// This file is the loops of the tails.

// lines are some of the cache lines of an iteration: line first, and then every (skipped+1)th. The zero value is all.
type lines struct{ first, skipped int }

// A tailLoop is one of the loops of a tail over all its blocks.
type tailLoop struct {
	direction
	ending
	index, count int
}

// emit takes what is known of the vectors that the loop before left in a block, and returns what this loop leaves.
func (s tailLoop) emit(steps []tailStep, before []value) (after []value) {
	g, layers, blocks := s.g, s.tune.tail, s.tune.blocks
	start, end := g.base("x"), g.length("x")
	j, table := g.Load(g.Param("j"), g.GP64()), g.base("table")
	g.LEAQ(at(start, end, s.laneBytes()), end)
	vector := func(block, i int) mem { return mem{Base: start, Disp: s.bytes(block<<layers + i)} }
	var toY reg.Register
	if s.withProduct != nil && s.index == 0 {
		toY = g.base("y")
		g.SUBQ(start, toY)
	}

	// j is a multiple of blocks, so their twiddles lie together in each level.
	label := fmt.Sprint("loop", s.index)
	g.Label(label)
	s.fetchAhead(start, vector(blocks, 0).Disp)
	levels := map[int]mem{}
	levelOf := func(layer int) mem {
		if _, ok := levels[layer]; !ok {
			levels[layer] = level(g, s, table, j, layer)
		}
		return levels[layer]
	}
	s.repeat(blocks, func(index int) {
		factor := func(i int) op { return s.load(at(start, toY, 1).Offset(vector(index, i).Disp)) }
		b := block{index, make([]value, 1<<layers), levelOf, factor}
		for i := range b.x {
			if before == nil {
				b.x[i] = s.in(vector(index, i))
			} else {
				b.x[i] = before[i]
				b.x[i].op, b.x[i].from = s.load(vector(index, i)), nil
			}
		}
		for _, step := range steps {
			step(b)
		}
		for i, x := range b.x {
			if s.index == s.count-1 {
				x.op = s.finish(x)
			}
			s.store(x.op, vector(index, i))
		}
		after = b.x
	})
	g.ADDQ(imm(blocks), j)
	g.ADDQ(imm(vector(blocks, 0).Disp), start)
	g.CMPQ(start, end)
	g.JB(ref(label))
	return after
}

// fetchAhead fetches the loop's share of the bytes of an iteration, as far on from start as the argument ahead says.
func (s tailLoop) fetchAhead(start reg.Register, bytes int) {
	g := s.g
	if s.lanes() == 1 {
		return
	}
	load := func() op { return g.Load(g.Param("ahead"), g.GP64()) }
	var ahead reg.Register
	if g.target == arm64 { // it has a register to spare
		ahead = g.hoist("ahead", load).(reg.Register)
	} else {
		ahead = load().(reg.Register)
	}
	for i, line := 0, 64*s.fetches.first; line < bytes; i, line = i+1, line+64*(1+s.fetches.skipped) {
		if i%s.count == s.index {
			g.PREFETCHT1(at(start, ahead, s.laneBytes()).Offset(line))
		}
	}
}
