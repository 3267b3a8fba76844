package series

import (
	"math/bits"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/modulo"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// This file is the arithmetic on slices of any length. As in package kernel, the first slice sets the length, and an output may be an input.

// An elementwise is one such operation, as tasks of [kernel.MaxCall] values.
type elementwise[W kernel.Word] struct {
	kernels   *kernel.Field[W]
	op        operation
	dst, x, y []W
	words     []uint64 // the other side of a conversion
	by        kernel.Const
}

// fewToConvert is the most values that are not worth the kernels of a conversion. That buys 8 to 17% at degree 8.
const fewToConvert = 32

type operation int

const (
	adding operation = iota
	subtracting
	scaling
	addingMultiple
	multiplying
	loading
	widening
)

func (e elementwise[W]) Do(_, task int) { e.run(task * kernel.MaxCall) }

func (e *elementwise[W]) run(from int) {
	switch f, dst := e.kernels, e.dst[from:min(from+kernel.MaxCall, len(e.dst))]; e.op {
	case adding:
		f.Plus(dst, e.x[from:], e.y[from:])
	case subtracting:
		f.Minus(dst, e.x[from:], e.y[from:])
	case scaling:
		f.Scale(dst, e.x[from:], e.by)
	case addingMultiple:
		f.MulAdd(dst, dst, e.x[from:], e.by)
	case multiplying:
		f.Product(dst, e.x[from:], e.y[from:])
	case loading:
		if len(dst) <= fewToConvert {
			for i, v := range e.words[from:][:len(dst)] {
				dst[i] = W(f.Reduce(v))
			}
			return
		}
		modulo.Residues(dst, e.words[from:][:len(dst)], f.Q)
	case widening:
		if len(dst) <= fewToConvert {
			for i, v := range dst {
				e.words[from+i] = uint64(v)
			}
			return
		}
		modulo.Widen(e.words[from:][:len(dst)], dst, f.Q)
	}
}

// each runs an operation to its end, even after a request to stop, as the last one of a call must.
func (w *Workspace[W]) each(e *elementwise[W]) {
	if e.kernels = w.Kernels; len(e.dst) <= kernel.MaxCall {
		e.run(0)
		return
	}
	parallel.Each(w.Team.Unstoppable().Limit(len(e.dst)/cost.SharedBlockWords), word.CeilDiv(len(e.dst), kernel.MaxCall), *e)
}

// Add sets dst = x + y.
func (w *Workspace[W]) Add(dst, x, y []W) { w.each(&elementwise[W]{op: adding, dst: dst, x: x, y: y}) }

// Subtract sets dst = x − y.
func (w *Workspace[W]) Subtract(dst, x, y []W) {
	w.each(&elementwise[W]{op: subtracting, dst: dst, x: x, y: y})
}

// Scale sets dst = by·x.
func (w *Workspace[W]) Scale(dst, x []W, by uint64) {
	w.each(&elementwise[W]{op: scaling, dst: dst, x: x, by: w.Kernels.Const(by)})
}

// addMultiple adds by·x to dst.
func (w *Workspace[W]) addMultiple(dst, x []W, by uint64) {
	w.each(&elementwise[W]{op: addingMultiple, dst: dst, x: x, by: w.Kernels.Const(by)})
}

// Product sets dst[i] = x[i]·y[i]/R.
func (w *Workspace[W]) Product(dst, x, y []W) {
	switch {
	case w.Kernels.Q == 2: // the kernels need an odd modulus
		for i := range dst {
			dst[i] = x[i] & y[i]
		}
	case len(dst) <= kernel.MaxCall: // the leaves of a tree make many short calls
		w.Kernels.Product(dst, x, y)
	default:
		w.each(&elementwise[W]{op: multiplying, dst: dst, x: x, y: y})
	}
}

// Coefficient returns coefficient k of x·y, from its definition.
func (w *Workspace[W]) Coefficient(x, y []W, k int) uint64 {
	from, to := max(k-len(y)+1, 0), min(len(x), k+1)
	if from >= to {
		return 0
	}
	x, y = x[from:to], y[k+1-to:][:to-from]
	var low, middle, high, carry uint64
	for i, v := range x {
		hi, lo := uint64(0), uint64(v)*uint64(y[len(y)-1-i])
		if kernel.Bits[W]() == 64 {
			hi, lo = bits.Mul64(uint64(v), uint64(y[len(y)-1-i]))
		}
		low, carry = bits.Add64(low, lo, 0)
		if middle, carry = bits.Add64(middle, hi, carry); kernel.Bits[W]() == 64 {
			high, _ = bits.Add64(high, 0, carry)
		}
	}
	return w.Kernels.ReduceSum(low, middle, high)
}

// MakeMonic divides x, which has no leading zeros, by its leading coefficient. It returns the inverse of that, or 0 if x is empty.
func (w *Workspace[W]) MakeMonic(x []W) (inverse uint64) {
	if len(x) == 0 {
		return 0
	}
	if inverse = w.Kernels.Inv(uint64(x[len(x)-1])); inverse != 1 {
		w.Scale(x, x, inverse)
	}
	return inverse
}

// TrimZeros returns x without its leading zeros.
func TrimZeros[W kernel.Word](x []W) []W {
	for len(x) > 0 && x[len(x)-1] == 0 {
		x = x[:len(x)-1]
	}
	return x
}

// Multiples sets dst[i] = i·step.
func (w *Workspace[W]) Multiples(dst []W, step uint64) {
	dst[0] = 0
	for at := 1; at < len(dst); {
		count := min(at, kernel.MaxCall, len(dst)-at)
		w.Kernels.Offset(dst[at:at+count], dst, w.Kernels.Mul(uint64(at), step))
		at += count
	}
}

// Invert replaces each of x, none of them 0, by its inverse, with three products for each. It
// multiplies the two halves, inverts their product, and multiplies back; the R cancel. It takes len(x) of scratch.
func (w *Workspace[W]) Invert(s memory.Stack, x []W) {
	half := len(x) / 2
	if half == 0 {
		for i, v := range x {
			x[i] = W(w.Kernels.Inv(uint64(v)))
		}
		return
	}
	low, high, both := x[:half], x[len(x)-half:], memory.Take[W](&s, len(x)-half)
	both[len(both)-1] = x[half] // an odd one out
	w.Product(both[:half], low, high)
	w.Invert(s, both)
	if len(x)%2 != 0 {
		x[half] = both[half]
	}
	for at := 0; at < half; at += kernel.MaxCall {
		run := both[at:min(at+kernel.MaxCall, half)]
		w.Product(high[at:][:len(run)], high[at:], run)
		w.Product(run, run, low[at:])
		copy(low[at:], high[at:][:len(run)])
		copy(high[at:], run)
	}
}
