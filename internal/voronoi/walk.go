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
// Along an orbit a, a·C, a·C², … every multiplicative function of a is a geometric
// sequence, and the base-C digits of the fractions a/P are shifts of one another.
//
//	           k →
//	orbit 0    1   C    C²   │ C³   C⁴   C⁵     a long orbit is cut into segments;
//	orbit 1    G   GC   GC²  │ GC³  GC⁴  GC⁵    short orbits stay whole, several to a segment
type Walk struct {
	P, C   uint64
	G      uint64 // the least primitive root
	Orbits uint64
	Length uint64 // the least n ≥ 1 with C^n ≡ ±1
}

// NewWalk returns the walk with multiplier c, for 0 < c < p.
func NewWalk(p, c uint64) Walk {
	mod, half := word.NewModulus(p), (p-1)/2
	length := mod.OrderDividing(c*c, half)
	return Walk{P: p, C: c, G: word.PrimitiveRoot(p), Orbits: half / length, Length: length}
}

// A Segment is the units G^i·C^k with i in [Orbit, Orbit+Orbits) and k in [From, From+Length).
type Segment struct {
	Orbit, From    uint64
	Orbits, Length int
}

// First returns g^Orbit·c^From. If g and c are the values of a multiplicative function at G and C, this is its
// value at the first unit of the segment, and each later orbit starts at g times the one before.
func (s Segment) First(mod *word.Modulus, g, c uint64) uint64 {
	return mod.Mul(mod.Pow(g, s.Orbit), mod.Pow(c, s.From))
}

// tableBudget caps the tables that the workers of one pass hold together. Two
// passes leave room under 64 MiB even if the first is not yet collected.
const tableBudget = 20 << 20

// Gather cuts the walk into fewer than 2³¹ segments of at most size units, and calls body on each in no fixed order.
// A segment is either whole orbits, or a stretch of one orbit that starts at a multiple of size.
//
// Every worker gets a table from newTable, and Gather returns the tables that were made. If they would exceed
// tableBudget, at tableBytes each, workers take turns at them. They are incomplete if the team was stopped.
func Gather[T any](w Walk, team parallel.Team, size, tableBytes int, newTable func() *T, body func(*T, Segment)) []*T {
	length := min(uint64(size), w.Length)
	orbits := uint64(size) / length
	cuts := (w.Length + length - 1) / length
	groups := (w.Orbits + orbits - 1) / orbits

	tables := make([]*T, min(team.Size(), max(tableBudget/tableBytes, 1)))
	turns := make([]sync.Mutex, len(tables))
	team.For(int(groups*cuts), func(worker, i int) {
		segment := Segment{Orbit: uint64(i) / cuts * orbits, From: uint64(i) % cuts * length}
		segment.Orbits = int(min(orbits, w.Orbits-segment.Orbit))
		segment.Length = int(min(length, w.Length-segment.From))

		mine := worker % len(tables)
		turns[mine].Lock()
		defer turns[mine].Unlock()
		if team.Stopped() { // the wait may have been long
			return
		}
		if tables[mine] == nil {
			tables[mine] = newTable()
		}
		body(tables[mine], segment)
	})
	return slices.DeleteFunc(tables, func(table *T) bool { return table == nil })
}
