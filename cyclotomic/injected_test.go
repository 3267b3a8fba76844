package cyclotomic

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/voronoi"
)

// No known pair is inconclusive, so these tests swap in routes that are.

func TestRetryWhenVIsOne(t *testing.T) {
	pr := pair{37, 32}
	for _, ones := range []int{1, 9, 10} {
		var tried []uint64
		stubborn := product{2, func(team parallel.Team, walk voronoi.Walk, pr pair, f *field) uint64 {
			tried = append(tried, f.Q)
			if len(tried) <= ones {
				return f.Pow(5, pr.p) // a p-th power, so v = 1
			}
			return productByDoubling(team, walk, pr, f)
		}}
		report, err := route{stubborn, iwasawaBySums}.follow(t.Context(), pr, Options{})
		require.NoError(t, err)

		primes := []uint64{149, 223, 593, 1259, 1481, 1777, 1999, 2221, 2591, 2887}
		require.Equal(t, primes[:min(ones+1, len(primes))], tried)
		require.Equal(t, tried[len(tried)-1], report.Q)
		require.Equal(t, Verified, report.Iwasawa)
		if ones < len(primes) {
			require.Equal(t, definedV(pr, report.Q, lowerHalf(pr.p)), report.V)
			require.Equal(t, Verified, report.Vandiver)
		} else {
			require.EqualValues(t, 1, report.V)
			require.Equal(t, Inconclusive, report.Vandiver)
		}
	}
}

func TestEachIncongruence(t *testing.T) {
	for criterion, pr := range map[Criterion]pair{PowerSums: {37, 32}, Beta: {130811, 52324}} {
		for name, c := range map[string]struct {
			tested [2]uint64
			want   Verdict
		}{
			"all hold":        {[2]uint64{1, 2}, Verified},
			"y = 0":           {[2]uint64{1, 0}, Verified},
			"x = 0":           {[2]uint64{0, 2}, Inconclusive},
			"x = y":           {[2]uint64{5, 5}, Inconclusive},
			"(2−r)x = (1−r)y": {[2]uint64{pr.p + 1 - pr.r, pr.p + 2 - pr.r}, Inconclusive},
		} {
			// The values of the other criterion would give the opposite verdict.
			var other [2]uint64
			if c.want == Inconclusive {
				other = [2]uint64{1, 2}
			}
			values := iwasawaValues{sums: c.tested, betas: other}
			if criterion == Beta {
				values = iwasawaValues{sums: other, betas: c.tested}
			}
			injected := func(parallel.Team, pair) (iwasawaValues, error) { return values, nil }
			report, err := route{byDoubling, injected}.follow(t.Context(), pr, Options{})
			require.NoError(t, err)
			require.Equal(t, criterion, report.Criterion)
			require.Equal(t, c.want, report.Iwasawa, "%v: %s", pr, name)
			require.Equal(t, Verified, report.Vandiver)
		}
	}
}

func TestSumsThatPDoesNotDivide(t *testing.T) {
	for _, iwasawa := range []func(parallel.Team, pair) (iwasawaValues, error){iwasawaBySums, iwasawaByVoronoi} {
		wrongIndex := func(team parallel.Team, pr pair) (iwasawaValues, error) { return iwasawa(team, pair{pr.p, pr.r - 2}) }
		report, err := route{byDoubling, wrongIndex}.follow(t.Context(), pair{37, 32}, Options{})
		require.ErrorIs(t, err, ErrMismatch)
		require.Zero(t, report)
	}
}

func TestNoConclusionFromAnInconclusivePair(t *testing.T) {
	passed := Report{R: 62, Vandiver: Verified, Iwasawa: Verified}
	for _, failed := range []Report{{R: 110, Vandiver: Verified}, {R: 110, Iwasawa: Verified}} {
		for _, pairs := range [][]Report{{passed, failed}, {failed, passed}} {
			report := conclude(157, pairs)
			require.Equal(t, failed.Vandiver, report.Vandiver)
			require.Equal(t, Inconclusive, report.Iwasawa)
			require.Nil(t, report.Conclusion)
		}
	}
}

func TestFalseIndexIsAMismatch(t *testing.T) {
	_, err := verifyAll(t.Context(), 157, []uint32{62, 64}, Options{})
	require.ErrorIs(t, err, ErrMismatch)
	require.ErrorContains(t, err, "(157, 64)")
}
