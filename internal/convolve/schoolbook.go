package convolve

import (
	"sync"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// This file is the products that add up their terms one by one.

// IsShort reports whether [Short] is worth a try for operands of the given lengths.
func IsShort(lenA, lenB int) bool { return uint(lenA-1)|uint(lenB-1) < kernel.ShortTerms }

// Short sets dst to the linear product of such operands, modulo any modulus or 0 for 2⁶⁴. It
// makes no plan, and dst may overlap them. It returns false where a plan would do better.
func Short[W kernel.Word](dst, a, b []W, modulus uint64) bool {
	s, terms := residuesFor(modulus).schoolbook, len(a)*len(b)
	wordsFit := kernel.Bits[W]() == 64 && terms <= cost.ShortWordTerms && !memory.Overlap(dst, a) && !memory.Overlap(dst, b)
	if s.HasQuads() && terms > cost.ShortQuadTerms {
		return false
	}
	if s.HasVectors() && (terms > cost.ScalarTerms || !wordsFit || s.IsTiny(len(a), len(b))) && kernel.ShortProduct(s, dst, a, b) {
		return true
	}
	if wordsFit {
		s.Coefficients(memory.Cast[uint64](dst), memory.Cast[uint64](a), memory.Cast[uint64](b), 0)
	}
	return wordsFit
}

// schoolbookRun is the coefficients that are made from one copy of a stretch of the long operand.
const schoolbookRun = 512

// A slate is the scratch of a schoolbook product.
type slate struct {
	// These have the short operand and a stretch of the long one, between margins.
	short     [cost.TransformTerms + 2*kernel.Margin]uint64
	long      [cost.TransformTerms + schoolbookRun + 2*kernel.Margin]uint64
	low, high [schoolbookRun]uint64
}

var slates = sync.Pool{New: func() any { return new(slate) }}

// schoolbook sets dst to the coefficients of a product from the given one on. One
// operand has at most [cost.TransformTerms] values.
func schoolbook[W kernel.Word](team parallel.Team, r *residues, dst, long, short []W, from int) error {
	if len(long) < len(short) {
		long, short = short, long
	}
	if len(dst) > schoolbookRun && memory.Overlap(dst, long) {
		buffer, copied, err := memory.Borrow[W](len(long))
		if err != nil {
			return err
		}
		defer buffer.Put()
		copy(copied, long)
		long = copied
	}
	s := slates.Get().(*slate)
	x := withMargins(r, s.short[:], short)
	r.schoolbook.Prepare(x)
	for at := 0; at < len(dst) && !team.Stopped(); at += schoolbookRun {
		run := dst[at:min(at+schoolbookRun, len(dst))]
		first := max(from+at-len(short)+1, 0)
		y := withMargins(r, s.long[:], long[first:min(from+at+len(run), len(long))])
		sums := s.low[:len(run)]
		if kernel.Bits[W]() == 64 {
			sums = memory.Cast[uint64](run)
		}
		if r.schoolbook.HasVectors() {
			r.schoolbook.InVectors(sums, s.low[:], s.high[:], x, y, from+at-first)
		} else {
			r.schoolbook.Coefficients(sums, withoutMargins(x), withoutMargins(y), from+at-first)
		}
		if kernel.Bits[W]() == 32 {
			write(r, run, sums)
		}
	}
	slates.Put(s)
	return nil
}

// withMargins copies x into room, reduced if the sums need that, and returns it with a margin at either end.
func withMargins[W kernel.Word](r *residues, room []uint64, x []W) []uint64 {
	room = room[:len(x)+2*kernel.Margin]
	dst := withoutMargins(room)
	if kernel.Bits[W]() == 64 && !r.schoolbook.HasVectors() {
		copy(dst, memory.Cast[uint64](x))
	} else if values := read(r, x, dst); &values[0] != &dst[0] {
		copy(dst, values)
	}
	return room
}

func withoutMargins(x []uint64) []uint64 { return x[kernel.Margin : len(x)-kernel.Margin] }
