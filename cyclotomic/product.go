package cyclotomic

import (
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/voronoi"
	"github.com/kummer/kummer/internal/word"
)

// A product is a way to compute ∏ (w^c − w^−c)^(c^(p−1−r)) mod q over the units
// c of a walk, up to a p-th power, which the k-th power in v removes. So
// exponents count modulo p, signs do not count, and p−c may stand for c.
type product struct {
	multiplier uint64 // of the walk
	over       func(parallel.Team, voronoi.Walk, pair, *field) uint64
}

var (
	byDoubling = product{2, productByDoubling}
	byTripling = product{3, productByTripling}
)

// productByDoubling doubles c at each step.
//
// With ζ = w², a factor is w^−c·(ζ^c − 1). Doubling c squares ζ^c and multiplies
// the exponent e(c) = c^(p−1−r) by a constant, so nothing is looked up. The
// powers of w come to w^−Σ c·e(c), and that sum is geometric.
func productByDoubling(team parallel.Team, walk voronoi.Walk, pr pair, f *field) uint64 {
	mod := word.NewModulus(pr.p)
	rootExp, twoExp := mod.Pow(walk.G, pr.p-1-pr.r), mod.Pow(2, pr.p-1-pr.r)
	zeta := f.Mul(f.w, f.w)
	chain := doubling{
		q: f.Q, inv: f.inv, minusOne: f.Q - f.one,
		p: pr.p, step: newRatio(&mod, twoExp),
	}
	gathered := gatherProduct(team, walk, f, func(b *buckets, leg voronoi.Leg) {
		z, e := f.Pow(zeta, leg.First(&mod, walk.G, 2)), leg.First(&mod, rootExp, twoExp)
		for range leg.Chains {
			chain.add(b, f.Mul(z, f.one), e, leg.Length)
			z, e = f.Pow(z, walk.G), mod.Mul(e, rootExp)
		}
	})
	sum := mod.Mul(
		geometricSum(&mod, mod.Mul(walk.G, rootExp), walk.Orbits),
		geometricSum(&mod, mod.Mul(2, twoExp), walk.Length))
	return f.Mul(gathered, f.Pow(f.w, pr.p-sum))
}

// geometricSum returns 1 + x + … + x^(n−1) modulo a prime.
func geometricSum(mod *word.Modulus, x, n uint64) uint64 {
	if x == 1 {
		return mod.Reduce(n)
	}
	return mod.Mul(mod.Sub(mod.Pow(x, n), 1), mod.Inv(mod.Sub(x, 1)))
}

// doubling is the constants of the inner loop of productByDoubling.
type doubling struct {
	q, inv, minusOne, p uint64
	step                ratio // e(2)
}

// add puts in n factors, from z = ζ^c in Montgomery form and e = e(c).
func (d *doubling) add(b *buckets, z, e uint64, n int) {
	q, inv := d.q, d.inv
	for ; n > 0; n-- {
		factor := z + d.minusOne // below 3q
		low, high := b.of(e)
		z = mulLazy(z, z, q, inv)
		e = d.step.times(e, d.p)
		*low = mulLazy(*low, factor, q, inv)
		*high = mulLazy(*high, factor, q, inv)
	}
}

// productByTripling triples c at each step.
//
// It works on the factors u(c) = w^c − w^−c as they are written, by the identity
// u(3c) = u(c)·(u(c)² + 3). The two products of a step depend on each other, so
// each chain is cut into strands that advance side by side.
func productByTripling(team parallel.Team, walk voronoi.Walk, pr pair, f *field) uint64 {
	mod := word.NewModulus(pr.p)
	rootExp, threeExp := mod.Pow(walk.G, pr.p-1-pr.r), mod.Pow(3, pr.p-1-pr.r)
	wInv := f.Inv(f.w)
	chain := tripling{
		q: f.Q, inv: f.inv, three: f.Mul(3, f.one),
		p: pr.p, step: newRatio(&mod, threeExp),
	}
	return gatherProduct(team, walk, f, func(b *buckets, leg voronoi.Leg) {
		const count = 4
		var starts [count]struct{ up, down, e uint64 } // w^c, w^−c and e(c)
		for i := range starts {
			c := leg.First(&mod, walk.G, 3)
			starts[i].up, starts[i].down, starts[i].e = f.Pow(f.w, c), f.Pow(wInv, c), leg.First(&mod, rootExp, threeExp)
			leg.From += uint64(leg.Length / count)
		}
		for range leg.Chains {
			var strands [count]strand
			for i := range starts {
				s := &starts[i]
				strands[i] = strand{f.Mul(f.Sub(s.up, s.down), f.one), s.e}
				s.up, s.down, s.e = f.Pow(s.up, walk.G), f.Pow(s.down, walk.G), mod.Mul(s.e, rootExp)
			}
			chain.add(b, strands[:], leg.Length/count)
			chain.add(b, strands[count-1:], leg.Length%count)
		}
	})
}

// tripling is the constants of the inner loop of productByTripling.
type tripling struct {
	q, inv, three, p uint64
	step             ratio // e(3)
}

// A strand is u(c), in Montgomery form and below 2q, and e(c).
type strand struct{ u, e uint64 }

// add puts in n factors from each strand.
func (t *tripling) add(b *buckets, strands []strand, n int) {
	q, inv := t.q, t.inv
	for ; n > 0; n-- {
		for i, l := range strands {
			strands[i].e = t.step.times(l.e, t.p)
			strands[i].u = mulLazy(l.u, mulLazy(l.u, l.u, q, inv)+t.three, q, inv)
			low, high := b.of(l.e)
			*low = mulLazy(*low, l.u, q, inv)
			*high = mulLazy(*high, l.u, q, inv)
		}
	}
}
