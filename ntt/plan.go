package ntt

import (
	"fmt"

	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/transform"
	"github.com/kummer/kummer/modarith"
)

// Options are the choices in a DFT plan, here and in packages goodthomas, rader
// and bluestein. The zero value is the default root on one thread.
type Options struct {
	// Root is the root of unity ω. Its order must be the length, and is checked.
	// 0 means modarith.RootOfUnity(n, q).
	Root uint64
	// Threads is the most goroutines inside one transform, up to 4096. 0 means 1.
	Threads int
}

// A Plan is the DFT of one length n modulo one prime q:
//
//	dst[j] = Σ src[i]·ω^(i·j)
//
// Its methods take dst first and return the result. A nil or empty dst lends its
// capacity if that is enough, and is replaced if not; any other must have the
// length of the result. It may overlap src. After an error neither has changed.
//
// On one thread, with room in dst, the methods do not allocate once their scratch
// memory is warm. A Plan is immutable and safe for concurrent use.
type Plan struct {
	base transform.Base
	dft  transform.DFT
	twos *fft.Prime // for a power of two from 2 on
}

// NewPlan returns the plan for a prime q < 2⁶² and a length n that divides q−1,
// is at most [MaxLength], and has no prime factor above 7. Powers of two are
// the fastest. A plan holds less than a megabyte, whatever its length.
//
// The error wraps [ErrLength], [ErrRange], [ErrNotPrime] or [ErrRoot].
func NewPlan(n int, q uint64, opts Options) (*Plan, error) {
	base, err := transform.New(n, q, opts.Root, opts.Threads)
	if err != nil {
		return nil, err
	}
	if n == 1 {
		return &Plan{base: base, dft: transform.Single{Base: base}}, nil
	}
	factors := modarith.Factor(uint64(n))
	switch largest := factors[len(factors)-1].Prime; {
	case largest == 2:
		twos := transform.NewTwos(base)
		return &Plan{base, twos, twos.Prime}, nil
	case largest > 7:
		return nil, fmt.Errorf("%w: %d has the prime factor %d; package goodthomas takes any length", ErrLength, n, largest)
	}
	return &Plan{base: base, dft: transform.NewMixed(base, 1)}, nil
}

// Len returns n.
func (p *Plan) Len() int { return p.base.N }

// Modulus returns q.
func (p *Plan) Modulus() uint64 { return p.base.Q }

// Root returns ω.
func (p *Plan) Root() uint64 { return p.base.Root }

// Forward returns the DFT of the n values of src, in natural order, unscaled.
//
// The error wraps [ErrLength] or [ErrMemory].
func (p *Plan) Forward(dst, src []uint64) ([]uint64, error) {
	return p.base.Forward(p.dft, dst, src)
}

// Inverse undoes [Plan.Forward], the division by n included, on the same terms.
func (p *Plan) Inverse(dst, src []uint64) ([]uint64, error) {
	return p.base.Inverse(p.dft, dst, src)
}

func (p *Plan) checkTwos() error {
	if p.twos == nil && p.base.N != 1 {
		return fmt.Errorf("%w: bit-reversed order needs a power of two, not %d", ErrLength, p.base.N)
	}
	return nil
}

func (p *Plan) bitReversed(inverse bool, dst, src []uint64) ([]uint64, error) {
	err := p.checkTwos()
	if err == nil {
		dst, src, err = p.base.Slices(dst, src)
	}
	switch {
	case err != nil:
		return nil, err
	case p.twos == nil:
		p.base.Reduce(dst, src)
	case inverse:
		p.twos.Inverse(p.base.Team, dst, src)
	default:
		p.twos.Forward(p.base.Team, dst, src)
	}
	return dst, nil
}

// ForwardBitReversed is [Plan.Forward] with value j at the index whose log₂ n
// bits are those of j reversed. It saves a permutation, so use it wherever the
// order does not matter. n must be a power of two.
func (p *Plan) ForwardBitReversed(dst, src []uint64) ([]uint64, error) {
	return p.bitReversed(false, dst, src)
}

// InverseBitReversed undoes [Plan.ForwardBitReversed], the division by n
// included, on the same terms.
func (p *Plan) InverseBitReversed(dst, src []uint64) ([]uint64, error) {
	return p.bitReversed(true, dst, src)
}

// ForwardTruncated returns the first count values that [Plan.ForwardBitReversed]
// gives for src padded with zeros. Both count and len(src) are from 0 to n, and
// the time follows the larger of them with no jump at a power of two.
//
// The error wraps [ErrLength] or [ErrMemory].
func (p *Plan) ForwardTruncated(dst, src []uint64, count int) ([]uint64, error) {
	return p.truncated(false, dst, src, count)
}

// InverseTruncated returns the len(src) coefficients that [Plan.ForwardTruncated]
// turns into src. So it recovers any polynomial, such as a product, from as many
// values as it has coefficients. It has the same errors.
func (p *Plan) InverseTruncated(dst, src []uint64) ([]uint64, error) {
	return p.truncated(true, dst, src, len(src))
}

func (p *Plan) truncated(inverse bool, dst, src []uint64, count int) ([]uint64, error) {
	if err := p.checkTwos(); err != nil {
		return nil, err
	}
	longer := max(count, len(src))
	if count < 0 || longer > p.base.N {
		return nil, fmt.Errorf("%w: %d values from %d, and the plan is for at most %d", ErrLength, count, len(src), p.base.N)
	}
	dst, err := memory.Destination(dst, count)
	if err != nil {
		return nil, err
	}
	work, err := memory.Get(uint64(fft.TruncatedWords(max(longer, 1))))
	if err != nil {
		return nil, err
	}
	defer work.Put()
	switch {
	case count == 0 || len(src) == 0:
		clear(dst)
	case longer == 1:
		dst[0] = src[0] % p.base.Q
	case inverse:
		p.twos.InverseTruncated(p.base.Team, dst, src, work.Words)
	default:
		p.twos.ForwardTruncated(p.base.Team, dst, src, work.Words)
	}
	return dst, nil
}
