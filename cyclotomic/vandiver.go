package cyclotomic

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/voronoi"
	"github.com/kummer/kummer/internal/word"
)

// vandiverTries is the number of primes q to try. Each gives v = 1 about once in p times, and p is at least 37.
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

// A field is Z/qZ for a prime q = k·p + 1. The primes tried have k of the order
// of 10³, so they are below 2⁵⁰, where the vector kernels are fastest.
type field struct {
	*kernel.Field[uint64]
	k uint64
	w uint64 // a^(k/2) for the least a with a^k ≠ 1, so that w² has order p
}

// fieldAfter returns the field of the least prime q ≡ 1 (mod p) above last, which is 1 or such a prime.
func fieldAfter(p, last uint64) *field {
	q := last + 2*p
	for !word.IsPrime(q) {
		q += 2 * p
	}
	f := &field{Field: kernel.NewField[uint64](q), k: (q - 1) / p}
	a := uint64(2)
	for f.Pow(a, f.k) == 1 {
		a++
	}
	f.w = f.Pow(a, f.k/2)
	return f
}
