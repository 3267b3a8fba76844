package transform

import (
	"fmt"

	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// A truncator computes the first values of each transform in bit-reversed order, or the coefficients from such values.
type truncator[T kernel.Word] interface {
	// TruncatedWords returns the scratch for slices of at most n values in all.
	TruncatedWords(n int) uint64
	// Truncated takes slices that are not empty, of which one has two values or more for each transform. They may overlap.
	Truncated(team parallel.Team, inverse bool, dst, src []T, scratch []uint64)
}

// ForwardTruncated is [Smooth.BitReversed] for the first count values of each transform alone.
func (p *Smooth[T]) ForwardTruncated(dst, src []T, count int) ([]T, error) {
	return p.truncated(false, dst, src, count)
}

// InverseTruncated undoes [Smooth.ForwardTruncated], for as many values as coefficients.
func (p *Smooth[T]) InverseTruncated(dst, src []T) ([]T, error) {
	return p.truncated(true, dst, src, len(src)/max(p.Batch, 1))
}

func (p *Smooth[T]) truncated(inverse bool, dst, src []T, count int) ([]T, error) {
	if err := p.checkPowerOfTwo(); err != nil {
		return nil, err
	}
	given := len(src) / p.Batch
	longer := max(count, given)
	switch {
	case given*p.Batch != len(src):
		return nil, fmt.Errorf("%w: src has %d values, which is no whole batch of %d", fault.ErrLength, len(src), p.Batch)
	case count < 0 || longer > p.N:
		return nil, fmt.Errorf("%w: %d values from %d, and the plan is for at most %d", fault.ErrLength, count, given, p.N)
	}
	var words uint64
	if min(count, given) > 0 && longer > 1 {
		words = p.truncator.TruncatedWords(longer * p.Batch)
	}
	dst, err := memory.Destination(dst, count*p.Batch, words)
	switch {
	case err != nil:
		return nil, err
	case count == 0 || given == 0:
		clear(dst)
	case longer == 1:
		single[T]{p.Q}.Transform(p.Team, dst, unskewed(dst, src), nil)
	default:
		scratch, err := memory.Get(words)
		if err != nil {
			return nil, err
		}
		p.truncator.Truncated(p.Team, inverse, dst, src, scratch.Words)
		scratch.Put()
	}
	return dst, nil
}

// workFor returns n values in which a truncated transform can work: dst itself if it can, which spares a copy.
func workFor[T kernel.Word](dst, src []T, scratch []uint64, n int) []T {
	if len(dst) == n && !memory.Skewed(dst, src) {
		return dst
	}
	return memory.Cast[T](scratch)[:n]
}
