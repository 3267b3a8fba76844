package cyclotomic

import (
	"fmt"

	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/voronoi"
	"github.com/kummer/kummer/internal/word"
)

// iwasawaValues are (s, t) and (β₀, β₁), reduced modulo p.
type iwasawaValues struct{ sums, betas [2]uint64 }

// test returns the criterion that applies to the pair, and whether its incongruences hold.
func (values iwasawaValues) test(pr pair) (Criterion, bool) {
	criterion, x, y := PowerSums, values.sums[0], values.sums[1]
	if pr.sumsPerBeta() == 0 {
		criterion, x, y = Beta, values.betas[0], values.betas[1]
	}
	return criterion, x != 0 && x != y && (pr.r-2)*x%pr.p != (pr.r-1)*y%pr.p
}

// sumsPerBeta returns 2^(1−r) − 2 mod p, which takes (β₀, β₁) to (s, t). It is zero exactly when 2^r ≡ 1.
func (pr pair) sumsPerBeta() uint64 {
	mod := word.NewModulus(pr.p)
	return mod.Sub(mod.Pow(2, pr.p-pr.r), 2)
}

// iwasawaBySums takes s and t from their definition, and β₀ and β₁ from them unless 2^r ≡ 1.
func iwasawaBySums(team parallel.Team, pr pair) (values iwasawaValues, err error) {
	if values.sums, err = pr.overP(voronoi.HalfSums(team, pr.p, pr.r)); err != nil {
		return values, err
	}
	if factor := pr.sumsPerBeta(); factor != 0 {
		values.betas = pr.divide(values.sums, factor)
		return values, nil
	}
	values.betas, err = pr.betas(team, pr.multiplierAfter(1))
	return values, err
}

// iwasawaByVoronoi takes β₀ and β₁ from Voronoi's congruence, with a multiplier
// that iwasawaBySums does not use, and s and t from them.
func iwasawaByVoronoi(team parallel.Team, pr pair) (iwasawaValues, error) {
	c, factor := pr.multiplierAfter(1), pr.sumsPerBeta()
	if factor == 0 {
		c = pr.multiplierAfter(c)
	}
	betas, err := pr.betas(team, c)
	return iwasawaValues{sums: pr.multiply(betas, factor), betas: betas}, err
}

// multiplierAfter returns the least odd c above the odd number last with
// c^r ≢ 1 (mod p). At least half of the odd numbers below p qualify.
func (pr pair) multiplierAfter(last uint64) uint64 {
	mod := word.NewModulus(pr.p)
	c := last + 2
	for mod.Pow(c, pr.r) == 1 {
		c += 2
	}
	return c
}

// betas returns β₀ and β₁, given a small c with c^r ≢ 1 (mod p).
func (pr pair) betas(team parallel.Team, c uint64) ([2]uint64, error) {
	mod := word.NewModulus(pr.p)
	scaled, err := pr.overP(voronoi.Sums(team, pr.p, pr.r, c))
	return pr.divide(scaled, mod.Pow(c, pr.r)-1), err
}

// overP divides two residues modulo p² by p, which is exact for an irregular pair.
func (pr pair) overP(x [2]uint64) ([2]uint64, error) {
	if x[0]%pr.p != 0 || x[1]%pr.p != 0 {
		return [2]uint64{}, fmt.Errorf("%w for %v: p divides B_r but not the sums %d and %d mod p^2", ErrMismatch, pr, x[0], x[1])
	}
	return [2]uint64{x[0] / pr.p, x[1] / pr.p}, nil
}

func (pr pair) multiply(x [2]uint64, factor uint64) [2]uint64 {
	return [2]uint64{x[0] * factor % pr.p, x[1] * factor % pr.p}
}

func (pr pair) divide(x [2]uint64, divisor uint64) [2]uint64 {
	mod := word.NewModulus(pr.p)
	return pr.multiply(x, mod.Inv(divisor))
}
