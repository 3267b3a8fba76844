package poly

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
)

// A field is Z/qZ on slices of any length, in words of type W. As in package kernel, the
// first slice sets the length, and an output may be an input.
type field[W kernel.Word] struct {
	kernels *kernel.Field[W]
	R       uint64 // Montgomery's, by which product divides; 1 for q = 2
}

func newField[W kernel.Word](q uint64) *field[W] {
	f := &field[W]{kernels: kernel.NewField[W](q), R: 1}
	if q != 2 {
		f.R = f.kernels.R
	}
	return f
}

func runAt[W kernel.Word](x []W, at int) []W { return x[at:min(at+kernel.MaxCall, len(x))] }

func (f *field[W]) add(dst, x, y []W) {
	for at := 0; at < len(dst); at += kernel.MaxCall {
		f.kernels.Plus(runAt(dst, at), x[at:], y[at:])
	}
}

func (f *field[W]) subtract(dst, x, y []W) {
	for at := 0; at < len(dst); at += kernel.MaxCall {
		f.kernels.Minus(runAt(dst, at), x[at:], y[at:])
	}
}

func (f *field[W]) scale(dst, x []W, by uint64) {
	w := f.kernels.Const(by)
	for at := 0; at < len(dst); at += kernel.MaxCall {
		f.kernels.Scale(runAt(dst, at), x[at:], w)
	}
}

// product sets dst[i] = x[i]·y[i]/R.
func (f *field[W]) product(dst, x, y []W) {
	if f.kernels.Q == 2 { // the kernels need an odd modulus
		for i := range dst {
			dst[i] = x[i] & y[i]
		}
		return
	}
	for at := 0; at < len(dst); at += kernel.MaxCall {
		f.kernels.Product(runAt(dst, at), x[at:], y[at:])
	}
}

// multiples sets dst[i] = i·step.
func (f *field[W]) multiples(dst []W, step uint64) {
	dst[0] = 0
	for at := 1; at < len(dst); {
		count := min(at, kernel.MaxCall, len(dst)-at)
		f.kernels.Offset(dst[at:at+count], dst, f.kernels.Mul(uint64(at), step))
		at += count
	}
}

// invert replaces each of x, none of them 0, by its inverse, with three products for each. It
// multiplies the two halves, inverts their product, and multiplies back; the R cancel. It takes len(x) of scratch.
func (f *field[W]) invert(s memory.Stack, x []W) {
	half := len(x) / 2
	if half == 0 {
		for i, v := range x {
			x[i] = W(f.kernels.Inv(uint64(v)))
		}
		return
	}
	low, high, both := x[:half], x[len(x)-half:], memory.Take[W](&s, len(x)-half)
	both[len(both)-1] = x[half] // an odd one out
	f.product(both[:half], low, high)
	f.invert(s, both)
	if len(x)%2 != 0 {
		x[half] = both[half]
	}
	for at := 0; at < half; at += kernel.MaxCall {
		run := runAt(both[:half], at)
		f.product(high[at:][:len(run)], high[at:], run)
		f.product(run, run, low[at:])
		copy(low[at:], high[at:][:len(run)])
		copy(high[at:], run)
	}
}
