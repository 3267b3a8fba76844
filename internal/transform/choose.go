package transform

import (
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/mixedradix"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// SmoothDFT returns the fastest cyclic DFT for a length with no prime factor above 7.
func SmoothDFT[T kernel.Word](s Spec) DFT[T] {
	s.Psi = 0
	switch {
	case s.N == 1:
		return single[T]{s.Q}
	case slices.Contains(kernel.Radices, s.N):
		f := kernel.NewFieldOn[T](kernel.Portable, s.Q, s.Q)
		return &butterfly[T]{f, f.RadixConstants(s.N, s.Root)}
	case word.IsPowerOfTwo(s.N):
		return newPowerOfTwo[T](s)
	case s.N <= cost.DirectValues && !mixedradix.FillsVectors(s.N):
		return mixedradix.NewDirect[T](s.Q, s.N, s.Root)
	}
	return mixedradix.NewMixed[T](s.Q, s.N, s.Root, s.Team.Size())
}

// single is for the length 1, which is the only one modulo 2. The other DFTs need an odd modulus.
type single[T kernel.Word] struct{ q uint64 }

func (single[T]) ScratchWords() uint64 { return 0 }

func (s single[T]) Transform(_ parallel.Team, dst, src []T, _ []uint64) {
	dst[0] = T(uint64(src[0]) % s.q)
}

// butterfly is for a length that is one radix.
type butterfly[T kernel.Word] struct {
	field     *kernel.Field[T]
	constants []kernel.Const
}

func (*butterfly[T]) ScratchWords() uint64 { return 0 }

func (b *butterfly[T]) Transform(_ parallel.Team, dst, src []T, _ []uint64) {
	b.field.Butterflies(dst, src, b.constants)
}
