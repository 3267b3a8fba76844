package main

import (
	"maps"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/reg"
)

// A butterfly is a chain of about 20 cycles, and a CPU looks only some 64 vector
// instructions ahead. So the generator writes independent butterflies one after
// another, and this file moves later instructions up into the gaps of earlier
// ones, as far as the registers allow.

// A task is an instruction in a block that is being scheduled.
type task struct {
	*ir.Instruction
	after   []int    // the tasks that must come first
	vectors []reg.ID // the vector registers that it reads or writes
	ready   int      // the cycle of its result, once it is placed
	placed  bool
}

func latency(opcode string) int {
	for _, class := range []struct {
		prefix string
		cycles int
	}{{"VPERMT2", 5}, {"VF", 4}, {"VPMADD", 4}, {"VPMUL", 3}, {"VMUL", 3}, {"VADD", 3}, {"VSUB", 3}, {"VROUND", 3}, {"VPERM2", 3}, {"VMOV", 0}, {"VPBROADCAST", 0}, {"V", 2},
		{"load", 0}, {"store", 0}, {"splat", 0}, {"fml", 4}, {"frint", 3}, {"mls", 4}, {"umull", 3}} {
		if strings.HasPrefix(opcode, class.prefix) {
			return class.cycles
		}
	}
	if _, isNEON := neonForms[opcode]; isNEON {
		return 2
	}
	return 0
}

// newTasks finds the dependencies. Memory makes none: a block stores only to
// places that it has finished reading.
func newTasks(nodes []ir.Node) []task {
	tasks := make([]task, len(nodes))
	writer, readers := map[reg.ID]int{}, map[reg.ID][]int{}
	for i, node := range nodes {
		t := &tasks[i]
		t.Instruction = node.(*ir.Instruction)
		touch := func(r reg.Register) {
			if w, ok := writer[r.ID()]; ok && w != i {
				t.after = append(t.after, w)
			}
			if r.Kind() == reg.KindVector && !slices.Contains(t.vectors, r.ID()) {
				t.vectors = append(t.vectors, r.ID())
			}
		}
		for _, r := range t.OutputRegisters() {
			t.after = append(t.after, readers[r.ID()]...)
		}
		for _, r := range t.InputRegisters() {
			touch(r)
			readers[r.ID()] = append(readers[r.ID()], i)
		}
		for _, r := range t.OutputRegisters() {
			touch(r)
			writer[r.ID()] = i
		}
	}
	return tasks
}

// pressure counts the vector registers in use as tasks are placed.
type pressure struct {
	uses map[reg.ID]int // still to come; a value from outside the block never runs out
	live map[reg.ID]bool
}

func newPressure(tasks []task) pressure {
	p := pressure{map[reg.ID]int{}, map[reg.ID]bool{}}
	for _, t := range tasks {
		for _, r := range t.InputRegisters() {
			if r.Kind() == reg.KindVector && p.uses[r.ID()] == 0 {
				p.uses[r.ID()], p.live[r.ID()] = 1, true
			}
		}
		for _, id := range t.vectors {
			p.uses[id]++
		}
	}
	return p
}

func (p pressure) place(t *task) int {
	for _, id := range t.vectors {
		p.live[id] = true
		p.uses[id]--
		if p.uses[id] == 0 {
			delete(p.live, id)
		}
	}
	return len(p.live)
}

// allows reports whether task i can come next, with the rest still fitting in
// their written order.
func (p pressure) allows(tasks []task, i, registers int) bool {
	p = pressure{maps.Clone(p.uses), maps.Clone(p.live)}
	if p.place(&tasks[i]) > registers {
		return false
	}
	for k := range tasks[:i] {
		if !tasks[k].placed && p.place(&tasks[k]) > registers {
			return false
		}
	}
	return true
}

// schedule emits a block of straight-line code in a better order, for a CPU that
// starts the given number of vector instructions in a cycle.
func (g *gen) schedule(registers, perCycle int, block func()) {
	if registers == 0 {
		block()
		return
	}
	tasks := newTasks(g.capture(block))
	p, slots := newPressure(tasks), 0
	for left := len(tasks); left > 0; left-- {
		// Take the earliest written of those that can start soonest.
		best, start := -1, 0
		for i := range tasks {
			t := &tasks[i]
			if t.placed || slices.ContainsFunc(t.after, func(k int) bool { return !tasks[k].placed }) {
				continue
			}
			cycle := slots / perCycle
			for _, k := range t.after {
				cycle = max(cycle, tasks[k].ready)
			}
			if best < 0 || cycle < start && p.allows(tasks, i, registers) {
				best, start = i, cycle
			}
		}
		t := &tasks[best]
		t.placed, t.ready = true, start+latency(t.Opcode)
		p.place(t)
		slots = max(slots, start*perCycle)
		if latency(t.Opcode) > 0 {
			slots++
		}
		g.fn.Nodes = append(g.fn.Nodes, t.Instruction)
	}
}
