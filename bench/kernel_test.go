package bench

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/reference"
)

// inL1 is the words that the kernels run on.
const inL1 = 2048

func measureKernel(b *testing.B, name string, units float64, unit string, run func()) {
	b.Run("kernel="+name, func(b *testing.B) {
		measure(b, units, unit, func() error {
			run()
			return nil
		})
	})
}

func BenchmarkButterflies(b *testing.B) {
	eachField(b, butterflies[uint64])
	eachField32(b, butterflies[uint32])
}

func butterflies[T kernel.Word](b *testing.B, q uint64) {
	f, x, table := kernel.NewField[T](q), memory.Huge[T](inL1), kernel.Groups(memory.Huge[uint64](inL1))
	for j, w := range reference.Random(1, inL1/2, q) {
		f.Set(table, j, f.Const(w))
	}
	run := func(name string, layers float64, do func()) {
		f.ToLazy(x, randomWords[T](inL1, q), 0)
		measureKernel(b, name, inL1/2*layers, "butterfly", do)
	}
	for layers := 1; layers <= f.Layers(); layers++ {
		pass := &kernel.Pass{Layers: layers, Stride: inL1 >> layers, Width: inL1 >> layers, Blocks: 1, J: 1}
		run(fmt.Sprint("forward", 1<<layers), float64(layers), func() { f.Forward(x, pass, table) })
		run(fmt.Sprint("inverse", 1<<layers), float64(layers), func() { f.Inverse(x, pass, table) })
	}
	run("forwardTail", float64(f.TailLog()), func() { f.ForwardTail(kernel.Reversed, x, 0, 0, table) })
	run("inverseTail", float64(f.TailLog()), func() { f.InverseTail(x, 0, 0, table) })

	// The time of a step does not depend on its root.
	for _, radix := range kernel.Radices {
		width := inL1 / 2 / radix &^ 15
		step := &kernel.Step{Radix: radix, Blocks: 1, Width: width, InStride: width, OutStride: width, Constants: f.RadixConstants(radix, 3)}
		step.Twiddles = slices.Repeat([]kernel.Const{f.Const(3)}, radix-1)
		run(fmt.Sprint("radix", radix), math.Log2(float64(radix))*float64(radix*width)/inL1, func() { f.Step(x[inL1/2:], x, step) })
	}

	if top := f.NewFusedTop([kernel.FusedRows]uint64{1, 2, 3, 4, 5, 6, 7, 8}, [kernel.FusedRows]uint64{1, 2, 3, 4, 5, 6, 7, 8}); top != nil {
		const rows, width = 13, inL1 / 16
		run("fusedForward", 4*rows/16.0, func() { top.Forward(x, x, x[(kernel.FusedInputs(rows)-1)*width:], rows, width, width) })
		run("fusedInverse", 3*rows/16.0, func() { top.Inverse(x, rows, width, width) })
	}

	powers := new([16]T)
	f.ToLazy(x, randomWords[T](inL1, q), 0)
	measureKernel(b, "twist", inL1, "value", func() { f.Twist(x, 3, powers) })
	words := randomWords[T](inL1, q)
	measureKernel(b, "loadWords", inL1, "value", func() { f.LoadWords(x, words) })
	measureKernel(b, "pointwise", inL1, "value", func() { f.Pointwise(x, x, x) })
	measureKernel(b, "squareOfTails", inL1, "value", func() {
		f.ForwardTail(kernel.ScrambledReduced, x, 0, 0, table)
		f.MultiplyTails(x, x, 0, 0, table, table)
	})
}

func ringKernels[T kernel.Word](b *testing.B, q uint64) {
	const n = inL1 / 2
	r, x, y := kernel.NewRing[T](q), memory.Cast[T](memory.Huge[uint64](n))[:n], memory.Cast[T](memory.Huge[uint64](n))[:n]
	r.Geometric(x, 1, 3)
	r.Geometric(y, 1, 5)
	w := r.Const(7)
	measureKernel(b, "halves", n, "value", func() { r.Halves(x, y, w) })
	measureKernel(b, "total", n, "value", func() { r.Total(x, y) })
	measureKernel(b, "plus", n, "value", func() { r.Plus(x, x, y) })
	measureKernel(b, "scale", n, "value", func() { r.Scale(x, x, w) })
	measureKernel(b, "mulAdd", n, "value", func() { r.MulAdd(x, x, y, w) })
	measureKernel(b, "product", n, "value", func() { r.Product(x, x, y) })
	for _, log := range []int{20, 30} {
		powers := kernel.NewPowers(r, 1, 3, 1<<log)
		for i, e := range reference.Random(1, n, 1<<log) {
			y[i] = T(e)
		}
		measureKernel(b, fmt.Sprint("powers", log), n, "value", func() { powers.At(x, y) })
	}
}

func BenchmarkSlices(b *testing.B) { eachField(b, ringKernels[uint64]) }

func BenchmarkSlices32(b *testing.B) {
	eachBackend(b, func(b *testing.B) {
		const q = 4294967291
		ringKernels[uint32](b, q)
		r, x := kernel.NewRing32(q), memory.Cast[uint32](memory.Huge[uint64](inL1/2))
		r.Geometric(x, 1, 3)
		measureKernel(b, "countZeros", inL1, "value", func() { r.CountZeros(x) })
	})
}
