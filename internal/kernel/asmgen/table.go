package main

import (
	"fmt"
	"math/bits"
)

// The twiddle table is groups of 64 bytes of companions, each followed by their multipliers.
const halfGroup = 64

func log2(n int) int { return bits.Len(uint(n)) - 1 }

// words returns the type of a slice of lanes.
func words(u unit) string { return fmt.Sprintf("[]uint%d", 8*u.laneBytes()) }

// level returns the place of twiddle j<<l, the first that block j needs l layers down.
func level(g *gen, u unit, table, j op, l int) mem {
	index, perGroup := g.GP64(), halfGroup/u.laneBytes()
	g.MOVQ(j, index)
	if l >= log2(perGroup) {
		g.SHLQ(imm(l+log2(2*u.laneBytes())), index)
	} else {
		inGroup := g.GP64()
		if l > 0 {
			g.SHLQ(imm(l), index)
		}
		g.MOVQ(index, inGroup)
		g.ANDQ(imm(-perGroup), index)
		g.ADDQ(inGroup, index)
		g.SHLQ(imm(log2(u.laneBytes())), index)
	}
	g.ADDQ(table, index)
	return mem{Base: index}
}

// entry is the companion of the kth twiddle from the start of a level.
func entry(u unit, level mem, k int) mem {
	bytes := k * u.laneBytes()
	return level.Offset(bytes/halfGroup*2*halfGroup + bytes%halfGroup)
}

func broadcast(f field, level mem, k int) twiddle {
	return f.twiddleOf(f.splatLane(entry(f, level, k).Offset(halfGroup)), f.splatLane(entry(f, level, k)))
}

// spreadTwiddle loads the twiddles of a layer inside a pair of vectors.
func spreadTwiddle(f field, layer int, level mem, first int) twiddle {
	w, c := f.spread(layer, level.Offset(halfGroup), first), f.spread(layer, level, first)
	u, _ := dwordsOf(f)
	if loads, ok := u.dwordUnit.(secondLoader); ok {
		return twiddle{w: w, c: c, cHigh: loads.spreadSecond(layer, level, first, c)}
	}
	return laneTwiddle(f, w, c)
}
