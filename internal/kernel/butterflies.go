package kernel

// This file is the methods of a Field that run layers of butterflies.

// A Pass is some layers of butterflies on consecutive blocks J, J+1, …. Each
// block is 2^Layers rows, Stride words apart, of which the first Width words
// take part. Width and Blocks are positive.
type Pass struct{ Layers, Stride, Width, Blocks, J int }

func (f *Field[T]) check(s *Pass, words int, table []Group) {
	if (s.Blocks<<s.Layers-1)*s.Stride+s.Width > words {
		panic("kernel: a pass beyond its words")
	}
	f.checkTable(table, (s.J+s.Blocks)<<(s.Layers-1))
}

func (f *Field[T]) checkTable(table []Group, entries int) {
	if entries > len(table)*f.perGroup() {
		panic("kernel: a short twiddle table")
	}
}

// Forward runs a pass of butterflies (a, b) → (a + w·b, a − w·b). Inputs and outputs are in [0, 4Q) or ±2Q.
func (f *Field[T]) Forward(x []T, s *Pass, table []Group) {
	f.check(s, len(x), table)
	f.k.forward[s.Layers](x, s.Stride, s.Width, s.Blocks, s.J, table, f.p)
}

// Inverse runs a pass of butterflies (a, b) → (a + b, w·(a − b)), from its last layer up.
// Inputs and outputs are in [0, 2Q) or ±1.75Q.
func (f *Field[T]) Inverse(x []T, s *Pass, table []Group) {
	f.check(s, len(x), table)
	f.k.inverse[s.Layers](x, s.Stride, s.Width, s.Blocks, s.J, table, f.p)
}

// ForwardBottom is [Field.Forward] for the last layers of an interleaved batch. Its width is any multiple
// of the lanes, and its results are in [0, Q).
func (f *Field[T]) ForwardBottom(x []T, s *Pass, table []Group) {
	if bottom := f.k.forwardBottom[s.Layers]; bottom != nil {
		f.check(s, len(x), table)
		bottom(x, s.Stride, s.Width, s.Blocks, s.J, table, f.p)
		return
	}
	f.Forward(x, s, table)
	rows, width := s.Blocks<<s.Layers, s.Width
	if width == s.Stride {
		rows, width = 1, rows*width
	}
	for row := range rows {
		run := x[row*s.Stride:][:width]
		f.ReduceLazy(run, run)
	}
}

// InverseBottom is [Field.Inverse] for a width that is any multiple of the lanes.
func (f *Field[T]) InverseBottom(x []T, s *Pass, table []Group) {
	if s.Width&(f.k.columns-1) == 0 {
		f.Inverse(x, s, table)
		return
	}
	f.check(s, len(x), table)
	f.k.inverseBottom[s.Layers](x, s.Stride, s.Width, s.Blocks, s.J, table, f.p)
}

// First runs a forward pass on one block, J = 0 or 1, from [0, Q) in src to [0, 4Q) or ±2Q in dst, which may be src.
// src may hold any words: First stops early at one that is not reduced, and returns the number of columns done.
func (f *Field[T]) First(dst, src []T, s *Pass, table []Group) int {
	f.check(s, min(len(dst), len(src)), table)
	return f.k.first[s.Layers][s.J](dst, src, s.Stride, s.Width, table, f.p)
}

// FirstOfHalf runs the top two layers of block 0, whose upper two rows are zero, from any words in the two rows of src
// to ±2Q in dst, which may begin at src. It needs [Field.LoadsWords]. Its portable version is LoadWords and then Forward.
func (f *Field[T]) FirstOfHalf(dst, src []T, stride, width int, table []Group) {
	f.check(&Pass{Layers: 2, Stride: stride, Width: width, Blocks: 1}, len(dst), table)
	f.k.firstOfHalf(dst, src[:stride+width], stride, width, table, f.p)
}

// A Scaling is a multiplier, and its product with the twiddle of the top layer of a block.
type Scaling struct{ OfSum, OfDifference Const }

// Last runs an inverse pass on one block and scales the results, from [0, 2Q) or ±1.75Q in x to [0, Q) in dst.
// It may overwrite x, and dst may be x.
func (f *Field[T]) Last(dst, x []T, s *Pass, table []Group, by *Scaling) {
	f.check(s, min(len(dst), len(x)), table)
	if last := f.k.last[s.Layers]; last != nil {
		last(dst, x, s.Stride, s.Width, s.J, table, by.OfSum, by.OfDifference, f.p)
		return
	}
	f.Inverse(x, s, table)
	for row := range 1 << s.Layers {
		f.ScaleAndReduce(dst[row*s.Stride:][:s.Width], x[row*s.Stride:], by.OfSum)
	}
}

// An Order is an arrangement of the values of a transform.
type Order int

