package kernel

import "unsafe"

type (
	passKernel func(x []uint64, stride, width, blocks, j int, table []Group, p *params)
	tailKernel func(x []uint64, j, ahead int, table []Group, p *params)
)

type fieldKernels struct {
	ringKernels[uint64]
	lanes, columns, blocks, layers, tailLog int

	forward, inverse         [4]passKernel // by number of layers
	forwardTail, inverseTail [2]tailKernel // by Order
	first                    func(dst, src []uint64, stride, width int, table []Group, p *params) int
	twist                    func(x []uint64, powers *[8]uint64, step Const, p *params)

	reduce         func(dst, x []uint64, one, two32 Const, p *params)
	reduceLarge    func(dst, x []uint64, two32 Const, p *params)
	combine        func(dst, x, y []uint64, a, b Const, p *params)
	unreduced      func(x []uint64, p *params) uint64
	enter          func(dst, x []uint64, p *params) // nil where it would copy
	leave, stretch func(dst, x []uint64, w Const, p *params)
	product        func(dst, x, y []uint64, p *params)
	fold           func(dst, x, y []uint64, w Const, p *params)

	// These are nil where copy is as good.
	stream func(dst, src []uint64)
	fence  func()
	gather func(dst, src []uint64, ahead int)
}

var fieldSets = [BackendCount]fieldKernels{Portable: portableField()}

// roomySet is IFMA below [RoomyLimit].
var roomySet fieldKernels

// A Field is a [Ring] on 64-bit words, with the kernels of power-of-two
// transforms. These need an odd Q, and work on lazy values, whose encoding is
// the back end's own. A lazy value is wide or narrow:
//
//	           integers   float64 (AVX2)   IFMA below 2⁴⁸, modulo 2⁵²
//	wide       [0, 4Q)    |x| ≤ 2Q         [0, 12Q)
//	narrow     [0, 2Q)    |x| ≤ 1.75Q      [0, 4Q)
//
// Narrow values are wide too, and the word 0 is a narrow zero.
//
// Block j of a transform is a polynomial modulo x^len − w[j]², where w is the
// twiddle table. One layer of butterflies turns it into blocks 2j and 2j+1,
// modulo x^(len/2) ∓ w[j]. An inverse layer, given the table of 1/w[j], turns
// them into twice block j.
type Field struct {
	Ring[uint64]
	k          *fieldKernels
	one, two32 Const
}

// NewField returns the field modulo q, for 2 ≤ q < [WordLimit].
func NewField(q uint64) *Field { return Active().NewField(q, q) }

// NewField is [NewField] on a given back end, which must be supported, for
// words up to largest ≥ q.
func (b Backend) NewField(q, largest uint64) *Field {
	b = b.For(largest)
	f := &Field{k: &fieldSets[b]}
	if b.IsRoomy(q) {
		f.k = &roomySet
	}
	f.Ring = newRing(q, [...]form{AVX2: floats, IFMA: shoup52}[b], &f.k.ringKernels)
	f.one, f.two32 = f.Const(1), f.Const(f.Reduce(1<<32))
	return f
}

// Columns divides the stride and the width of every pass. It is at most 8.
func (f *Field) Columns() int { return f.k.columns }

// Layers is the most layers in one pass.
func (f *Field) Layers() int { return f.k.layers }

// TailLog is the number of layers in the last pass: its blocks have 2^TailLog words.
func (f *Field) TailLog() int { return f.k.tailLog }

// Residues sets dst = x mod Q, for any x.
func (f *Field) Residues(dst, x []uint64) {
	x = x[:len(dst)]
	if f.Q > 1<<32 {
		f.k.reduceLarge(dst, x, f.two32, f.p)
	} else {
		f.k.reduce(dst, x, f.one, f.two32, f.p)
	}
}

// Combine sets dst = a·x + b·y, for x and y in the range that [Ring.Scale] allows.
func (f *Field) Combine(dst, x, y []uint64, a, b Const) {
	f.k.combine(dst, x[:len(dst)], y[:len(dst)], a, b, f.p)
}

// Reduced reports whether all of x is below Q.
func (f *Field) Reduced(x []uint64) bool {
	whole := len(x) &^ (f.k.lanes - 1)
	return f.k.unreduced(x[:whole], f.p)|unreducedGo(x[whole:], f.p) == 0
}

// Enter turns fully reduced x into narrow dst. ahead is as in [Field.Copy].
func (f *Field) Enter(dst, x []uint64, ahead int) {
	x = x[:len(dst)]
	if f.k.enter != nil {
		f.k.enter(dst, x, f.p)
	} else if len(dst) > 0 && &dst[0] != &x[0] {
		f.Copy(dst, x, ahead)
	}
}

// Leave sets fully reduced dst = w·x, for wide x.
func (f *Field) Leave(dst, x []uint64, w Const) { f.k.leave(dst, x[:len(dst)], w, f.p) }

// Stretch sets narrow dst = w·x, for wide x.
func (f *Field) Stretch(dst, x []uint64, w Const) { f.k.stretch(dst, x[:len(dst)], w, f.p) }

// Fold sets narrow dst = x + w·y, for wide x and y.
func (f *Field) Fold(dst, x, y []uint64, w Const) {
	f.k.fold(dst, x[:len(dst)], y[:len(dst)], w, f.p)
}

