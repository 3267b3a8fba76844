package transform

import (
	"fmt"
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/mixedradix"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// A Smooth is the plan of package ntt: no prime factor above 7, and for a power of two also bit-reversed and truncated.
type Smooth[T kernel.Word] struct {
	Plan[T]
	forwardReversed, inverseReversed Call[T]
	truncator                        truncator[T] // nil unless N is a power of two from 2 on
	full                             reversed[T]  // the transform under the two calls, or nil, as for a batch
}

// reversed is the methods of [fft.Full].
type reversed[T kernel.Word] interface {
	Forward(team *parallel.Team, dst, src []T)
	Inverse(team *parallel.Team, dst, src []T)
}

// NewSmooth64 returns the plan on 64-bit words. The error wraps [fault.ErrLength].
//
// It is not generic and not inlined, and a Smooth holds its DFTs in interfaces. So an importer does not compile them again.
//
//go:noinline
func NewSmooth64(s Spec) (Smooth[uint64], error) { return newSmooth[uint64](s) }

// NewSmooth32 is [NewSmooth64] on 32-bit words.
//
//go:noinline
func NewSmooth32(s Spec) (Smooth[uint32], error) { return newSmooth[uint32](s) }

func newSmooth[T kernel.Word](s Spec) (Smooth[T], error) {
	switch {
	case !mixedradix.IsSmooth(s.N):
		factors := word.Factor(uint64(s.N))
		return Smooth[T]{}, fmt.Errorf("%w: %d has the prime factor %d; package goodthomas takes any length",
			fault.ErrLength, s.N, factors[len(factors)-1].Prime)
	case s.Batch > 1 && !s.isMatrix():
		return newBatchedSmooth[T](s)
	case IsFasterPacked[T](s.Q, s.N, !word.IsPowerOfTwo(s.N)):
		return newPackedSmooth[T](s)
	case s.N == 1:
		p := NewPlan(s, SmoothDFT[T](s), s.N)
		return Smooth[T]{p, p.Forward, p.Inverse, nil, nil}, nil
	case !word.IsPowerOfTwo(s.N):
		return Smooth[T]{Plan: NewPlan(s, SmoothDFT[T](s), s.N)}, nil
	case s.isMatrix():
		return newMatrixSmooth[T](s), nil
	}
	t := newPowerOfTwo[T](s)
	p := Smooth[T]{Plan[T]{s, t.call(false, false), t.call(true, false)}, t.call(false, true), t.call(true, true), t, t.full}
	if slices.Contains(kernel.Radices, s.N) && t.block == 0 {
		p.Forward = newCall(SmoothDFT[T](s))
	}
	return p, nil
}

func newPackedSmooth[T kernel.Word](s Spec) (Smooth[T], error) {
	inner, err := newSmooth[uint32](s)
	pack := func(c Call[uint32]) Call[T] { return newCall(NewPacked[T](s, c.dft)) }
	p := Smooth[T]{Plan: Plan[T]{s, pack(inner.Forward), pack(inner.Inverse)}}
	if inner.truncator != nil {
		p.forwardReversed, p.inverseReversed = pack(inner.forwardReversed), pack(inner.inverseReversed)
		p.truncator = p.forwardReversed.dft.(truncator[T])
	}
	return p, err
}

func (p *Smooth[T]) checkPowerOfTwo() error {
	if p.forwardReversed.dft == nil {
		return fmt.Errorf("%w: bit-reversed order needs a power of two, not %d", fault.ErrLength, p.N)
	}
	return nil
}

// BitReversed is the transform or its inverse, with the values in bit-reversed order.
func (p *Smooth[T]) BitReversed(inverse bool, dst, src []T) ([]T, error) {
	// Apply would reach the same transform. Going there directly buys 12% at length 64, and 5% at 256 on 32-bit words.
	if p.full != nil && len(dst) == p.N && len(src) == p.N && !memory.Skewed(dst, src) {
		if inverse {
			p.full.Inverse(&p.Team, dst, src)
		} else {
			p.full.Forward(&p.Team, dst, src)
		}
		return dst, nil
	}
	if err := p.checkPowerOfTwo(); err != nil {
		return nil, err
	}
	if inverse {
		return p.Apply(&p.inverseReversed, dst, src)
	}
	return p.Apply(&p.forwardReversed, dst, src)
}

// SmoothDFT returns the fastest cyclic DFT, with no shift and no batch, for a length with no prime factor above 7.
func SmoothDFT[T kernel.Word](s Spec) DFT[T] {
	switch s = s.WithRoot(s.N, s.Root); {
	case s.N == 1:
		return single[T]{s.Q}
	case slices.Contains(kernel.Radices, s.N):
		f := kernel.NewFieldOn[T](kernel.Portable, s.Q, s.Q)
		return &butterfly[T]{f, f.RadixConstants(s.N, s.Root)}
	case word.IsPowerOfTwo(s.N):
		return newPowerOfTwo[T](s)
	case s.N <= cost.DirectValues && !mixedradix.FillsVectors(s.N): // buys 120% at length 12
		return mixedradix.NewDirect[T](s.Q, s.N, s.Root)
	}
	return mixedradix.NewMixed[T](s.Q, s.N, s.Root, s.Team.Size())
}

// single is for any number of transforms of the length 1, which is the only one modulo 2. The other DFTs need an odd modulus.
type single[T kernel.Word] struct{ q uint64 }

func (single[T]) ScratchWords() uint64 { return 0 }

func (s single[T]) Transform(_ parallel.Team, dst, src []T, _ []uint64) {
	for i, v := range src {
		dst[i] = T(uint64(v) % s.q)
	}
}

// butterfly is for a length that is one radix. It buys 75% at length 7, and more below.
type butterfly[T kernel.Word] struct {
	field     *kernel.Field[T]
	constants []kernel.Const
}

func (*butterfly[T]) ScratchWords() uint64 { return 0 }

func (b *butterfly[T]) Transform(_ parallel.Team, dst, src []T, _ []uint64) {
	b.field.Butterflies(dst, src, b.constants)
}
