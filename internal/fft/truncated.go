package fft

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
)

// This file is van der Hoeven's truncated Fourier transform (TFT), which has only the first n values of a block.
// Block j is f = lo + x^half·hi. With t = w[j], its top layer makes blocks 2j and 2j+1:
//
//	u = lo + t·hi,   v = lo − t·hi.
//
// The TFT follows the one path of blocks that the truncation cuts, and hands each block beside that path to a BlockFunc.

// A BlockFunc runs or undoes the layers of block j, which is not truncated. In a product it does only the layers above
// the blocks of [Shape.block], which may be none; the "values" are then the coefficients of those blocks.
type BlockFunc[T kernel.Word] func(x []T, j int)

// butterflies runs or undoes the top layer of block j on its first n columns.
func (w *traversal[T]) butterflies(dir Direction, x []T, j, n int) {
	f, done := w.Field, n&^(w.Field.Columns()-1)
	if done > 0 {
		w.pass(dir, x, j, 1, 0, done)
	}
	if done == n {
		return
	}
	lo, hi, minus2 := x[done:n], x[len(x)/2+done:][:n-done], f.Q-2
	if dir == Forward {
		t := w.twiddle(&w.forward, j)
		f.MulAddLazy(lo, lo, hi, f.Const(t))                // lo′ = lo + t·hi
		f.MulAddLazy(hi, lo, hi, f.Const(f.Mul(t, minus2))) // hi′ = lo′ − 2t·hi
		return
	}
	f.MulAddLazy(lo, lo, hi, f.Const(1))                   // lo′ = lo + hi
	f.MulAddLazy(hi, lo, hi, f.Const(minus2))              // hi′ = lo′ − 2·hi
	f.ScaleLazy(hi, hi, f.Const(w.twiddle(&w.inverse, j))) // hi″ = hi′/t
}

// inRuns calls body on runs of [from, to) that stay in L1.
func inRuns[T kernel.Word](from, to int, body func(from, to int)) {
	for ; from < to; from += wordsIn[T](l1Bytes) / 2 {
		body(from, min(from+wordsIn[T](l1Bytes)/2, to))
	}
}

// forwardTFT computes the first n values of block j, whose coefficients from z on are zero and need not be stored. A block up
// to the size padded is filled with those zeros and goes to untruncated; a larger one only if z fills it.
func (w *traversal[T]) forwardTFT(x []T, j, z, n, padded int, untruncated BlockFunc[T]) {
	if n == len(x) && (z == n || n <= padded) {
		clear(x[z:])
		untruncated(x, j)
		return
	}
	half := len(x) / 2
	lo, hi, pairs := x[:half], x[half:], max(z-half, 0)
	z = min(z, half)
	if n <= half {
		t := w.Field.Const(w.twiddle(&w.forward, j))
		inRuns[T](0, pairs, func(a, b int) { w.Field.MulAddLazy(lo[a:b], lo[a:], hi[a:], t) }) // u = lo + t·hi
		w.forwardTFT(lo, 2*j, z, n, padded, untruncated)
		return
	}
	w.butterflies(Forward, x, j, pairs)
	inRuns[T](pairs, z, func(a, b int) { w.Field.Copy(hi[a:b], lo[a:], 0) }) // u = v = lo, as hi = 0
	w.forwardTFT(lo, 2*j, z, half, padded, untruncated)
	w.forwardTFT(hi, 2*j+1, z, n-half, padded, untruncated)
}

