package main

import "github.com/mmcloughlin/avo/reg"

// A unit is a kind of register, seen as lanes of one size.
type unit interface {
	lanes() int
	laneBytes() int
	load(from mem) op
	store(x op, to mem)
	// splat repeats a 64-bit word across the register.
	splat(from mem) op
	// splatLane repeats one lane's worth across it.
	splatLane(from mem) op
	// constant is a field of params in every lane.
	constant(name string) op
	// firstLanes returns the mask of the first n lanes, for a partial vector.
	firstLanes(n reg.Register) op
}

// integers is wrapping arithmetic on the lanes of a unit.
type integers interface {
	unit
	plus(a, b op) op
	minus(a, b op) op
	halves(x op) (hi, lo op)
	// down takes [0, 2m) to [0, m), and up takes [−m, m) there, for m up to half of a lane's range.
	down(x, m op) op
	up(x, m op) op
	either(a, b op) op
	// signs returns a word that is nonzero if any lane has its top bit set.
	signs(x op) reg.Register
}

// vectors are integers that a transform can work inside of.
type vectors interface {
	integers
	// shuffle pairs the lanes of two vectors for the given layer inside them,
	// or after the last one restores their order. spread loads the words for
	// that layer from a level of the twiddle table.
	shuffle(step int, a, b op) (x, y op)
	unshuffle(step int, x, y op) (a, b op)
	spread(layer int, level mem, first int) op
}
