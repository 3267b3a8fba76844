package convolve

import (
	"cmp"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// windowFor returns the length of the windows for two operands, or 0 if one transform is better.
func windowFor(short, long int) int {
	window := max(cost.WindowRatio<<word.CeilLog2(min(short, long/cost.WindowRatio/2)), cost.LeastWindowTerms)
	if long/cost.WindowRatio < window {
		return 0
	}
	return window
}

// windows transforms the shorter operand once, and multiplies it by overlapping
// windows of the longer. What wraps around in a window lands in the overlap.
func (p *Product[W]) windows(team parallel.Team, dst, long, short []W, from int) error {
	if len(short) > p.window {
		long, short = short, long
	}
	w := windowing[W]{inner: *p, long: long, short: short, from: from, each: p.window - len(short) + 1}
	w.inner.window = 0
	if p.kept == nil {
		kept, err := memory.Get(p.keptWords())
		if err != nil {
			return err
		}
		defer kept.Put()
		w.inner.keepIn(team.Alone(), kept.Words, short)
	}
	buffer, result, err := memory.Borrow[W](len(dst))
	if err != nil {
		return err
	}
	defer buffer.Put()
	w.dst = result
	if err := w.multiplyAll(team); err != nil {
		return err
	}
	copy(dst, result)
	return nil
}

// windowing is a product whose coefficients come so many from each window.
type windowing[W kernel.Word] struct {
	inner            Product[W]
	dst, long, short []W
	from, each       int
}

func (w *windowing[W]) multiplyAll(team parallel.Team) (err error) {
	count := word.CeilDiv(len(w.dst), w.each)
	if team.Size() > 1 {
		shared, errs := *w, make([]error, team.Size())
		team.For(count, func(worker, i int) { errs[worker] = cmp.Or(errs[worker], shared.multiply(team.Alone(), i)) })
		return cmp.Or(errs...)
	}
	for i := 0; i < count && err == nil && !team.Stopped(); i++ {
		err = w.multiply(team, i)
	}
	return err
}

func (w *windowing[W]) multiply(team parallel.Team, i int) error {
	lo, hi := i*w.each, min((i+1)*w.each, len(w.dst))
	first := max(w.from+lo-len(w.short)+1, 0)
	return w.inner.coefficients(team, w.dst[lo:hi], w.long[first:min(w.from+hi, len(w.long))], w.short, w.from+lo-first)
}
