package cyclotomic

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"golang.org/x/exp/constraints"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/voronoi"
	"github.com/kummer/kummer/internal/word"
)

// The errors of this package wrap one of these, or the error of the context,
// for [errors.Is]. [VerifyPrime] also passes on those of package bernoulli.
var (
	// ErrRange is a p below 3 or above its limit, an r that is odd or outside
	// [2, p−3], or a bad option.
	ErrRange = fault.ErrRange
	// ErrNotPrime is a composite p. The message names a factor.
	ErrNotPrime = fault.ErrNotPrime
	// ErrNotIrregular is a pair with B_r ≢ 0 (mod p). The message has the residue.
	ErrNotIrregular = errors.New("not an irregular pair")
	// ErrMismatch is two computations that disagree, which points to a damaged
	// report or to faulty hardware.
	ErrMismatch = errors.New("mismatch")
)

// Options tune a computation; none of them changes its result. The zero value
// is one thread.
type Options struct {
	// Threads is the most goroutines to use, up to 4096. 0 means 1.
	Threads int
	// Progress, if not nil, receives the fraction of the work done, ending with
	// 1 on success. Calls may come from any goroutine but never overlap.
	Progress func(done float64)
}

// Verify makes the Kummer–Vandiver check and the check of the Iwasawa invariants
// for an irregular pair: a prime p < 2³² and an even r in [2, p−3] with
// B_r ≡ 0 (mod p). A check that does not pass is no error: the report calls it
// [Inconclusive].
//
// It takes O(p) time on one thread, and is safe for concurrent use.
//
// The error wraps [ErrRange], [ErrNotPrime] or [ErrNotIrregular], or
// [ErrMismatch] if a sum that p must divide comes out otherwise.
func Verify[T constraints.Integer](p, r T) (Report, error) {
	return VerifyContext(context.Background(), p, r, Options{})
}

// VerifyContext is [Verify] with a context and options. The error may also be
// that of the context.
func VerifyContext[T constraints.Integer](ctx context.Context, p, r T, opts Options) (Report, error) {
	pr, err := newPair(p, r)
	if err != nil {
		return Report{}, err
	}
	return verify(ctx, pr, opts)
}

// verify keeps the kernels out of the generic function, which each importer compiles.
//
//go:noinline
func verify(ctx context.Context, pr pair, opts Options) (Report, error) {
	return verifyRoute.follow(ctx, pr, opts)
}

// Recheck computes the report of the pair (report.P, report.R) by another route
// than [Verify], and returns nil if every field agrees. It takes the factors of v
// in another order and from other formulas, and it derives s and t from β₀ and
// β₁ where Verify does the reverse. The two share the code that walks the units,
// that converts between (s, t) and (β₀, β₁), and that gives the verdicts.
//
// It accepts any report, takes O(p) time, and is safe for concurrent use.
//
// The error wraps [ErrMismatch] and names each field that differs by its JSON
// key. If P and R are no irregular pair, it wraps both ErrMismatch and the error
// that Verify gives for them. Bad options wrap [ErrRange] alone, and a stopped
// run gives the error of the context.
func Recheck(ctx context.Context, report Report, opts Options) error {
	badPair := func(err error) error { return fmt.Errorf("%w in p or r: %w", ErrMismatch, err) }
	pr, err := newPair(report.P, report.R)
	if err != nil {
		return badPair(err)
	}
	again, err := recheckRoute.follow(ctx, pr, opts)
	switch {
	case errors.Is(err, ErrNotIrregular):
		return badPair(err)
	case err != nil:
		return err
	case again != report:
		return fmt.Errorf("%w for %v: %s", ErrMismatch, pr, differences(report, again))
	}
	return nil
}

func differences(report, again Report) string {
	var list []string
	for _, field := range []struct {
		name          string
		report, again any
	}{
		{"q", report.Q, again.Q},
		{"v", report.V, again.V},
		{"s", report.S, again.S},
		{"t", report.T, again.T},
		{"beta0", report.Beta0, again.Beta0},
		{"beta1", report.Beta1, again.Beta1},
		{"criterion", report.Criterion, again.Criterion},
		{"vandiver", report.Vandiver, again.Vandiver},
		{"iwasawa", report.Iwasawa, again.Iwasawa},
	} {
		if field.report != field.again {
			list = append(list, fmt.Sprintf("%s is %v in the report and %v on recheck", field.name, field.report, field.again))
		}
	}
	return strings.Join(list, "; ")
}

// A pair is a prime p < 2³² and an even r in [2, p−3].
type pair struct{ p, r uint64 }

func (pr pair) String() string { return fmt.Sprintf("(%d, %d)", pr.p, pr.r) }

func newPair[T constraints.Integer](p, r T) (pair, error) {
	prime, err := word.CheckOddPrime(p)
	switch {
	case err != nil:
		return pair{}, err
	case r < 2 || r > p-3:
		return pair{}, fmt.Errorf("r = %d is %w: an irregular index lies in [2, p-3], and p is %d", r, ErrRange, p)
	case r%2 != 0:
		return pair{}, fmt.Errorf("r = %d is %w: it is odd, and an irregular index is even", r, ErrRange)
	}
	return pair{uint64(prime), uint64(r)}, nil
}

// A route is one way to compute the values of a report.
type route struct {
	product product
	iwasawa func(parallel.Team, pair) (iwasawaValues, error)
}

// The routes of [Verify] and [Recheck], which must differ in both fields.
var (
	verifyRoute  = route{byDoubling, iwasawaBySums}
	recheckRoute = route{byTripling, iwasawaByVoronoi}
)

const vandiverShare = 1 - cost.ResidueShare - cost.IwasawaShare

func (rt route) follow(ctx context.Context, pr pair, opts Options) (Report, error) {
	threads, err := parallel.Threads(opts.Threads)
	if err != nil {
		return Report{}, err
	}
	meter := parallel.NewMeter(1, opts.Progress)
	report, err := rt.compute(parallel.NewTeam(ctx, threads).Metered(meter), pr)
	if stopped := ctx.Err(); stopped != nil {
		return Report{}, stopped // and err may come from unfinished sums
	}
	if err != nil {
		return Report{}, err
	}
	meter.Finish()
	return report, nil
}

func (rt route) compute(team parallel.Team, pr pair) (Report, error) {
	if quotient := voronoi.Quotient(team.Worth(cost.ResidueShare), pr.p, pr.r); quotient != 0 {
		return Report{}, fmt.Errorf("%v is %w: B_%d is %d mod %d", pr, ErrNotIrregular, pr.r, quotient*pr.r%pr.p, pr.p)
	}
	values, err := rt.iwasawa(team.Worth(cost.IwasawaShare), pr)
	if err != nil {
		return Report{}, err
	}
	q, v := vandiver(team.Worth(vandiverShare), pr, rt.product)

	criterion, passed := values.test(pr)
	return Report{
		P: uint32(pr.p), R: uint32(pr.r),
		Q: q, V: v,
		S: uint32(values.sums[0]), T: uint32(values.sums[1]),
		Beta0: uint32(values.betas[0]), Beta1: uint32(values.betas[1]),
		Criterion: criterion, Vandiver: verdictOf(v != 1), Iwasawa: verdictOf(passed),
	}, nil
}
