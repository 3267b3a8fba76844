package transform

import (
	"github.com/kummer/kummer/internal/interleaved"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// matrix is [powerOfTwo] for an interleaved batch.
type matrix[T kernel.Word] struct {
	columns              *interleaved.Matrix[T]
	width, threads       int
	inverse, bitReversed bool
}

func newMatrixSmooth[T kernel.Word](s Spec) Smooth[T] {
	prime, block := tablesFor(s, kernel.NewField[T](s.Q))
	columns := interleaved.New(prime, s.N, s.Batch, block)
	dft := func(inverse, bitReversed bool) *matrix[T] {
		return &matrix[T]{columns, s.Batch, s.Team.Size(), inverse, bitReversed}
	}
	return Smooth[T]{
		Plan:            Plan[T]{s, newCall[T](dft(false, false)), newCall[T](dft(true, false))},
		forwardReversed: newCall[T](dft(false, true)), inverseReversed: newCall[T](dft(true, true)), truncator: dft(false, true),
	}
}

func (m *matrix[T]) ScratchWords() uint64 { return uint64(m.threads) * interleaved.WorkerWords }

func (m *matrix[T]) Transform(team parallel.Team, dst, src []T, scratch []uint64) {
	switch {
	case !m.inverse:
		if m.columns.Forward(team, dst, src, scratch); !m.bitReversed {
			m.columns.ReverseRows(team, dst, dst, scratch)
		}
	case m.bitReversed:
		m.columns.Inverse(team, dst, src, scratch)
	default:
		m.columns.ReverseRows(team, dst, src, scratch)
		m.columns.Inverse(team, dst, dst, scratch)
	}
}

// padded returns the values in the least power of two of rows that holds n.
func (m *matrix[T]) padded(n int) int { return m.width << word.CeilLog2(n/m.width) }

func (m *matrix[T]) TruncatedWords(n int) uint64 {
	return m.ScratchWords() + uint64(memory.WordsFor[T](m.padded(n)))
}

func (m *matrix[T]) Truncated(team parallel.Team, inverse bool, dst, src []T, scratch []uint64) {
	work := workFor(dst, src, scratch[m.ScratchWords():], m.padded(max(len(dst), len(src))))
	if inverse {
		m.columns.InverseTruncated(team, dst, src, work, scratch)
	} else {
		m.columns.ForwardTruncated(team, dst, src, work, scratch)
	}
}
