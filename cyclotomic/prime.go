package cyclotomic

import (
	"context"
	"errors"
	"fmt"

	"golang.org/x/exp/constraints"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/internal/cost"
)

// A PrimeReport holds the checks of all irregular pairs of one prime.
type PrimeReport struct {
	P uint32 `json:"p"`
	// Indices are the irregular indices of p, ascending. There are i_p of them.
	Indices []uint32 `json:"indices"`
	// Pairs has the report of each index, in the same order.
	Pairs []Report `json:"pairs"`
	// Vandiver is Verified if it is so for every pair. Then p does not divide the
	// class number of the maximal real subfield of Q(ζ_p).
	Vandiver Verdict `json:"vandiver"`
	// Iwasawa is Verified if both verdicts of every pair are.
	Iwasawa Verdict `json:"iwasawa"`
	// Conclusion is nil unless Iwasawa is Verified.
	Conclusion *Conclusion `json:"conclusion,omitempty"`
}

// A Conclusion is what follows for a prime that passes every check.
type Conclusion struct {
	// Lambda and Nu are the Iwasawa invariants λ and ν. Both equal i_p.
	Lambda int `json:"lambda"`
	Nu     int `json:"nu"`
	// ClassGroup is the p-part of the class group of Q(ζ_{p^n}) for every n ≥ 1,
	// which is (Z/p^n Z)^i_p: "trivial" for a regular prime, "Z/37^n Z" for 37,
	// and "(Z/157^n Z)^2" for 157.
	ClassGroup string `json:"class_group"`
}

// VerifyPrime finds the irregular indices of an odd prime p < 2³² with
// [bernoulli.Compute], and runs [Verify] on each. A regular prime has nothing to
// check, and both its verdicts are [Verified].
//
// It runs on one thread, needs the memory of bernoulli.Compute, and is safe for
// concurrent use.
//
// The error is one of bernoulli.Compute, among them [ErrRange] and
// [ErrNotPrime], or it wraps [ErrMismatch] if Verify contradicts an index.
func VerifyPrime[T constraints.Integer](p T) (PrimeReport, error) {
	return VerifyPrimeContext(context.Background(), p, bernoulli.Options{})
}

// VerifyPrimeContext is [VerifyPrime] with a context and options. Threads and
// Progress cover the whole call, and the other options go to the search for the
// indices. The error may also be that of the context.
func VerifyPrimeContext[T constraints.Integer](ctx context.Context, p T, opts bernoulli.Options) (PrimeReport, error) {
	progress := opts.Progress
	opts.Progress = portion(progress, 0, cost.IrregularSearchShare)
	found, err := bernoulli.Compute(ctx, p, opts)
	if err != nil {
		return PrimeReport{}, err
	}
	pairs, err := verifyAll(ctx, uint32(p), found.Indices, Options{opts.Threads, portion(progress, cost.IrregularSearchShare, 1)})
	if err != nil {
		return PrimeReport{}, err
	}
	if progress != nil {
		progress(1)
	}
	return conclude(uint32(p), pairs), nil
}

func verifyAll(ctx context.Context, p uint32, indices []uint32, opts Options) ([]Report, error) {
	pairs, count := make([]Report, len(indices)), float64(len(indices))
	for i, r := range indices {
		var err error
		progress := portion(opts.Progress, float64(i)/count, float64(i+1)/count)
		pairs[i], err = VerifyContext(ctx, p, r, Options{opts.Threads, progress})
		if errors.Is(err, ErrNotIrregular) {
			return nil, fmt.Errorf("%w with the search for indices: %w", ErrMismatch, err)
		}
		if err != nil {
			return nil, err
		}
	}
	return pairs, nil
}

// portion maps the progress of one step onto [from, to) of the whole.
func portion(progress func(float64), from, to float64) func(float64) {
	if progress == nil {
		return nil
	}
	return func(done float64) {
		if done < 1 {
			progress(from + done*(to-from))
		}
	}
}

func conclude(p uint32, pairs []Report) PrimeReport {
	report := PrimeReport{P: p, Indices: make([]uint32, len(pairs)), Pairs: pairs, Vandiver: Verified, Iwasawa: Verified}
	for i, checked := range pairs {
		report.Indices[i] = checked.R
		report.Vandiver = min(report.Vandiver, checked.Vandiver) // Inconclusive is the lesser
		report.Iwasawa = min(report.Iwasawa, checked.Vandiver, checked.Iwasawa)
	}
	if report.Iwasawa == Verified {
		report.Conclusion = &Conclusion{Lambda: len(pairs), Nu: len(pairs), ClassGroup: classGroup(p, len(pairs))}
	}
	return report
}

func classGroup(p uint32, rank int) string {
	switch rank {
	case 0:
		return "trivial"
	case 1:
		return fmt.Sprintf("Z/%d^n Z", p)
	}
	return fmt.Sprintf("(Z/%d^n Z)^%d", p, rank)
}
