package cyclotomic

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/big"

	"golang.org/x/exp/constraints"

	"github.com/kummer/kummer/bigint"
	"github.com/kummer/kummer/goodthomas"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
	"github.com/kummer/kummer/ntt"
)

// MaxClassNumberPrime is 2²², which bounds p in [RelativeClassNumber].
const MaxClassNumberPrime = 1 << 22

// RelativeClassNumber returns h⁻, the class number of Q(ζ_p) over that of its maximal real subfield, for an odd prime
// p ≤ [MaxClassNumberPrime]. It has about (p/4)·log₂(p/39.5) bits. The time grows a little faster than p², and is about half a
// minute for p = 100003. It runs on one thread.
//
// The error wraps [ErrRange], [ErrNotPrime] or [ntt.ErrMemory], or [ErrMismatch] if the residues of h⁻ contradict its bound.
func RelativeClassNumber[T constraints.Integer](p T) (*big.Int, error) {
	return RelativeClassNumberContext(context.Background(), p, Options{})
}

// RelativeClassNumberContext is [RelativeClassNumber] with a context and options. It takes fewer threads if their memory does not fit.
// The error may also be that of the context.
func RelativeClassNumberContext[T constraints.Integer](ctx context.Context, p T, opts Options) (*big.Int, error) {
	if p > 0 && uint64(p) > MaxClassNumberPrime {
		return nil, fmt.Errorf("p = %d is %w: class numbers need a p below 2^22", p, ErrRange)
	}
	prime, err := word.CheckOddPrime(p)
	if err != nil {
		return nil, err
	}
	return classNumber(ctx, uint64(prime), opts, classResidue)
}

// classNumber puts h⁻ together from its residues. With n = (p−1)/2, a primitive root g, and F = Σ (2·(g^i mod p) − p)·x^i over i < n,
// the values of F at the roots of x^n + 1 are p·B_{1,χ} for the odd characters. So the analytic class number formula is
//
//	h⁻ = 2p·∏ (−F(ζ)/2p).
//
// By Parseval's identity, the mean of |F(ζ)|² is the sum of the squares of its coefficients, which is below p³/6. The geometric
// mean is no larger, so h⁻ < 2p·(p/24)^(n/2). The product of the primes q exceeds that bound by spareBits, so that a wrong residue shows.
//
//go:noinline
func classNumber(ctx context.Context, p uint64, opts Options, residue func(p, q uint64, powers []uint32) (uint64, error)) (*big.Int, error) {
	threads, err := parallel.Threads(opts.Threads)
	if err != nil {
		return nil, err
	}
	const spareBits, planWords = 40, 48
	n := int(p / 2)
	if threads, err = memory.FitThreads(min(threads, n), func(threads uint64) error { return memory.Check(planWords*uint64(n)*threads, 0) }); err != nil {
		return nil, fmt.Errorf("p = %d: %w", p, err)
	}
	boundBits := math.Log2(2*float64(p)) + float64(n)/2*math.Log2(float64(p)/24) + 1 // the 1 covers the roundings
	var primes []uint64
	for q, bits := uint64(kernel.VectorLimit), 0.0; bits < boundBits+spareBits && ctx.Err() == nil; bits += math.Log2(float64(q)) {
		q = word.PrimeBelow(q, p-1)
		primes = append(primes, q)
	}
	powers, g := make([]uint32, n), word.PrimitiveRoot(p)
	for i, power := 0, uint64(1); i < n; i, power = i+1, power*g%p {
		powers[i] = uint32(power)
	}

	working, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	meter, residues := parallel.NewMeter(1, opts.Progress), make([]uint64, len(primes))
	parallel.NewTeam(working, threads).Metered(meter).Worth(1).For(len(primes), func(_, i int) {
		var err error
		if residues[i], err = residue(p, primes[i], powers); err != nil {
			fail(err)
		}
	})
	if err := cmp.Or(ctx.Err(), context.Cause(working)); err != nil {
		return nil, err
	}
	h, err := bigint.With(ctx, bigint.Options{Threads: threads}).CRT(nil, residues, primes)
	if err != nil {
		return nil, err
	}
	if float64(h.BitLen()-1) > boundBits || h.Sign() == 0 {
		return nil, fmt.Errorf("%w for p = %d: the residues of the class number contradict its bound", ErrMismatch, p)
	}
	meter.Finish()
	return h, nil
}

// classResidue returns h⁻ modulo a prime q ≡ 1 (mod p−1) above p. The values of F are a negacyclic transform.
func classResidue(p, q uint64, powers []uint32) (uint64, error) {
	plan, err := goodthomas.NewPlan(len(powers), q, ntt.Options{Negacyclic: true})
	if err != nil {
		return 0, err
	}
	buffer, values, err := memory.Borrow[uint64](len(powers))
	if err != nil {
		return 0, err
	}
	defer buffer.Put()
	m := word.NewModulus(q)
	for i, power := range powers {
		values[i] = m.Sub(p, 2*uint64(power)) // −F
	}
	if _, err := plan.Forward(values, values); err != nil {
		return 0, err
	}
	product := m.Pow(m.Inv(2*p), uint64(len(values)-1))
	for _, v := range values {
		product = m.Mul(product, v)
	}
	return product, nil
}
