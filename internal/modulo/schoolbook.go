package modulo

import (
	"sync"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// This file is the products that add up their terms one by one. That buys 250% at 2¹⁴ terms by 24.

// Short makes the linear product of operands of up to 64 terms in the capacity of dst, which may overlap them. It
// needs no plan, which buys 330% at 4 terms. It returns false if dst has no room, or where a plan would do better.
func Short[W kernel.Word](dst, a, b []W, q uint64) bool {
	if uint(len(a)-1)|uint(len(b)-1) >= kernel.ShortTerms || len(a)+len(b)-1 > cap(dst) {
		return false
	}
	dst = dst[:len(a)+len(b)-1]
	s, terms := For(q).Schoolbook, len(a)*len(b)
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

// SchoolbookRun is the coefficients that are made from one copy of a stretch of the long operand.
const SchoolbookRun = 512

type schoolbookScratch struct {
	// short and long hold the short operand and a stretch of the long one, between margins.
	short     [cost.TransformTerms + 2*kernel.Margin]uint64
	long      [cost.TransformTerms + SchoolbookRun + 2*kernel.Margin]uint64
	low, high [SchoolbookRun]uint64
}

var schoolbookPool = sync.Pool{New: func() any { return new(schoolbookScratch) }}

// SchoolbookNanos estimates the time for count coefficients of short terms each.
func SchoolbookNanos(r *Modulus, short, count int) float64 {
	terms := float64(short) * float64(count)
	switch {
	case r.Schoolbook.HasQuads():
		return terms * cost.Term16Nanos
	case r.Schoolbook.HasVectors() && r.Q >= kernel.Limit31:
		return terms * cost.Tuned().TopBitTermNanos
	case r.Schoolbook.HasVectors():
		return terms * cost.Term32Nanos
	}
	return terms * cost.Tuned().Term64Nanos
}

// Schoolbook sets dst to the coefficients of a product from the given one on. The short operand has at most
// [cost.TransformTerms] values. dst may overlap the long one only if it is at most one run.
func Schoolbook[W kernel.Word](team parallel.Team, r *Modulus, dst, long, short []W, from int) {
	s := schoolbookPool.Get().(*schoolbookScratch)
	x := withMargins(r, s.short[:], short)
	r.Schoolbook.Prepare(x)
	for at := 0; at < len(dst) && !team.Stopped(); at += SchoolbookRun {
		run := dst[at:min(at+SchoolbookRun, len(dst))]
		first := max(from+at-len(short)+1, 0)
		y := withMargins(r, s.long[:], long[first:min(from+at+len(run), len(long))])
		sums := s.low[:len(run)]
		if kernel.Bits[W]() == 64 {
			sums = memory.Cast[uint64](run)
		}
		if r.Schoolbook.HasVectors() {
			r.Schoolbook.InVectors(sums, s.low[:], s.high[:], x, y, from+at-first)
		} else {
			r.Schoolbook.Coefficients(sums, withoutMargins(x), withoutMargins(y), from+at-first)
		}
		if kernel.Bits[W]() == 32 {
			Convert(r, run, sums)
		}
	}
	schoolbookPool.Put(s)
}

// withMargins copies x into room, reduced if the sums need that, and returns it with a margin at either end.
func withMargins[W kernel.Word](r *Modulus, room []uint64, x []W) []uint64 {
	room = room[:len(x)+2*kernel.Margin]
	dst := withoutMargins(room)
	if kernel.Bits[W]() == 64 && !r.Schoolbook.HasVectors() {
		copy(dst, memory.Cast[uint64](x))
	} else if values := Reduced(r, x, dst); &values[0] != &dst[0] {
		copy(dst, values)
	}
	return room
}

func withoutMargins(x []uint64) []uint64 { return x[kernel.Margin : len(x)-kernel.Margin] }
