package transform

import (
	"fmt"
	"slices"

	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/word"
)

// A Smooth is the plan of package ntt: a length with no prime factor above 7, and for
// a power of two the bit-reversed and truncated transforms too.
type Smooth[T kernel.Word] struct {
	Plan[T]
	forwardReversed, inverseReversed Call[T]
	truncator                        truncator[T] // nil for the length 1
	full                             *fft.Full[T] // the bit-reversed transforms with no checks, or nil
}

// NewSmooth returns the plan. The error wraps [fault.ErrLength].
func NewSmooth[T kernel.Word](s Spec) (Smooth[T], error) {
	if !fft.IsSmooth(s.N) {
		factors := word.Factor(uint64(s.N))
		return Smooth[T]{}, fmt.Errorf("%w: %d has the prime factor %d; package goodthomas takes any length", fault.ErrLength, s.N, factors[len(factors)-1].Prime)
	}
	if isFasterPacked[T](s.Q, s.N, !isPowerOfTwo(s.N)) {
		return newPackedSmooth[T](s)
	}
	if !isPowerOfTwo(s.N) || s.N == 1 {
		p := Smooth[T]{Plan: NewPlan(s, smoothDFT[T](s))}
		if s.N == 1 {
			p.forwardReversed, p.inverseReversed = p.Forward, p.Inverse
		}
		return p, nil
	}
	t := newTwos[T](s)
	call := func(inverse, natural bool) Call[T] {
		return newCall[T](&ordered[T]{t, s.Team.Size(), inverse, natural})
	}
	p := Smooth[T]{Plan[T]{s, call(false, true), call(true, true)}, call(false, false), call(true, false), t, t.full}
	if slices.Contains(kernel.Radices, s.N) && s.Psi == 0 {
		p.Forward = newCall(smoothDFT[T](s))
	}
	return p, nil
}

func newPackedSmooth[T kernel.Word](s Spec) (Smooth[T], error) {
	inner, err := NewSmooth[uint32](s)
	call := func(c Call[uint32]) Call[T] {
		if c.dft == nil {
			return Call[T]{}
		}
		return newCall(widened[T](s, c.dft))
	}
	p := Smooth[T]{Plan[T]{s, call(inner.Forward), call(inner.Inverse)}, call(inner.forwardReversed), call(inner.inverseReversed), nil, nil}
	if inner.truncator != nil {
		p.truncator = any(packedTwos{newPacker(s.Q), inner.truncator}).(truncator[T])
	}
	return p, err
}

func isPowerOfTwo(n int) bool { return n&(n-1) == 0 }

func (p *Smooth[T]) checkTwos() error {
	if p.forwardReversed.dft == nil {
		return fmt.Errorf("%w: bit-reversed order needs a power of two, not %d", fault.ErrLength, p.N)
	}
	return nil
}

// BitReversed is the transform or its inverse, with the values in bit-reversed order.
func (p *Smooth[T]) BitReversed(inverse bool, dst, src []T) ([]T, error) {
	// Apply would reach the same transform, but its calls show in the time of the shortest.
	if p.full != nil && len(dst) == p.N && len(src) == p.N && !memory.Skewed(dst, src) {
		if inverse {
			p.full.Inverse(&p.Team, dst, src)
		} else {
			p.full.Forward(&p.Team, dst, src)
		}
		return dst, nil
	}
	if err := p.checkTwos(); err != nil {
		return nil, err
	}
	if inverse {
		return p.Apply(&p.inverseReversed, dst, src)
	}
	return p.Apply(&p.forwardReversed, dst, src)
}

// Truncated is the same for the first count values alone.
func (p *Smooth[T]) Truncated(inverse bool, dst, src []T, count int) ([]T, error) {
	if err := p.checkTwos(); err != nil {
		return nil, err
	}
	longer := max(count, len(src))
	if count < 0 || longer > p.N {
		return nil, fmt.Errorf("%w: %d values from %d, and the plan is for at most %d", fault.ErrLength, count, len(src), p.N)
	}
	var words uint64
	if min(count, len(src)) > 0 && longer > 1 {
		words = p.truncator.truncatedWords(longer)
	}
	dst, err := memory.Destination(dst, count, words)
	switch {
	case err != nil:
		return nil, err
	case count == 0 || len(src) == 0:
		clear(dst)
	case longer == 1:
		dst[0] = T(uint64(src[0]) % p.Q)
	default:
		scratch, err := memory.Get(words)
		if err != nil {
			return nil, err
		}
		p.truncator.truncated(p.Team, inverse, dst, src, scratch.Words)
		scratch.Put()
	}
	return dst, nil
}
