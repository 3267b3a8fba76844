package main

import (
	"fmt"
	"math/bits"
)

// The twiddle table is groups of 64 bytes of multipliers, each followed by their companions.
const companion = 64

func log2(n int) int { return bits.Len(uint(n)) - 1 }

// words returns the type of a slice of lanes.
func words(u unit) string { return fmt.Sprintf("[]uint%d", 8*u.laneBytes()) }

// level returns the place of twiddle j<<l, the first that block j needs l layers down.
func level(g *gen, u unit, table, j op, l int) mem {
	index, perGroup := g.GP64(), companion/u.laneBytes()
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

// entry is the kth twiddle from the start of a level.
func entry(u unit, level mem, k int) mem {
	bytes := k * u.laneBytes()
	return level.Offset(bytes/companion*2*companion + bytes%companion)
}

func broadcast(f field, level mem, k int) twiddle {
	return f.twiddleOf(f.splatLane(entry(f, level, k)), f.splatLane(entry(f, level, k).Offset(companion)))
}
