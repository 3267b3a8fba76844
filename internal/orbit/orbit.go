// Package orbit visits the units modulo an odd prime p < 2³², one of each pair
// ±a, in runs a, a·c, a·c², … for a multiplier c of the caller's choice.
//
// Along a run every multiplicative function of a is a geometric sequence, and
// the base-c digits of the fractions a/p are shifts of one another.
package orbit

import (
	"slices"
	"sync"

	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
	"github.com/kummer/kummer/modarith"
)

// A Walk lists the units up to sign as G^i·C^k, for i < Orbits and k < Length.
type Walk struct {
	P, C   uint64
	G      uint64 // the least primitive root
	Orbits uint64
	Length uint64 // the least n ≥ 1 with C^n ≡ ±1
}

// New returns the walk with multiplier c, for 0 < c < p.
func New(p, c uint64) Walk {
	g, err := modarith.PrimitiveRoot(p)
	if err != nil {
		panic(err) // every entry point has checked p
	}
	mod := word.NewModulus(p)
	half := (p - 1) / 2
	length := half
	for _, f := range modarith.Factor(half) {
		for length%f.Prime == 0 && mod.Pow(c, 2*length/f.Prime) == 1 {
			length /= f.Prime
		}
	}
	return Walk{P: p, C: c, G: g, Orbits: half / length, Length: length}
}

// A Piece is the units G^i·C^k with i in [Orbit, Orbit+Runs) and k in
// [From, From+Length): Runs runs of the same length.
type Piece struct {
	Orbit, From  uint64
	Runs, Length int
}

// First returns g^Orbit·c^From. If g and c are the values of a multiplicative
// function at G and C, this is its value at the first unit of the piece, and
// each later run starts at g times the one before.
func (pc Piece) First(mod *word.Modulus, g, c uint64) uint64 {
	return mod.Mul(mod.Pow(g, pc.Orbit), mod.Pow(c, pc.From))
}

// tableBudget caps the tables that the workers of one pass hold together. Two
// passes leave room under 64 MiB even if the first is not yet collected.
const tableBudget = 20 << 20

// Gather cuts the walk into pieces of at most size units, and calls body on each
// in no fixed order. A piece is either whole orbits or a part of one that starts
// at a multiple of size. There must be fewer than 2³¹ pieces.
//
// Every worker gets a table from newTable, and Gather returns those that were
// made. If the tables, of tableBytes each, would exceed 20 MiB, workers take turns
// at them. They are incomplete if the team was stopped.
func Gather[T any](w Walk, team parallel.Team, size, tableBytes int, newTable func() *T, body func(*T, Piece)) []*T {
	length := min(uint64(size), w.Length)
	runs := uint64(size) / length
	cuts := (w.Length + length - 1) / length
	groups := (w.Orbits + runs - 1) / runs

	tables := make([]*T, min(team.Size(), max(tableBudget/tableBytes, 1)))
	turns := make([]sync.Mutex, len(tables))
	team.For(int(groups*cuts), func(worker, i int) {
		pc := Piece{Orbit: uint64(i) / cuts * runs, From: uint64(i) % cuts * length}
		pc.Runs = int(min(runs, w.Orbits-pc.Orbit))
		pc.Length = int(min(length, w.Length-pc.From))

		slot := worker % len(tables)
		turns[slot].Lock()
		defer turns[slot].Unlock()
		if team.Stopped() { // the wait may have been long
			return
		}
		if tables[slot] == nil {
			tables[slot] = newTable()
		}
		body(tables[slot], pc)
	})
	return slices.DeleteFunc(tables, func(table *T) bool { return table == nil })
}
