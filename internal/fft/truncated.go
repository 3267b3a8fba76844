package fft

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// This file is van der Hoeven's truncated transform. It walks the one path of
// blocks that the truncation cuts, and hands each whole block beside that path
// to a function of the caller's.
type wholeBlock[T kernel.Word] func(x []T, j int)

// butterflies runs or undoes the top layer of block j on its first n columns.
func (w *walker[T]) butterflies(dir direction, x []T, j, n int) {
	whole := n &^ (w.Field.Columns() - 1)
	if whole > 0 {
		w.pass(dir, x, j, 1, 0, whole)
	}
	if whole == n {
		return
	}
	lo, hi, minus2 := x[whole:n], x[len(x)/2+whole:][:n-whole], w.Field.Q-2
	if dir == forward {
		t := w.twiddle(&w.forward, j)
		w.Field.MulAddLazy(lo, lo, hi, w.Field.Const(t))
		w.Field.MulAddLazy(hi, lo, hi, w.Field.Const(w.Field.Mul(t, minus2)))
		return
	}
	w.Field.MulAddLazy(lo, lo, hi, w.Field.Const(1))
	w.Field.MulAddLazy(hi, lo, hi, w.Field.Const(minus2))
	w.Field.ScaleLazy(hi, hi, w.Field.Const(w.twiddle(&w.inverse, j)))
}

// inBursts calls body on short runs of [from, to).
func inBursts[T kernel.Word](from, to int, body func(from, to int)) {
	for ; from < to; from += wordsIn[T](l1Bytes) / 2 {
		body(from, min(from+wordsIn[T](l1Bytes)/2, to))
	}
}

// truncate computes the first n values of block j, whose coefficients from z on
// are zero and need not be stored. Blocks up to the size padded are filled with
// those zeros and handed over whole; larger ones only if z fills them.
func (w *walker[T]) truncate(x []T, j, z, n, padded int, whole wholeBlock[T]) {
	if n == len(x) && (z == n || n <= padded) {
		clear(x[z:])
		whole(x, j)
		return
	}
	half := len(x) / 2
	lo, hi, pairs := x[:half], x[half:], max(z-half, 0)
	z = min(z, half)
	if n <= half {
		t := w.Field.Const(w.twiddle(&w.forward, j))
		inBursts[T](0, pairs, func(a, b int) { w.Field.MulAddLazy(lo[a:b], lo[a:], hi[a:], t) })
		w.truncate(lo, 2*j, z, n, padded, whole)
		return
	}
	w.butterflies(forward, x, j, pairs)
	inBursts[T](pairs, z, func(a, b int) { w.Field.Copy(hi[a:b], lo[a:], 0) })
	w.truncate(lo, 2*j, z, half, padded, whole)
	w.truncate(hi, 2*j+1, z, n-half, padded, whole)
}

// recoverFrom turns the first n values of block j into len(x) times its first n
// coefficients. It needs the other coefficients: x[n:] times tail holds len(x)
// times them, or tail is 0 and they are zero. It overwrites x[n:].
//
// With u = lo + t·hi and v = lo − t·hi the two halves of the next layer, and
// upper case for what is known:
//
//	n ≥ half:  U U U U V V v v  with  lo lo lo lo hi hi HI HI
//	n < half:  U U u u v v v v  with  lo lo LO LO HI HI HI HI
func (w *walker[T]) recoverFrom(x []T, j, n int, tail uint64, whole wholeBlock[T]) {
	if n == len(x) {
		whole(x, j)
		return
	}
	half := len(x) / 2
	lo, hi := x[:half], x[half:]
	t := w.twiddle(&w.forward, j)
	// unfold takes u and hi to lo = (u+v)/2 and v = u − 2t·hi, on some columns.
	unfold := func(from, to int) {
		if tail == 0 {
			inBursts[T](from, to, func(a, b int) { w.Field.CrossButterflyZero(lo[a:b], hi[a:]) })
			return
		}
		minusT := w.Field.Const(w.Field.Neg(w.Field.Mul(t, tail)))
		inBursts[T](from, to, func(a, b int) { w.Field.CrossButterfly(lo[a:b], hi[a:], minusT) })
	}
	if n < half {
		if tail != 0 {
			plusT := w.Field.Const(t)
			inBursts[T](n, half, func(a, b int) { w.Field.MulAddLazy(lo[a:b], lo[a:], hi[a:], plusT) })
		}
		w.recoverFrom(lo, 2*j, n, w.Field.Mul(tail, w.Field.Q/2+1), whole)
	} else {
		whole(lo, 2*j)
	}
	if n <= half {
		unfold(0, n)
		return
	}
	unfold(n-half, half)
	w.recoverFrom(hi, 2*j+1, n-half, 1, whole)
	w.butterflies(inverse, x, j, n-half)
}

// small reports whether block j is below what the leaf kernels take.
func (p *Prime[T]) small(size, j int) bool {
	return size < p.Field.MinTail() || size < max(1<<p.Field.TailLog(), 8)<<p.twistLog && !p.inTable(size, j)
}

// TruncatedWords returns the work space that a truncated transform needs if its
// input and output have at most n > 0 values.
func TruncatedWords(n int) int { return 1 << word.CeilLog2(n) }

// whole runs or undoes all the layers of a block of any size. Forward, the
// results are fully reduced.
func (w *walker[T]) whole(dir direction, x []T, j int) {
	shared := w.team.Size() > 1 && len(x) >= cost.SharedBlockWords
	switch half := len(x) / 2; {
	case half == 0:
		if dir == forward {
			w.Field.ScaleAndReduce(x, x, w.Field.Const(1))
		}
	case w.small(len(x), j) && dir == forward:
		w.butterflies(dir, x, j, half)
		w.whole(dir, x[:half], 2*j)
		w.whole(dir, x[half:], 2*j+1)
	case w.small(len(x), j):
		w.whole(dir, x[:half], 2*j)
		w.whole(dir, x[half:], 2*j+1)
		w.butterflies(dir, x, j, half)
	case shared && dir == forward:
		w.forwardShared(w.team, x, nil, j)
	case shared:
		w.inverseShared(w.team, x, nil, j, nil)
	case dir == forward:
		w.transform(kernel.Reversed, x, j)
	default:
		w.untransform(x, nil, j)
	}
}

// ForwardTruncated sets dst to the first len(dst) values of the transform of
// src, padded with zeros, as block j of the size of work. Neither is empty, and they may overlap.
func (p *Prime[T]) ForwardTruncated(team parallel.Team, dst, src, work []T, j int) {
	w := p.walker(team)
	defer w.release()
	inBursts[T](0, len(src), func(a, b int) { p.Field.Load(work[a:b], src[a:]) })
	w.truncate(work, j, len(src), len(dst), wordsIn[T](l1Bytes), func(x []T, j int) { w.whole(forward, x, j) })
	copy(dst, work)
}

// InverseTruncated sets dst to the len(src) coefficients that ForwardTruncated
// turns into src.
func (p *Prime[T]) InverseTruncated(team parallel.Team, dst, src, work []T, j int) {
	w := p.walker(team)
	defer w.release()
	inBursts[T](0, len(src), func(a, b int) { p.Field.Load(work[a:b], src[a:]) })
	w.recoverFrom(work, j, len(src), 0, func(x []T, j int) { w.whole(inverse, x, j) })
	scale := p.unscale(1, log2(len(work)))
	inBursts[T](0, len(src), func(a, b int) { p.Field.ScaleAndReduce(dst[a:b], work[a:], scale) })
}