// The orders.
const (
	// Scrambled is the back end's own, and serves for [Field.MultiplyTails]. It may
	// leave out the last two layers, whose blocks are then multiplied as polynomials.
	Scrambled Order = iota
	// Reversed is bit-reversed order, as the blocks define it.
	Reversed
	// ScrambledReduced is Scrambled, with the values reduced as the second operand of a product needs them.
	ScrambledReduced
)

// MinTail divides the length and the offset, j·2^TailLog, in every call of a tail.
func (f *Field[T]) MinTail() int { return 1 << f.k.tailLog * f.k.blocks }

// MinTail is [Field.MinTail] in a set of this machine.
func MinTail[T Word](s Set) int { return 1 << kernelsOf[T](s).tailLog * kernelsOf[T](s).blocks }

func (f *Field[T]) checkTail(words, j int, table []Group) {
	if words == 0 || (words|j<<f.k.tailLog)&(f.MinTail()-1) != 0 {
		panic("kernel: a tail of partial blocks")
	}
	f.checkTable(table, (j<<f.k.tailLog+words)/2)
}

// isDouble reports whether a call of a tail can take twice the blocks in an iteration.
func (f *Field[T]) isDouble(words, j int) bool { return (words|j<<f.k.tailLog)&f.MinTail() == 0 }

// tails checks a call of a tail, and returns the kernels for it.
func (f *Field[T]) tails(order Order, words, j int, table []Group) (forward, inverse tailKernel[T]) {
	f.checkTail(words, j, table)
	if order == ScrambledReduced && f.k.productTail == nil {
		order = Scrambled
	}
	if k := f.k; k.forwardDoubleTail[order] != nil && f.isDouble(words, j) {
		return k.forwardDoubleTail[order], k.inverseDoubleTail[order]
	}
	return f.k.forwardTail[order], f.k.inverseTail[order]
}

// ForwardTail runs all the layers of blocks j, j+1, … of 2^TailLog values, from [0, 4Q) or ±2Q to:
//
//	Reversed           [0, Q)
//	Scrambled          [0, 4Q) or ±5.98Q
//	ScrambledReduced   [0, 4Q) or ±0.501Q
//
// Scrambled values of either kind are only for [Field.MultiplyTails]: some sets rely on smaller bounds of their own.
// Meanwhile it prefetches the memory that lies ahead words further on, which need not exist.
func (f *Field[T]) ForwardTail(order Order, x []T, j, ahead int, table []Group) {
	forward, _ := f.tails(order, len(x), j, table)
	forward(x, j, ahead, table, f.p)
}

// InverseTail runs all the inverse layers of blocks j, j+1, … of 2^TailLog values in Reversed order.
// Inputs and outputs are in [0, 2Q) or ±1.75Q.
func (f *Field[T]) InverseTail(x []T, j, ahead int, table []Group) {
	_, inverse := f.tails(Reversed, len(x), j, table)
	inverse(x, j, ahead, table, f.p)
}

// MultiplyTails sets x to the inverse tail of x·y/R, in [0, 2Q) or ±1.75Q. Both operands are as [Field.ForwardTail]
// left them for this j: y ScrambledReduced, in [0, 4Q) or ±0.501Q, and x Scrambled, in [0, 4Q) or ±5.98Q, or y itself.
// Given the ahead of a Scrambled ForwardTail, it prefetches the lines which that call skipped.
func (f *Field[T]) MultiplyTails(x, y []T, j, ahead int, forward, inverse []Group) {
	y = y[:len(x)]
	switch k := f.k; {
	case k.productTail != nil:
		f.checkTail(len(x), j, inverse)
		tail := k.productTail
		if k.productDoubleTail != nil && f.isDouble(len(x), j) {
			tail = k.productDoubleTail
		}
		tail(x, y, j, ahead, inverse, f.p)
		return
	case k.mulBlocksOf4 != nil:
		f.checkTail(len(x), j, forward)
		k.mulBlocksOf4(x, y, j, forward, f.p)
	default:
		f.Pointwise(x, x, y)
	}
	_, undo := f.tails(Scrambled, len(x), j, inverse)
	undo(x, j, 0, inverse, f.p)
}

// SkippedLayers returns how many layers the Scrambled tails leave out.
func (f *Field[T]) SkippedLayers() int { return f.k.skippedLayers }

// Twist takes x as 8 rows, whose length is a positive multiple of the lanes, and multiplies column c by t^c,
// for 0 < t < Q, from [0, 4Q) or ±2Q to [0, 2Q) or ±1.75Q. It overwrites powers.
func (f *Field[T]) Twist(x []T, t uint64, powers *[16]T) {
	x = x[:len(x)&^(8*f.k.lanes-1)]
	_ = x[0]
	powers[0] = T(f.R)
	for n := 1; n < f.k.lanes; n *= 2 {
		for i := range n {
			powers[n+i] = T(f.Mul(uint64(powers[i]), t))
		}
		t = f.Mul(t, t)
	}
	f.k.twist(x, powers[:], f.Const(t), f.p)
}
