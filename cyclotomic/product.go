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
	gathered := gatherProduct(team, walk, pr, f, recurrence{
		bases:  []uint64{f.Mul(f.w, f.w)},
		addend: f.Q - f.R,
		start:  func(z []uint64, powers [][]uint64) { copy(z, powers[0]) },
		step: func(l *lanes) []uint64 {
			z, factor := l.state, l.spare
			f.AddCentered(factor, z, l.addend)
			f.PointwiseCentered(z, z, z)
			return factor
		},
	})
	mod := word.NewModulus(pr.p)
	rootExp, twoExp := exponents(&mod, walk, pr)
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

// productByTripling triples c at each step.
//
// It works on the factors u(c) = w^c − w^−c as they are written, by the identity u(3c) = u(c)·(u(c)² + 3).
func productByTripling(team parallel.Team, walk voronoi.Walk, pr pair, f *field) uint64 {
	return gatherProduct(team, walk, pr, f, recurrence{
		bases:  []uint64{f.w, f.Inv(f.w)},
		addend: f.Mul(3, f.R),
		start:  func(u []uint64, powers [][]uint64) { f.Minus(u, powers[0], powers[1]) },
		step: func(l *lanes) []uint64 {
			u, next := l.state, l.spare
			f.PointwiseCentered(next, u, u)
			f.AddCentered(next, next, l.addend)
			f.PointwiseCentered(next, next, u)
			l.state, l.spare = next, u
			return u
		},
	})
}