// Pointwise sets narrow dst = x·y/R, for wide x and y.
func (f *Field) Pointwise(dst, x, y []uint64) { f.k.product(dst, x[:len(dst)], y[:len(dst)], f.p) }

// A Pass is some layers of butterflies on consecutive blocks J, J+1, …. Each
// block is 2^Layers rows, Stride words apart, of which the first Width words
// take part. Width and Blocks are positive.
type Pass struct{ Layers, Stride, Width, Blocks, J int }

func (s *Pass) check(x []uint64, table []Group) {
	_ = x[(s.Blocks<<s.Layers-1)*s.Stride+s.Width-1]
	_ = table[((s.J+s.Blocks)<<(s.Layers-1)-1)/8]
}

// Forward runs a pass on wide values.
func (f *Field) Forward(x []uint64, s Pass, table []Group) {
	s.check(x, table)
	f.k.forward[s.Layers](x, s.Stride, s.Width, s.Blocks, s.J, table, f.p)
}

// Inverse undoes a pass on narrow values.
func (f *Field) Inverse(x []uint64, s Pass, table []Group) {
	s.check(x, table)
	f.k.inverse[s.Layers](x, s.Stride, s.Width, s.Blocks, s.J, table, f.p)
}

// First runs the top pass of block 0, of [Field.Layers] layers, from integers in
// src to wide values in dst, which may be src. It stops early if an integer is
// not reduced, and returns the number of columns done.
func (f *Field) First(dst, src []uint64, stride, width int, table []Group) int {
	s := Pass{Layers: f.k.layers, Stride: stride, Width: width, Blocks: 1}
	s.check(dst, table)
	s.check(src, table)
	return f.k.first(dst, src, stride, width, table, f.p)
}

// An Order is an arrangement of the values of a transform.
type Order int

// The orders.
const (
	// Scrambled is the back end's own. It serves for pointwise products.
	Scrambled Order = iota
	// Reversed is bit-reversed order, as the blocks define it.
	Reversed
)

// MinTail divides the length and the offset, j·2^TailLog, in every call of a tail.
func (f *Field) MinTail() int { return 1 << f.k.tailLog * f.k.blocks }

func (f *Field) tail(kernel tailKernel, x []uint64, j, ahead int, table []Group) {
	if len(x) == 0 || (len(x)|j<<f.k.tailLog)&(f.MinTail()-1) != 0 {
		panic("kernel: a tail of partial blocks")
	}
	_ = table[((j<<f.k.tailLog+len(x))/2-1)/8]
	kernel(x, j, ahead, table, f.p)
}

// ForwardTail runs all the layers of blocks j, j+1, … of 2^TailLog wide values.
// The results are wide if Scrambled, and fully reduced if Reversed. Meanwhile
// it fetches the memory that lies ahead words further on, which need not exist.
func (f *Field) ForwardTail(order Order, x []uint64, j, ahead int, table []Group) {
	f.tail(f.k.forwardTail[order], x, j, ahead, table)
}

// InverseTail undoes ForwardTail on narrow values.
func (f *Field) InverseTail(order Order, x []uint64, j, ahead int, table []Group) {
	f.tail(f.k.inverseTail[order], x, j, ahead, table)
}

// Twist takes wide x as 8 rows, whose length is a positive multiple of 8, and
// multiplies column c by t^c. The results are narrow. It overwrites powers.
func (f *Field) Twist(x []uint64, t uint64, powers *[8]uint64) {
	x = x[:len(x)&^63]
	_ = x[0]
	powers[0] = f.R
	for n := 1; n < f.k.lanes; n *= 2 {
		for i := range n {
			powers[n+i] = f.Mul(powers[i], t)
		}
		t = f.Mul(t, t)
	}
	f.k.twist(x, powers, f.Const(t), f.p)
}

// Scatter copies consecutive runs of src, of the given width, to places a stride
// apart in dst. If far, it writes past the caches, which spares reading dst.
func (f *Field) Scatter(dst, src []uint64, width, stride int, far bool) {
	aligned := (uintptr(unsafe.Pointer(unsafe.SliceData(dst)))/8|uintptr(width|stride))%8 == 0
	far = far && aligned && f.k.stream != nil
	for at := 0; len(src) > 0; at, src = at+stride, src[width:] {
		if far {
			f.k.stream(dst[at:at+width], src[:width])
		} else {
			f.Copy(dst[at:at+width], src, 0)
		}
	}
	if far {
		f.k.fence()
	}
}

// Gather undoes Scatter, fetching each run while it copies the one before.
func (f *Field) Gather(dst, src []uint64, width, stride int) {
	for at := 0; len(dst) > 0; at, dst = at+stride, dst[width:] {
		f.Copy(dst[:width], src[at:], stride)
	}
}

// Copy fills dst from src, which lies apart from it, and fetches the memory
// that is ahead words further on in src. The built-in copy is slower out of L1.
func (f *Field) Copy(dst, src []uint64, ahead int) {
	n := 0
	src = src[:len(dst)]
	if f.k.gather != nil {
		n = len(dst) &^ 7
		f.k.gather(dst[:n], src, ahead)
	}
	copy(dst[n:], src[n:])
}
