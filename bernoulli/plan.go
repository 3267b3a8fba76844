package bernoulli

import (
	"time"

	"golang.org/x/exp/constraints"

	"github.com/kummer/kummer/internal/oddprime"
)

// Plan describes how a prime is computed.
type Plan struct {
	P uint32
	// M and N are the paper's: (P−1)/2 = M·N, and M is the 7-smooth part.
	M, N uint32
	// Rows × Columns is the split really used. It differs from M × N when small
	// factors of N are cheaper in the vertical DFTs.
	Rows, Columns uint32
	// Method is Rader, Umbrella or Smooth.
	Method Method
	// Rejected says why the planner did not choose Rader, if it was free to.
	Rejected string
	// C is the multiplier in the Voronoi congruence.
	C uint32
	// Axes is the shape of the largest convolution: the long axis, then the
	// short ones. It and Primes are empty for Smooth.
	Axes []int
	// Primes are the moduli q of the largest convolution.
	Primes []uint64
	// Bound is why those primes are enough.
	Bound Bound
	// Cosets is 0 if the transform of V is kept for all rows. Otherwise it is
	// made again for each row, and U is transformed in this many parts.
	Cosets int
	// MemoryBytes is an upper bound on the peak resident memory of a process
	// that runs only this plan.
	MemoryBytes uint64
	// Cost is a rough estimate of the time on one thread.
	Cost time.Duration
}

// NewPlan returns the plan that [Compute] would follow, without running it.
func NewPlan[T constraints.Integer](p T, opts Options) (Plan, error) {
	prime, err := oddprime.Check(p)
	if err != nil {
		return Plan{}, err
	}
	n := prime / 2
	for _, l := range []uint32{2, 3, 5, 7} {
		for n%l == 0 {
			n /= l
		}
	}
	m := prime / 2 / n
	return Plan{P: prime, M: m, N: n, Rows: m, Columns: n, Method: Umbrella, MemoryBytes: 16<<20 + 8*uint64(prime), Cost: 8 * time.Duration(prime)}, nil
}
