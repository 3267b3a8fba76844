package voronoi

import (
	"slices"
	"sync"

	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// A Walk visits the units modulo an odd prime P < 2³², one of each pair ±a, as
// G^i·C^k for i < Orbits and k < Length, with a multiplier C of the caller's choice.
//
// Along a chain a, a·C, a·C², … every multiplicative function of a is a geometric
// sequence, and the base-C digits of the fractions a/P are shifts of one another.
//
//	           k →
//	orbit 0    1   C    C²   │ C³   C⁴   C⁵     a long orbit is cut into legs of one chain;
//	orbit 1    G   GC   GC²  │ GC³  GC⁴  GC⁵    short orbits are whole chains, several to a leg
type Walk struct {
	P, C   uint64
	G      uint64 // the least primitive root
	Orbits uint64
	Length uint64 // the least n ≥ 1 with C^n ≡ ±1
}

// NewWalk returns the walk with multiplier c, for 0 < c < p.
func NewWalk(p, c uint64) Walk {
	mod := word.NewModulus(p)
	half := (p - 1) / 2
	length := half
	for _, f := range word.Factor(half) {
		for length%f.Prime == 0 && mod.Pow(c, 2*length/f.Prime) == 1 {
			length /= f.Prime
		}
	}
	return Walk{P: p, C: c, G: word.PrimitiveRoot(p), Orbits: half / length, Length: length}
}

// A Leg is the units G^i·C^k with i in [Orbit, Orbit+Chains) and k in
// [From, From+Length): Chains chains of the same length.
type Leg struct {
	Orbit, From    uint64
	Chains, Length int
}

// First returns g^Orbit·c^From. If g and c are the values of a multiplicative
// function at G and C, this is its value at the first unit of the leg, and
// each later chain starts at g times the one before.
func (leg Leg) First(mod *word.Modulus, g, c uint64) uint64 {
	return mod.Mul(mod.Pow(g, leg.Orbit), mod.Pow(c, leg.From))
}

// tableBudget caps the tables that the workers of one pass hold together. Two
// passes leave room under 64 MiB even if the first is not yet collected.
const tableBudget = 20 << 20

// Gather cuts the walk into legs of at most size units, and calls body on each
// in no fixed order. A leg is either whole orbits or a part of one that starts
// at a multiple of size. There must be fewer than 2³¹ legs.
//
// Every worker gets a table from newTable, and Gather returns those that were
// made. If the tables, of tableBytes each, would exceed 20 MiB, workers take turns
// at them. They are incomplete if the team was stopped.
func Gather[T any](w Walk, team parallel.Team, size, tableBytes int, newTable func() *T, body func(*T, Leg)) []*T {
	length := min(uint64(size), w.Length)
	chains := uint64(size) / length
	cuts := (w.Length + length - 1) / length
	groups := (w.Orbits + chains - 1) / chains

	tables := make([]*T, min(team.Size(), max(tableBudget/tableBytes, 1)))
	turns := make([]sync.Mutex, len(tables))
	team.For(int(groups*cuts), func(worker, i int) {
		leg := Leg{Orbit: uint64(i) / cuts * chains, From: uint64(i) % cuts * length}
		leg.Chains = int(min(chains, w.Orbits-leg.Orbit))
		leg.Length = int(min(length, w.Length-leg.From))

		slot := worker % len(tables)
		turns[slot].Lock()
		defer turns[slot].Unlock()
		if team.Stopped() { // the wait may have been long
			return
		}
		if tables[slot] == nil {
			tables[slot] = newTable()
		}
		body(tables[slot], leg)
	})
	return slices.DeleteFunc(tables, func(table *T) bool { return table == nil })
}
