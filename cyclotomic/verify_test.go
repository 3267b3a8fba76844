package cyclotomic

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/internal/reference"
)

var large = flag.Bool("large", false, "also check the reference pairs with p above 3e6")

// referenceReports returns the rows of testdata/pair-checks.txt. All pass both checks.
func referenceReports(t *testing.T) []Report {
	data, err := os.ReadFile("testdata/pair-checks.txt")
	require.NoError(t, err)
	var reports []Report
	for _, row := range strings.Split(strings.TrimSpace(string(data)), "\n")[1:] {
		r := Report{Vandiver: Verified, Iwasawa: Verified}
		_, err := fmt.Sscan(row, &r.P, &r.R, &r.Q, &r.V, &r.S, &r.T, &r.Beta0, &r.Beta1)
		require.NoError(t, err)
		if reference.Pow(2, uint64(r.R), uint64(r.P)) == 1 {
			r.Criterion = Beta
		}
		reports = append(reports, r)
	}
	require.NotEmpty(t, reports)
	return reports
}

// referenceReport returns the first row for p.
func referenceReport(t *testing.T, p uint32) Report {
	reports := referenceReports(t)
	return reports[slices.IndexFunc(reports, func(r Report) bool { return r.P == p })]
}

// requireReport demands the report of both routes.
func requireReport(t *testing.T, want Report, opts Options) {
	t.Helper()
	got, err := VerifyContext(t.Context(), want.P, want.R, opts)
	require.NoError(t, err)
	require.Equal(t, want, got)
	require.NoError(t, Recheck(t.Context(), want, opts))
}