// inverseTFT recovers the first n coefficients of block j, f, from its first n values and its other coefficients.
// With L = len(x), and all of x in [0, 2Q) or ±1.75Q, the invariant is
//
//	          x[i] for i < n    x[i] for i ≥ n
//	before    value i           knownScale·x[i] = L·f[i]; if knownScale is 0, f[i] = 0 and x[i] is not read
//	after     L·f[i]            overwritten
//
// Callers pass 0 for knownScale. The recursion halves it, to spare a pass that would halve the known coefficients.
//
// In each column, any two of lo, hi, u and v give the others. So each case completes the invariant for one half, recurses
// there, and comes back up. Below, x is drawn after each step: y is a value; l, h, u and v are coefficients of lo, hi, u
// and v; and · is of no more use.
//
//	n < L/2   y y y l │ h h h h                      n ≥ L/2   y y y y │ y h h h
//	1.        y y y u │ h h h h   u = lo + t·hi      4.        u u u u │ y h h h   untruncated inverse of u
//	2.        u u u · │ h h h h   recursion on u     5.        u l l l │ y v v v   lo = u − t·hi,  v = u − 2t·hi
//	3.        l l l · │ · · · ·   lo = u − t·hi      6.        u l l l │ v · · ·   recursion on v
//	                                                 7.        l l l l │ h · · ·   lo = (u+v)/2,  hi = (u−v)/2t
//
// The halves come back as L/2 times u and v, so the steps need no division by 2 to leave L times lo and hi.
func (w *traversal[T]) inverseTFT(x []T, j, n int, knownScale uint64, untruncated BlockFunc[T]) {
	if n == len(x) {
		untruncated(x, j)
		return
	}
	half := len(x) / 2
	lo, hi, t := x[:half], x[half:], w.twiddle(&w.forward, j)
	// cross makes L·lo and (L/2)·v from (L/2)·u and the known hi, on columns [from, to):
	// lo′ = 2·lo − t·knownScale·hi, hi′ = lo − t·knownScale·hi.
	cross := func(from, to int) {
		if knownScale == 0 {
			inRuns[T](from, to, func(a, b int) { w.Field.CrossButterflyZero(lo[a:b], hi[a:]) })
			return
		}
		minusT := w.Field.Const(w.Field.Neg(w.Field.Mul(t, knownScale)))
		inRuns[T](from, to, func(a, b int) { w.Field.CrossButterfly(lo[a:b], hi[a:], minusT) })
	}
	if n < half {
		if knownScale != 0 {
			plusT := w.Field.Const(t)
			inRuns[T](n, half, func(a, b int) { w.Field.MulAddLazy(lo[a:b], lo[a:], hi[a:], plusT) }) // 1
		}
		w.inverseTFT(lo, 2*j, n, w.Field.Mul(knownScale, w.Field.Q/2+1), untruncated) // 2, with knownScale/2
		cross(0, n)                                                                   // 3
		return
	}
	untruncated(lo, 2*j) // 4
	cross(n-half, half)  // 5
	if n > half {
		w.inverseTFT(hi, 2*j+1, n-half, 1, untruncated) // 6
		w.butterflies(Inverse, x, j, n-half)            // 7
	}
}

// ForwardTruncated sets dst to the first len(dst) values of the transform of src, padded with zeros, as block j of the size of work.
// Neither is empty, and they may overlap. work lies apart from both, or else is dst and does not overlap src partly.
//
// For an interleaved batch, whose values are rows, the caller gives the function for whole blocks. For one transform that is nil.
func (p *Prime[T]) ForwardTruncated(team parallel.Team, dst, src, work []T, j int, untruncated BlockFunc[T]) {
	w := p.newTraversal(team)
	defer w.release()
	if untruncated == nil {
		untruncated = func(x []T, j int) { w.allLayers(Forward, x, j) }
	}
	inRuns[T](0, len(src), func(a, b int) { p.Field.Load(work[a:b], src[a:]) })
	w.forwardTFT(work, j, len(src), len(dst), wordsIn[T](l1Bytes), untruncated)
	if &dst[0] != &work[0] {
		copy(dst, work)
	}
}

// InverseTruncated sets dst to the len(src) coefficients that [Prime.ForwardTruncated] turns into src. work has 2^log values or rows.
func (p *Prime[T]) InverseTruncated(team parallel.Team, dst, src, work []T, j, log int, untruncated BlockFunc[T]) {
	w := p.newTraversal(team)
	defer w.release()
	if untruncated == nil {
		untruncated = func(x []T, j int) { w.allLayers(Inverse, x, j) }
	}
	inRuns[T](0, len(src), func(a, b int) { p.Field.Load(work[a:b], src[a:]) })
	w.inverseTFT(work, j, len(src), 0, untruncated)
	scale := p.Field.Const(p.inversePowerOfTwo(log))
	inRuns[T](0, len(src), func(a, b int) { p.Field.ScaleAndReduce(dst[a:b], work[a:], scale) })
}
