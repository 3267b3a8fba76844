package convolve

import (
	"math/bits"
	"sync"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// This file is the products that add up their terms one by one.

// IsTiny reports whether [Tiny] takes operands of the given lengths.
func IsTiny(lenA, lenB int) bool {
	return uint(lenA-1) < cost.TinyTerms && uint(lenB-1) < cost.TinyTerms && lenA*lenB <= cost.TinyTerms
}

// Tiny sets dst to the linear product of two very short operands, modulo any modulus from 2 on.
// It prepares nothing, and dst may overlap them.
func Tiny[W kernel.Word](dst, a, b []W, modulus uint64) {
	var result [cost.TinyTerms]W
	for t := range dst {
		var low, middle, high, carry uint64
		for i := max(t-len(b)+1, 0); i < min(t+1, len(a)); i++ {
			hi, lo := bits.Mul64(uint64(a[i]), uint64(b[t-i]))
			low, carry = bits.Add64(low, lo, 0)
			middle, carry = bits.Add64(middle, hi, carry)
			high += carry
		}
		if high != 0 || middle >= modulus {
			middle = bits.Rem64(high, middle, modulus)
		}
		_, low = bits.Div64(middle, low, modulus)
		result[t] = W(low)
	}
	copy(dst, result[:])
}

const (
	// sumsAtOnce is the coefficients that a kernel adds up together, at most.
	sumsAtOnce = 16
	// schoolbookRun is the coefficients that are made from one copy of a stretch of the long operand.
	schoolbookRun = 512
)

// A slate is the scratch of a schoolbook product.
type slate struct {
	short [cost.TransformTerms]uint64
	// long is a stretch of the long operand, with zeros beyond its ends.
	long      [cost.TransformTerms + schoolbookRun + sumsAtOnce]uint64
	low, high [schoolbookRun]uint64
	sums      [2][3]uint64
}

var slates = sync.Pool{New: func() any { return new(slate) }}

func (r *residues) hasVectorSums() bool { return r.ring32 != nil && r.backend >= kernel.AVX2 }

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
	x := s.short[:len(short)]
	copyResidues(r, x, short)
	for at := 0; at < len(dst) && !team.Stopped(); at += schoolbookRun {
		run := dst[at:min(at+schoolbookRun, len(dst))]
		// y[k] is value start+k of the long operand. Those in [first, end) exist.
		start, y := from+at-len(x)+1, s.long[:len(x)+len(run)+sumsAtOnce-1]
		first, end := max(-start, 0), min(len(long)-start, len(y))
		clear(y[max(first-sumsAtOnce, 0):first])
		copyResidues(r, y[first:end], long[start+first:start+end])
		clear(y[end:min(end+sumsAtOnce, len(y))])
		if r.hasVectorSums() {
			sumInVectors(r, s, run, x, y, first, end)
		} else {
			sumInWords(r, s, run, x, y, first, end)
		}
	}
	slates.Put(s)
	return nil
}

// copyResidues sets dst to x, reduced if the sums need that.
func copyResidues[W kernel.Word](r *residues, dst []uint64, x []W) {
	if kernel.Bits[W]() == 64 && !r.hasVectorSums() {
		copy(dst, memory.Cast[uint64](x))
	} else if values := read(r, x, dst); &values[0] != &dst[0] {
		copy(dst, values)
	}
}

// termsOf returns the stretches of x and y that meet in so many coefficients from k on, given where y has values.
func termsOf(x, y []uint64, k, count, first, end int) (xs, ys []uint64) {
	last := len(x) - 1 // x[i] meets y[last−i+k]
	lo, hi := max(last+k-end+1, 0), min(last+k+count-first, len(x))
	return x[lo:hi], y[len(x)-hi+k:]
}

func sumInVectors[W kernel.Word](r *residues, s *slate, dst []W, x, y []uint64, first, end int) {
	for k := 0; k < len(dst); k += sumsAtOnce {
		xs, ys := termsOf(x, y, k, sumsAtOnce, first, end)
		r.backend.Sums32((*[sumsAtOnce]uint64)(s.low[k:]), (*[sumsAtOnce]uint64)(s.high[k:]), xs, ys, r.burst)
	}
	if kernel.Bits[W]() == 64 {
		r.field.Combine(memory.Cast[uint64](dst), s.low[:], s.high[:], r.one, r.two32)
		return
	}
	r.field.Combine(s.low[:len(dst)], s.low[:], s.high[:], r.one, r.two32)
	write(r, dst, s.low[:])
}

func sumInWords[W kernel.Word](r *residues, s *slate, dst []W, x, y []uint64, first, end int) {
	for k := 0; k < len(dst); k += len(s.sums) {
		xs, ys := termsOf(x, y, k, len(s.sums), first, end)
		r.backend.Sums64(&s.sums, xs, ys)
		for i := range min(len(s.sums), len(dst)-k) {
			sum := &s.sums[i]
			dst[k+i] = W(r.reduceSum(sum[0], sum[1], sum[2]))
		}
	}
}
