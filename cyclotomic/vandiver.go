package cyclotomic

import (
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/voronoi"
	"github.com/kummer/kummer/internal/word"
	"github.com/kummer/kummer/modarith"
)

// vandiverTries is the number of primes q to try. Each gives v = 1 about once in
// p times, and p is at least 37.
const vandiverTries = 10

// vandiver returns the first q whose v is not 1, or else the last q tried.
func vandiver(team parallel.Team, pr pair, prod product) (q, v uint64) {
	walk := voronoi.NewWalk(pr.p, prod.multiplier)
	q, v = 1, 1
	for try := 0; try < vandiverTries && v == 1 && !team.Stopped(); try++ {
		f := fieldAfter(pr.p, q)
		q, v = f.Q, f.Pow(prod.over(team, walk, pr, f), f.k)
	}
	return q, v
}

// A field is Z/qZ for a prime q = k·p + 1. The arithmetic on it needs q < 2⁶⁰,
// which leaves k room up to 2²⁸; the primes tried have k of the order of 10³.
type field struct {
	word.Modulus
	k   uint64
	w   uint64 // a^(k/2) for the least a with a^k ≠ 1, so that w² has order p
	inv uint64 // 1/q mod 2⁶⁴
	one uint64 // 2⁶⁴ mod q, which is 1 in Montgomery form
}

// fieldAfter returns the field of the least prime q ≡ 1 (mod p) above last,
// which is 1 or such a prime.
func fieldAfter(p, last uint64) *field {
	q := last + 2*p
	for !modarith.IsPrime(q) {
		q += 2 * p
	}
	f := &field{Modulus: word.NewModulus(q), k: (q - 1) / p, inv: word.InvPow2(q)}
	_, f.one = f.DivWide(1, 0)
	a := uint64(2)
	for f.Pow(a, f.k) == 1 {
		a++
	}
	f.w = f.Pow(a, f.k/2)
	return f
}
