package sweep

import "github.com/kummer/kummer/bernoulli"

// plentiful is a memory limit that no plan comes near.
const plentiful = 1 << 46

// A Band is the primes whose [Need] is above Over and at most UpTo. A zero
// leaves that side open.
type Band struct{ Over, UpTo uint64 }

// Need returns the memory that the fastest plan for p takes on one thread. Of
// the options only the method and Exact count, so all hosts get the same answer.
func Need(p uint32, opts bernoulli.Options) (uint64, error) {
	plan, err := bernoulli.NewPlan(p, bernoulli.Options{Method: opts.Method, Exact: opts.Exact, MemoryLimit: plentiful})
	return plan.MemoryBytes, err
}

// Holds reports whether a need is in the band.
func (b Band) Holds(need uint64) bool { return need > b.Over && (b.UpTo == 0 || need <= b.UpTo) }

func (b Band) has(p uint32, opts bernoulli.Options) (bool, error) {
	if b == (Band{}) {
		return true, nil
	}
	need, err := Need(p, opts)
	return b.Holds(need), err
}
