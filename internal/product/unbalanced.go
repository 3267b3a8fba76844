package product

import (
	"cmp"

	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// This file is the products in which one operand is far the shorter.

// schoolbook adds up multiples of the longer operand, a run at a time.
func (p *Plan) schoolbook(team parallel.Team, dst, long, short []uint64, from int) error {
	if len(long) < len(short) {
		long, short = short, long
	}
	buffer, err := memory.Get(uint64(len(dst) + run))
	if err != nil {
		return err
	}
	defer buffer.Put()
	sums, spare := buffer.Words[:len(dst)], buffer.Words[len(dst):]
	clear(sums)
	for at := 0; at < len(long) && !team.Stopped(); at += run {
		x := p.mod.reduced(long[at:min(at+run, len(long))], spare)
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
// pieces of the longer. What wraps around in a piece lands in the overlap.
func (p *Plan) windows(team parallel.Team, dst, long, short []uint64, from int) error {
	piece := *p
	if piece.window = 0; len(short) > p.window {
		long, short = short, long
	}
	if piece.kept == nil {
		if err := piece.Keep(team.Alone(), short); err != nil {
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
		errs[worker] = cmp.Or(errs[worker], piece.coefficients(team.Alone(), buffer.Words[lo:hi], x, short, from+lo-first))
	})
	if err := cmp.Or(errs...); err != nil {
		return err
	}
	copy(dst, buffer.Words)
	return nil
}
