package convolve

import (
	"cmp"

	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// This file is the products in which one operand is far the shorter.

// schoolbook adds up multiples of the longer operand, a run at a time.
func (p *Product) schoolbook(team parallel.Team, dst, long, short []uint64, from int) error {
	if len(long) < len(short) {
		long, short = short, long
	}
	buffer, err := memory.Get(uint64(len(dst) + fft.MaxRun))
	if err != nil {
		return err
	}
	defer buffer.Put()
	sums, spare := buffer.Words[:len(dst)], buffer.Words[len(dst):]
	clear(sums)
	for at := 0; at < len(long) && !team.Stopped(); at += fft.MaxRun {
		x := p.mod.reduced(long[at:min(at+fft.MaxRun, len(long))], spare)
		for i, w := range short {
			first := at + i - from // where x[0]·w belongs
			if lo, hi := max(first, 0), min(first+len(x), len(sums)); lo < hi {
				p.mod.mulAdd(sums[lo:hi], x[lo-first:], p.mod.Reduce(w))
			}
		}
	}
	copy(dst, sums)
	return nil
}

// windows transforms the shorter operand once, and multiplies it by overlapping
// windows of the longer. What wraps around in a window lands in the overlap.
func (p *Product) windows(team parallel.Team, dst, long, short []uint64, from int) error {
	inner := *p
	inner.window = 0
	if len(short) > p.window {
		long, short = short, long
	}
	if inner.kept == nil {
		if err := inner.Keep(team.Alone(), short); err != nil {
			return err
		}
	}
	buffer, err := memory.Get(uint64(len(dst)))
	if err != nil {
		return err
	}
	defer buffer.Put()
	errs := make([]error, team.Size())
	team.Chunks(len(dst), p.window-len(short)+1, func(worker, lo, hi int) {
		first := max(from+lo-len(short)+1, 0)
		x := long[first:min(from+hi, len(long))]
		errs[worker] = cmp.Or(errs[worker], inner.coefficients(team.Alone(), buffer.Words[lo:hi], x, short, from+lo-first))
	})
	if err := cmp.Or(errs...); err != nil {
		return err
	}
	copy(dst, buffer.Words)
	return nil
}
