package bench

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cyclotomic"
	"github.com/kummer/kummer/internal/planner"
	"github.com/kummer/kummer/modarith"
)

var shapes = []struct {
	name string
	p    uint32
}{
	{"small", 10007},
	{"million", 1000003},
	{"m1", 30000827},
	{"m8", 30002033},
	{"m1-factors2", 12000407},
	{"m1-factors4", 12001427},
	{"m8-factors2", 12000977},
	{"m8-factors4", 12055313},
	{"m67500", 12015001},
	{"smooth", 12042241},
}

// BenchmarkIndices also reports each stage, and takes fresh memory for each run.
func BenchmarkIndices(b *testing.B) {
	eachBackend(b, func(b *testing.B) {
		for _, shape := range shapes {
			if testing.Short() && shape.p > 2e6 {
				continue
			}
			for _, method := range []bernoulli.Method{bernoulli.Rader, bernoulli.Umbrella} {
				b.Run(fmt.Sprintf("shape=%s/method=%v", shape.name, method), func(b *testing.B) {
					stages(b, bernoulli.Options{Method: method}, shape.p)
				})
			}
		}
	})
}

// BenchmarkRange takes consecutive primes through one workspace, as a sweep does.
func BenchmarkRange(b *testing.B) {
	for _, from := range []uint32{1e4, 1e5, 1e6} {
		var primes []uint32
		for p := from; len(primes) < 100; p++ {
			if modarith.IsPrime(uint64(p)) {
				primes = append(primes, p)
			}
		}
		b.Run(fmt.Sprint("from=", from), func(b *testing.B) {
			var w bernoulli.Workspace
			defer w.Release()
			stages(b, bernoulli.Options{Workspace: &w}, primes...)
		})
	}
}

func stages(b *testing.B, opts bernoulli.Options, primes ...uint32) {
	spent, last, total := map[planner.Stage]time.Duration{}, time.Now(), 0.0
	ctx := planner.Observe(b.Context(), func(done planner.Stage, _ []uint32) {
		now := time.Now()
		spent[done], last = spent[done]+now.Sub(last), now
	})
	for b.Loop() {
		for _, p := range primes {
			last, total = time.Now(), total+float64(p)
			_, err := bernoulli.Compute(ctx, p, opts)
			require.NoError(b, err)
		}
	}
	b.ReportMetric(float64(b.Elapsed())/total, "ns/p")
	for name, d := range spent {
		b.ReportMetric(float64(d)/total, string(name)+"-ns/p")
	}
}

// BenchmarkChecks puts the O(p) checks beside the indices of a prime with m = 8.
func BenchmarkChecks(b *testing.B) {
	p := uint32(30002033)
	if testing.Short() {
		p = 300017
	}
	b.Run("work=indices", func(b *testing.B) { stages(b, bernoulli.Options{}, p) })

	var indices []uint32
	for ; len(indices) == 0; p += 2 { // the next irregular prime
		indices, _ = bernoulli.IrregularIndices(p)
	}
	p -= 2
	report, err := cyclotomic.Verify(p, indices[0])
	require.NoError(b, err)
	for i, run := range []func() error{
		func() error { _, err := cyclotomic.Verify(p, indices[0]); return err },
		func() error { return cyclotomic.Recheck(b.Context(), report, cyclotomic.Options{}) },
		func() error { _, err := bernoulli.Single(p, indices[0]); return err },
	} {
		b.Run("work="+[]string{"verify", "recheck", "single"}[i], func(b *testing.B) { measure(b, float64(p), "p", run) })
	}
}
