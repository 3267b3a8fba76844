package cyclotomic

import (
	"math/bits"

	"github.com/kummer/kummer/internal/orbit"
	"github.com/kummer/kummer/internal/word"
)

// productByDoubling is the product of [vandiver], with c doubling at each step.
//
// With ζ = w², a factor is w^−c·(ζ^c − 1). Doubling c squares ζ^c and multiplies
// the exponent e(c) = c^(p−1−r) by a constant, so nothing is looked up. The
// powers of w come to w^−Σ c·e(c), and that sum is geometric.
func productByDoubling(job orbit.Job, pr pair, f *field) uint64 {
	mod, walk := word.NewModulus(pr.p), orbit.New(pr.p, 2)
	rootExp, twoExp := mod.Pow(walk.G, pr.p-1-pr.r), mod.Pow(2, pr.p-1-pr.r)
	zeta := f.Mul(f.w, f.w)
	chain := doubling{
		q: f.Q, inv: f.inv, minusOne: f.Q - f.one,
		p: pr.p, step: newRatio(&mod, twoExp), shift: newSplit(pr.p).shift,
	}
	product := gatherProduct(job, walk, f, func(b *buckets, pc orbit.Piece) {
		z, e := f.Pow(zeta, pc.First(&mod, walk.G, 2)), pc.First(&mod, rootExp, twoExp)
		for range pc.Runs {
			chain.run(b, f.Mul(z, f.one), e, pc.Length)
			z, e = f.Pow(z, walk.G), mod.Mul(e, rootExp)
		}
	})
	sum := mod.Mul(
		geometricSum(&mod, mod.Mul(walk.G, rootExp), walk.Orbits),
		geometricSum(&mod, mod.Mul(2, twoExp), walk.Length))
	return f.Mul(product, f.Pow(f.w, pr.p-sum))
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
	shift               uint
}

// run adds n factors, from z = ζ^c in Montgomery form and e = e(c).
func (d *doubling) run(b *buckets, z, e uint64, n int) {
	q, inv := d.q, d.inv
	for ; n > 0; n-- {
		factor := z + d.minusOne // below 3q
		low, high := &b.low[e&uint64(len(b.low)-1)], &b.high[e>>(d.shift&63)]
		z = mulLazy(z, z, q, inv)
		e = d.step.times(e, d.p)
		*low = mulLazy(*low, factor, q, inv)
		*high = mulLazy(*high, factor, q, inv)
	}
}

// productByTables is the product of [vandiver], factor by factor as it is
// written. c runs through the powers of the inverse of the least primitive root,
// and w^c and w^−c come from tables indexed by the two digits of c.
func productByTables(job orbit.Job, pr pair, f *field) uint64 {
	mod, sp := word.NewModulus(pr.p), newSplit(pr.p)
	walk := orbit.New(pr.p, mod.Inv(orbit.Root(pr.p)))
	stepExp := mod.Pow(walk.C, pr.p-1-pr.r)
	chain := lookup{
		q: f.Q, inv: f.inv, p: pr.p, shift: sp.shift,
		stepC: newRatio(&mod, walk.C), stepE: newRatio(&mod, stepExp),
		low:  f.powers(f.w, sp.low, f.one),
		high: f.powers(f.Pow(f.w, uint64(sp.low)), sp.high, f.Neg(f.one)),
	}
	// A generator has one orbit, so every piece is a single run.
	return gatherProduct(job, walk, f, func(b *buckets, pc orbit.Piece) {
		chain.run(b, mod.Pow(walk.C, pc.From), mod.Pow(stepExp, pc.From), pc.Length)
	})
}

// A power is x^i and ±x^−i in Montgomery form, below q.
type power struct{ up, down uint64 }

// powers returns n powers of x, with the sign given in Montgomery form.
func (f *field) powers(x uint64, n int, sign uint64) []power {
	table, inverse := make([]power, n), f.Inv(x)
	next := power{f.one, sign}
	for i := range table {
		table[i] = next
		next = power{f.Mul(next.up, x), f.Mul(next.down, inverse)}
	}
	return table
}

// lookup is the constants of the inner loop of productByTables.
type lookup struct {
	q, inv, p    uint64
	stepC, stepE ratio
	shift        uint
	low, high    []power // high carries the minus sign of w^c − w^−c
}

// run adds n factors, from c and e = e(c).
func (l *lookup) run(b *buckets, c, e uint64, n int) {
	q, inv := l.q, l.inv
	for ; n > 0; n-- {
		x, y := l.low[c&uint64(len(l.low)-1)], l.high[c>>(l.shift&63)]
		upHi, upLo := bits.Mul64(x.up, y.up)
		downHi, downLo := bits.Mul64(x.down, y.down)
		lo, carry := bits.Add64(upLo, downLo, 0)
		hi, _ := bits.Add64(upHi, downHi, carry) // below 2q²/2⁶⁴ < q
		factor := reduceLazy(hi, lo, q, inv)

		low, high := &b.low[e&uint64(len(b.low)-1)], &b.high[e>>(l.shift&63)]
		*low = mulLazy(*low, factor, q, inv)
		*high = mulLazy(*high, factor, q, inv)
		c, e = l.stepC.times(c, l.p), l.stepE.times(e, l.p)
	}
}
