package bernoulli

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/bits"

	"github.com/kummer/kummer/bigint"
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/nat"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
	"github.com/kummer/kummer/internal/zeta"
)

// MaxNumberIndex is the largest n for [Number]: 2²⁷, or 2²¹ where int has 32 bits.
const MaxNumberIndex int = zeta.MaxIndex >> (6 * (1 - bits.UintSize/64))

// Number returns B_n as a fraction, with B_1 = −1/2. It has about n·log₂(n/17) bits, and the time grows a little faster
// than n^1.5: B_1000000 takes about half a minute. It runs on one thread.
//
// The high bits come from ζ(n), and the low ones from [Single] modulo many primes. The two overlap, and so check each other.
// The error wraps [ErrRange] unless 0 ≤ n ≤ [MaxNumberIndex], or [ErrMemory] or [ErrChecksum].
func Number(n int) (*big.Rat, error) { return NumberContext(context.Background(), n, Options{}) }

// NumberContext is [Number] with a context and options, of which it reads Threads and Progress.
// It takes fewer threads if their memory does not fit. The error may also be that of the context.
func NumberContext(ctx context.Context, n int, opts Options) (b *big.Rat, err error) {
	if n < 0 || n > MaxNumberIndex {
		return nil, fmt.Errorf("n = %d is %w: it must be from 0 to %d", n, ErrRange, MaxNumberIndex)
	}
	threads, err := parallel.Threads(opts.Threads)
	if err != nil {
		return nil, err
	}
	meter := parallel.NewMeter(1, opts.Progress)
	switch err = ctx.Err(); {
	case err != nil:
	case n < 2:
		b = big.NewRat(int64(1-2*n), int64(1+n))
	case n%2 == 1:
		b = new(big.Rat)
	default:
		if threads, err = memory.FitThreads(threads, func(threads uint64) error { return numberNeed(n, threads).Check() }); err != nil {
			return nil, fmt.Errorf("n = %d: %w", n, err)
		}
		b, err = evenNumber(ctx, parallel.NewTeam(ctx, threads).Metered(meter), n, singleResidue)
	}
	if err != nil {
		return nil, err
	}
	meter.Finish()
	return b, nil
}

// numberNeed bounds the memory for B_n, in numbers of its size. The scratch is that of the last division, or of a product on each thread.
func numberNeed(n int, threads uint64) nat.Need {
	size := uint64(max(zeta.Log2(n), 0) / bits.UintSize)
	idle := min(150*size*threads, 96<<23/bits.UintSize) // the short buffers of earlier steps, by which the heap has grown for good
	return nat.Need{Results: size*(16+6*threads) + idle, Scratch: size * max(28, 14*threads)}
}

// overlapBits is how much closer the estimate from ζ(n) is to the numerator than it needs to be.
const overlapBits = 32

// A residueFunc returns B_r mod p. It is [singleResidue], unless a test has a faulty one.
type residueFunc func(team parallel.Team, p, r uint64) (uint64, error)

func evenNumber(ctx context.Context, team parallel.Team, n int, residueOf residueFunc) (*big.Rat, error) {
	denominator := denominatorOf(n)
	low, modulus, err := numberModPrimes(ctx, team.Worth(cost.NumberResidueShare), n, residueOf)
	if err != nil {
		return nil, err
	}
	// The numerator is below 2^most in size, so the estimate is within 1 + tolerance/2 of it.
	most := int64(math.Ceil(zeta.Log2(n))) + int64(denominator.BitLen())
	toleranceBits := modulus.BitLen() - 1 - overlapBits
	estimate, err := zeta.Approximate(ctx, team, 1-cost.NumberResidueShare, n, denominator, max(most-int64(toleranceBits)+1, 1))
	if err != nil {
		return nil, err
	}
	if n%4 == 0 {
		estimate.Neg(estimate)
	}
	numerator, err := nearest(bigint.With(ctx, bigint.Options{Threads: team.Size()}), estimate, low.Mul(low, denominator), modulus)
	if err != nil {
		return nil, err
	}
	if estimate.Sub(estimate, numerator).BitLen() > toleranceBits {
		return nil, fmt.Errorf("%w for n = %d: the residues of B_n contradict its size", ErrChecksum, n)
	}
	return new(big.Rat).SetFrac(numerator, denominator), nil
}

// denominatorOf returns the product of the primes p for which p−1 divides n, by the theorem of von Staudt and Clausen.
func denominatorOf(n int) *big.Int {
	product := big.NewInt(1)
	for d := 1; d*d <= n; d++ {
		if n%d == 0 && word.IsPrime(uint64(d+1)) {
			product.Mul(product, big.NewInt(int64(d+1)))
		}
		if n%d == 0 && d*d < n && word.IsPrime(uint64(n/d+1)) {
			product.Mul(product, big.NewInt(int64(n/d+1)))
		}
	}
	return product
}

// numberModPrimes returns B_n modulo a product of the least primes that its denominator lacks. That has over
// overlapBits + 4 bits, and as many more as balance their time with that of the estimate.
func numberModPrimes(ctx context.Context, team parallel.Team, n int, residueOf residueFunc) (low, modulus *big.Int, err error) {
	wanted := overlapBits + 5 + cost.ResidueBits(n)
	// The primes in primes[starts[i]:starts[i+1]] have a product that fits in a word, which is moduli[i].
	var primes, moduli []uint64
	var starts []int
	for p := range word.Primes {
		if wanted <= 0 || team.Stopped() {
			break
		}
		if uint64(n)%(p-1) == 0 {
			continue
		}
		if len(moduli) == 0 || moduli[len(moduli)-1] > math.MaxUint64/p {
			moduli, starts = append(moduli, 1), append(starts, len(primes))
		}
		primes, moduli[len(moduli)-1], wanted = append(primes, p), moduli[len(moduli)-1]*p, wanted-math.Log2(float64(p))
	}
	starts = append(starts, len(primes))
	residues, factors := make([]uint64, len(moduli)), make([]*big.Int, len(moduli))
	team.For(len(moduli), func(_, i int) {
		if i%2 == 0 { // large and small primes take turns, so that the progress is even
			i = (len(moduli)-1)&^1 - i
		}
		product := uint64(1)
		for _, p := range primes[starts[i]:starts[i+1]] {
			residue, _ := residueOf(team.Alone(), p, uint64(n)) // B_n is p-integral
			residues[i], product = word.CRT(residues[i], product, residue, p), product*p
		}
		factors[i] = new(big.Int).SetUint64(product)
	})
	calc := bigint.With(ctx, bigint.Options{Threads: team.Size()})
	if err = ctx.Err(); err == nil {
		low, err = calc.CRT(nil, residues, moduli)
	}
	if err != nil {
		return nil, nil, err
	}
	modulus, err = calc.Product(nil, factors)
	return low, modulus, err
}

// nearest returns the number nearest to an estimate that is low modulo the modulus.
func nearest(calc bigint.Calculator, estimate, low, modulus *big.Int) (*big.Int, error) {
	_, step, err := calc.QuoRem(nil, nil, new(big.Int).Sub(low, estimate), modulus)
	if err != nil {
		return nil, err
	}
	if new(big.Int).Lsh(step, 1).CmpAbs(modulus) > 0 {
		step.Sub(step, new(big.Int).Mul(modulus, big.NewInt(int64(step.Sign()))))
	}
	return step.Add(step, estimate), nil
}
