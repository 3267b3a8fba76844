package cyclotomic

import (
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/voronoi"
	"github.com/kummer/kummer/internal/word"
)

const (
	// stepsPerLeg is the work between two looks at the stop signal.
	stepsPerLeg = 1 << 14
	// A step has so many vectors, to hide the call of a kernel and the wait for the step before,
	// but at most so many lanes, to keep the buckets in cache.
	vectorsPerStep, mostLanes = 16, 64
)

// A recurrence gives the factors of a product along a chain, one in each lane. Its
// values are times the R of the field.
type recurrence struct {
	// bases are the numbers whose c-th powers start a chain at c.
	bases []uint64
	// addend is a constant that the steps add.
	addend uint64
	// start sets the fully reduced state from those powers.
	start func(state []uint64, powers [][]uint64)
	// step returns the factor of this c, and takes the state to the next c. Both are snug, and the state is narrow too.
	step func(l *lanes) []uint64
}

// lanes are the values of a recurrence in one thread. A step may swap state and spare.
type lanes struct{ state, spare, addend []uint64 }

// A gatherer is the memory of one thread in gatherProduct.
type gatherer struct {
	*buckets
	values lanes
	powers [][]uint64
}

// gatherProduct returns the product of the factors along a walk, each to the power e(c) = c^(p−1−r).
//
// The teeth of a comb go in the lanes. As e is multiplicative, all can take the
// exponents of the first, if the product of each is raised to a power at the end.
func gatherProduct(team parallel.Team, walk voronoi.Walk, pr pair, f *field, rec recurrence) uint64 {
	mod, comb := word.NewModulus(pr.p), walk.Comb(min(vectorsPerStep*f.Lanes(), mostLanes))
	rootExp, stepExp := exponents(&mod, walk, pr)
	width := word.RoundUp(comb.Teeth, f.Lanes())
	shape := chooseDigits(pr.p, comb.Orbits*comb.Length, width)
	newGatherer := func() *gatherer {
		g := &gatherer{buckets: newBuckets(f, width, shape)}
		g.values = lanes{memory.Table[uint64](width), memory.Table[uint64](width), f.repeated(rec.addend, width)}
		for range rec.bases {
			g.powers = append(g.powers, memory.Table[uint64](width))
		}
		return g
	}
	gatherers := voronoi.Gather(comb.Walk, team, stepsPerLeg, 8*width*shape.count(), newGatherer, func(g *gatherer, leg voronoi.Leg) {
		g.seed(rec.bases, leg.First(&mod, walk.G, walk.C), comb.Ratio(&mod, walk.G, walk.C), &mod)
		firstExp := leg.First(&mod, rootExp, stepExp)
		for chain := range uint64(leg.Chains) {
			rec.start(g.values.state, g.powers)
			f.ToLazy(g.values.state, g.values.state, 0)
			e := firstExp
			for k := range uint64(leg.Length) {
				g.add(rec.step(&g.values)[:comb.TeethAt(leg.Orbit+chain, leg.From+k)], uint32(e))
				e = mod.Mul(e, stepExp)
			}
			for _, power := range g.powers {
				f.raise(power, g.values.spare, walk.G)
			}
			firstExp = mod.Mul(firstExp, rootExp)
		}
	})

	total, toothExp := uint64(1), comb.Ratio(&mod, rootExp, stepExp)
	for _, g := range gatherers {
		e := uint64(1)
		for _, x := range g.products()[:comb.Teeth] {
			total = f.Mul(total, f.Pow(x, e))
			e = mod.Mul(e, toothExp)
		}
	}
	return total
}

// exponents returns e(c) at the G and the C of a walk.
func exponents(mod *word.Modulus, walk voronoi.Walk, pr pair) (atG, atC uint64) {
	return mod.Pow(walk.G, pr.p-1-pr.r), mod.Pow(walk.C, pr.p-1-pr.r)
}

// seed sets the powers for c in the first lane, and for ratio times the c of the lane before in each other.
func (g *gatherer) seed(bases []uint64, c, ratio uint64, mod *word.Modulus) {
	f := g.field
	for lane := range g.lanes {
		for i, base := range bases {
			g.powers[i][lane] = f.Mul(f.Pow(base, c), f.R)
		}
		c = mod.Mul(c, ratio)
	}
}
