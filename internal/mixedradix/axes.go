package mixedradix

import (
	"cmp"
	"slices"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/word"
)

// Axes is the DFT along all the axes of a small array, each of whose points is a row of a tile in L1.
// It takes the rows in one order and leaves them in another, and so each step is one call, in place. It is immutable.
//
// By the Chinese remainder theorem an axis splits into one for each of its prime powers, with no twiddles between
// them. Along each, the steps are those of a [Stockham], but its blocks stay in the order of their reversed digits.
type Axes struct {
	field *kernel.Field[uint64]
	// Row i of a tile is point Inputs[i] of the array, numbered with the last axis varying fastest. After
	// the transform it has the output that belongs at row Outputs[i] of a tile.
	Inputs, Outputs []int
	steps           []radixStep // done counts the blocks of all axes
}

// NewAxes returns the DFT for the given lengths, and the roots of unity that root gives for each order.
func NewAxes(f *kernel.Field[uint64], lengths []int, root func(order int) uint64) *Axes {
	// An axis is a prime power in a length whose points are step apart.
	type axis struct {
		word.PrimePower
		length, step int
	}
	var axes []axis
	points := 1
	for _, n := range slices.Backward(lengths) {
		for _, power := range word.Factor(uint64(n)) {
			axes = append(axes, axis{power, n, points})
		}
		points *= n
	}
	// Rows get shorter with each step. A radix above 7 needs long ones, and of the others the smallest suffers most.
	rank := func(x axis) int {
		if kernel.IsDense(int(x.Prime)) {
			return -int(x.Prime)
		}
		return slices.Min(radicesOf(int(x.Value())))
	}
	slices.SortStableFunc(axes, func(x, y axis) int { return cmp.Or(cmp.Compare(rank(x), rank(y)), cmp.Compare(x.Exp, y.Exp)) })
	a := &Axes{field: f, Inputs: []int{0}, Outputs: []int{0}}
	for _, x := range axes {
		size := int(x.Value())
		a.Inputs = eachPair(a.Inputs, size, func(point, i int) int {
			coordinate := point / x.step % x.length
			return point + ((coordinate+i*(x.length/size))%x.length-coordinate)*x.step
		})
		a.addAxis(size, points/len(a.Inputs), root(size))
	}
	return a
}

// addAxis adds the steps of an axis of length n, whose points are inner rows apart.
func (a *Axes) addAxis(n, inner int, root uint64) {
	f, outer, frequencies := a.field, len(a.Outputs), []int{0}
	for _, r := range radicesOf(n) {
		done := len(frequencies)
		step := newStep(f, n, root, done, r)
		step.done, step.rest = outer*done, step.rest*inner
		if done > 1 {
			twiddles := make([]kernel.Const, done*(r-1))
			for block, frequency := range frequencies {
				makeTwiddles(f, twiddles[block*(r-1):][:r-1], &step, frequency)
			}
			step.twiddles = slices.Repeat(twiddles, outer)
		}
		a.addStep(step)
		frequencies = eachPair(frequencies, r, func(frequency, k int) int { return frequency + k*done })
	}
	a.Outputs = eachPair(a.Outputs, n, func(row, i int) int { return row*n + frequencies[i] })
}

// addStep appends a step, or merges it with the last if both are axes of length 2, which buys 7% on the indices near 10⁶.
func (a *Axes) addStep(step radixStep) {
	isAxisOfTwo := func(s *radixStep) bool { return s.radix == 2 && s.twiddles == nil }
	if n := len(a.steps); n > 0 && isAxisOfTwo(&a.steps[n-1]) && isAxisOfTwo(&step) {
		last := &a.steps[n-1]
		last.radix, last.rest, last.constants, last.hadamard = 4, step.rest, a.field.RadixConstants(4, 1), true
		return
	}
	a.steps = append(a.steps, step)
}

// eachPair returns combine of each x with each i below n.
func eachPair(xs []int, n int, combine func(x, i int) int) []int {
	pairs := make([]int, 0, len(xs)*n)
	for _, x := range xs {
		for i := range n {
			pairs = append(pairs, combine(x, i))
		}
	}
	return pairs
}

// Transform transforms a tile in [0, 4Q) or ±8Q, whose rows are complete cache lines, and returns the tile or spare.
// Meanwhile it prefetches the given number of lines.
func (a *Axes) Transform(tile, spare []uint64, prefetcher *kernel.Prefetcher, lines int) []uint64 {
	return a.TransformTo(nil, 0, tile, spare, prefetcher, lines)
}

// TransformTo is [Axes.Transform] with a last step that writes to out, unless that is nil, in rows a stride apart.
// An array of one point has no step.
func (a *Axes) TransformTo(out []uint64, stride int, tile, spare []uint64, prefetcher *kernel.Prefetcher, lines int) []uint64 {
	width, linesEach := len(tile)/len(a.Inputs), word.CeilDiv(lines, max(len(a.steps), 1))
	var call kernel.Step
	for i := range a.steps {
		step, dst := &a.steps[i], tile
		step.onRows(&call, step.rest*width)
		call.OutStride = call.Width
		switch {
		case out != nil && i == len(a.steps)-1:
			dst, call.OutStride = out, stride
		case kernel.IsDense(step.radix):
			dst, spare = spare[:len(tile)], tile
		}
		call.OutStep = step.radix * call.OutStride
		a.field.Prefetch(prefetcher, linesEach)
		a.field.Step(dst, tile, &call)
		tile = dst
	}
	return tile
}