func TestReferencePairs(t *testing.T) {
	for _, want := range referenceReports(t) {
		if want.P < 3e6 || *large {
			t.Run(fmt.Sprint(want.P, want.R), func(t *testing.T) {
				requireReport(t, want, Options{})
				residue, err := bernoulli.Single(want.P, want.R)
				require.NoError(t, err)
				require.Zero(t, residue)
			})
		}
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	for _, threads := range []int{2, 7, 4096} {
		for _, p := range []uint32{37, 599479, 2124679} {
			requireReport(t, referenceReport(t, p), Options{Threads: threads})
		}
	}
}

// pairCalls returns both entry points, applied to the reference pair of p.
func pairCalls(t *testing.T, p uint32) map[string]func(context.Context, Options) error {
	report := referenceReport(t, p)
	return map[string]func(context.Context, Options) error{
		"Verify": func(ctx context.Context, opts Options) error {
			_, err := VerifyContext(ctx, report.P, report.R, opts)
			return err
		},
		"Recheck": func(ctx context.Context, opts Options) error { return Recheck(ctx, report, opts) },
	}
}

func requireProgress(t *testing.T, seen []float64) {
	t.Helper()
	require.Greater(t, len(seen), 2)
	require.True(t, slices.IsSorted(seen), "%v", seen)
	require.Equal(t, len(seen)-1, slices.Index(seen, 1))
}

func TestProgress(t *testing.T) {
	for name, call := range pairCalls(t, 599479) {
		var seen []float64
		require.NoError(t, call(t.Context(), Options{3, func(done float64) { seen = append(seen, done) }}), name)
		requireProgress(t, seen)
	}
}

// Each stage is cut short in turn, and its partial sums must not pass for a
// regular pair or a mismatch.
func TestCancellation(t *testing.T) {
	for p, at := range map[uint32][]float64{358350581: {0}, 2124679: {0, 0.03, 0.5}} {
		for name, call := range pairCalls(t, p) {
			for _, threshold := range at {
				ctx, cancel := context.WithCancel(t.Context())
				late := 0
				err := call(ctx, Options{Progress: func(done float64) {
					if done > threshold {
						late++
						cancel()
					}
				}})
				cancel()
				require.Equal(t, context.Canceled, err, "%s at %v", name, threshold)
				require.Equal(t, 1, late, "%s at %v", name, threshold)
			}
		}
	}
}

func TestBadInput(t *testing.T) {
	for _, bad := range []struct {
		p, r int64
		kind error
		text string
	}{
		{-37, 32, ErrRange, "p = -37"},
		{2, 2, ErrRange, "p = 2"},
		{1<<32 + 15, 2, ErrRange, "below 2^32"},
		{39, 32, ErrNotPrime, "3 divides"},
		{3, 2, ErrRange, "[2, p-3]"},
		{37, 0, ErrRange, "[2, p-3]"},
		{37, -32, ErrRange, "r = -32"},
		{37, 36, ErrRange, "[2, p-3]"},
		{37, 68, ErrRange, "[2, p-3]"},
		{37, 1<<32 + 32, ErrRange, "[2, p-3]"},
		{37, 31, ErrRange, "odd"},
		{5, 2, ErrNotIrregular, "B_2 is 1 mod 5"},
		{37, 34, ErrNotIrregular, "(37, 34)"},
		{31, 10, ErrNotIrregular, "B_10 is 9 mod 31"}, // 2^r ≡ 1, so p divides the power sums
	} {
		report, err := Verify(bad.p, bad.r)
		require.ErrorIs(t, err, bad.kind)
		require.ErrorContains(t, err, bad.text)
		require.Zero(t, report)
	}
	for name, call := range pairCalls(t, 37) {
		err := call(t.Context(), Options{Threads: -1})
		require.ErrorIs(t, err, ErrRange, name)
		require.NotErrorIs(t, err, ErrMismatch, name)
	}
}

func TestRecheckCatchesEveryFlippedBit(t *testing.T) {
	for p, bitCount := range map[uint32]int{157: 24, 130811: 2} {
		good := referenceReport(t, p)
		for i := range reflect.TypeFor[Report]().NumField() {
			name := reflect.TypeFor[Report]().Field(i).Tag.Get("json")
			text := ": " + name + " is "
			if name == "p" || name == "r" {
				text = "in p or r"
			}
			for bit := range bitCount {
				bad := good
				if value := reflect.ValueOf(&bad).Elem().Field(i); value.CanUint() {
					value.SetUint(value.Uint() ^ 1<<bit)
				} else {
					value.SetInt(value.Int() ^ 1<<bit)
				}
				err := Recheck(t.Context(), bad, Options{})
				require.ErrorIs(t, err, ErrMismatch)
				require.ErrorContains(t, err, text)
			}
		}
	}
}

func TestRecheckOfGarbage(t *testing.T) {
	err := Recheck(t.Context(), Report{}, Options{})
	require.ErrorIs(t, err, ErrMismatch)
	require.ErrorIs(t, err, ErrRange)

	ctx := t.Context()
	rapid.Check(t, func(t *rapid.T) {
		report := rapid.Make[Report]().Draw(t, "report")
		report.P %= 1 << 20
		if rapid.Bool().Draw(t, "irregular") {
			report.P, report.R = 691, 200
		}
		require.ErrorIs(t, Recheck(ctx, report, Options{}), ErrMismatch)
	})
}

func TestReportAsJSON(t *testing.T) {
	report := referenceReport(t, 130811)
	report.Iwasawa = Inconclusive
	text, err := json.Marshal(report)
	require.NoError(t, err)
	require.JSONEq(t, `{"p":130811,"r":52324,"q":784867,"v":495130,"s":0,"t":0,"beta0":87200,"beta1":85908,
		"criterion":"beta","vandiver":"verified","iwasawa":"inconclusive"}`, string(text))

	var back Report
	require.NoError(t, json.Unmarshal(text, &back))
	require.Equal(t, report, back)
	require.ErrorIs(t, json.Unmarshal([]byte(`{"vandiver":"refuted"}`), &back), ErrRange)
	require.ErrorIs(t, json.Unmarshal([]byte(`{"criterion":""}`), &back), ErrRange)
	require.Equal(t, "sums Criterion(2) Verdict(-1)", fmt.Sprint(PowerSums, Criterion(2), Verdict(-1)))
}
