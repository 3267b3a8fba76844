package cyclotomic

import (
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/voronoi"
	"github.com/kummer/kummer/internal/word"
)

const (
	// stepsPerSegment is the work between two looks at the stop signal.
	stepsPerSegment = 1 << 14
	// A step has vectorsPerStep vectors, to hide the call of a kernel and the wait for the step before,
	// but at most mostLanes lanes, to keep the buckets in cache.
	vectorsPerStep, mostLanes = 16, 64
)

// A recurrence gives the factors of a product along an orbit, one in each lane. Its values are times the R of the field.
type recurrence struct {
	// bases are the numbers whose c-th powers start an orbit at c.
	bases []uint64
	// addend is a constant that the steps add.
	addend uint64
	// start sets the state, in [0, Q), from the c-th powers of the bases.
	start func(state []uint64, powers [][]uint64)
	// step returns the factor of this c, in [0, 4Q) or ±Q, and takes the state, in [0, 2Q) or ±Q, to the next c.
	step func(l *lanes) []uint64
}

// lanes are the values of a recurrence in one thread. A step may swap state and spare.
type lanes struct{ state, spare, addend []uint64 }

type worker struct {
	*buckets
	values lanes
	powers [][]uint64
}

// gatherProduct returns the product of the factors along a walk, each to the power e(c) = c^(p−1−r).
//
// Each lane has a piece of the walk. As e is multiplicative, all can take the exponents of lane 0,
// if the product of each is raised to a power at the end.
func gatherProduct(team parallel.Team, walk voronoi.Walk, pr pair, f *field, rec recurrence) uint64 {
	mod, pieces := word.NewModulus(pr.p), walk.InLanes(min(vectorsPerStep*f.Lanes(), mostLanes))
	rootExp, stepExp := exponents(&mod, walk, pr)
	width := word.RoundUp(pieces.Lanes, f.Lanes())
	digits := chooseDigits(pr.p, pieces.Orbits*pieces.Length, width)
	newWorker := func() *worker {
		w := &worker{buckets: newBuckets(f, width, digits)}
		w.values = lanes{memory.Table[uint64](width), memory.Table[uint64](width), f.repeated(rec.addend, width)}
		for range rec.bases {
			w.powers = append(w.powers, memory.Table[uint64](width))
		}
		return w
	}
	workers := voronoi.Gather(pieces.Walk, team, stepsPerSegment, 8*width*digits.count(), newWorker, func(w *worker, s voronoi.Segment) {
		w.seed(rec.bases, s.First(&mod, walk.G, walk.C), pieces.Ratio(&mod, walk.G, walk.C), &mod)
		firstExp := s.First(&mod, rootExp, stepExp)
		for orbit := range uint64(s.Orbits) {
			rec.start(w.values.state, w.powers)
			f.ToLazy(w.values.state, w.values.state, 0)
			e := firstExp
			for k := range uint64(s.Length) {
				w.add(rec.step(&w.values)[:pieces.LanesAt(s.Orbit+orbit, s.From+k)], uint32(e))
				e = mod.Mul(e, stepExp)
			}
			for _, power := range w.powers {
				f.raise(power, w.values.spare, walk.G)
			}
			firstExp = mod.Mul(firstExp, rootExp)
		}
	})

	total, laneExp := uint64(1), pieces.Ratio(&mod, rootExp, stepExp)
	for _, w := range workers {
		e := uint64(1)
		for _, x := range w.products()[:pieces.Lanes] {
			total = f.Mul(total, f.Pow(x, e))
			e = mod.Mul(e, laneExp)
		}
	}
	return total
}

// exponents returns e(c) at the G and the C of a walk.
func exponents(mod *word.Modulus, walk voronoi.Walk, pr pair) (atG, atC uint64) {
	return mod.Pow(walk.G, pr.p-1-pr.r), mod.Pow(walk.C, pr.p-1-pr.r)
}

// seed sets the powers for c in the first lane, and for ratio times the c of the lane before in each other.
func (w *worker) seed(bases []uint64, c, ratio uint64, mod *word.Modulus) {
	f := w.field
	for lane := range w.lanes {
		for i, base := range bases {
			w.powers[i][lane] = f.Mul(f.Pow(base, c), f.R)
		}
		c = mod.Mul(c, ratio)
	}
}
