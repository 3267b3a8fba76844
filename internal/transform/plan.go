package transform

import (
	"slices"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// A DFT is a transform, on scratch that its caller supplies.
type DFT[T kernel.Word] interface {
	// ScratchWords is a whole number of cache lines.
	ScratchWords() uint64
	// Transform sets dst to the transform of src, which may hold any integers. They are the same or apart.
	Transform(team parallel.Team, dst, src []T, scratch []uint64)
}

// A Call is one method of a plan.
type Call[T kernel.Word] struct {
	dft   DFT[T]
	words uint64
}

func newCall[T kernel.Word](dft DFT[T]) Call[T] { return Call[T]{dft, dft.ScratchWords()} }

// A Plan is a transform and its inverse, in natural order.
type Plan[T kernel.Word] struct {
	Spec
	Forward, Inverse Call[T]
}

// NewPlan returns the plan on one cyclic DFT of a spec, for an array with the given lengths. A plan that is negacyclic,
// shifted or a batch has one axis.
func NewPlan[T kernel.Word](s Spec, cyclic DFT[T], lengths ...int) Plan[T] {
	f, point := kernel.NewField[T](s.Q), s.firstPoint()
	forward := cyclic
	if point != 1 {
		forward = twisted[T]{cyclic, newWeights(f, s.N, 1, point)}
	}
	inverse := reflected[T]{cyclic, lengths, newWeights(f, s.N, f.Inv(uint64(s.N)), f.Inv(point))}
	return Plan[T]{s, newCall(batched(s, forward)), newCall(batched[T](s, inverse))}
}

// Apply makes a call with the conventions of the public plans.
func (p *Plan[T]) Apply(call *Call[T], dst, src []T) ([]T, error) {
	if len(src) != p.Len() || p.N == 0 {
		return nil, p.Check("src", len(src))
	}
	if len(dst) != len(src) {
		var err error
		if dst, err = memory.Destination(dst, len(src), call.words); err != nil {
			return nil, err
		}
	}
	if call.words == 0 { // buys 17% at length 64
		call.dft.Transform(p.Team, dst, unskewed(dst, src), nil)
		return dst, nil
	}
	scratch, err := memory.Get(call.words)
	if err != nil {
		return nil, err
	}
	call.dft.Transform(p.Team, dst, unskewed(dst, src), scratch.Words)
	scratch.Put()
	return dst, nil
}

// Twist sets dst to the input of the cyclic DFT of a plan: src, reduced, times the powers of the first point.
func Twist(s Spec, dst, src []uint64) {
	f := kernel.NewField[uint64](s.Q)
	Reduce(f, dst, src)
	w := newWeights(f, s.N, 1, s.firstPoint())
	w.apply(dst)
}

// unskewed returns src, after moving it into dst if they overlap partly.
func unskewed[T kernel.Word](dst, src []T) []T {
	if memory.Skewed(dst, src) {
		copy(dst, src)
		return dst
	}
	return src
}

// Reduce sets dst to src modulo Q. They are the same or apart.
func Reduce[T kernel.Word](f *kernel.Field[T], dst, src []T) {
	for len(dst) > 0 {
		n := min(len(dst), runLength)
		if !f.Reduced(src[:n]) {
			f.Residues(dst[:n], src)
		} else if &dst[0] != &src[0] {
			copy(dst[:n], src)
		}
		dst, src = dst[n:], src[n:]
	}
}

// weights multiply value i of a sequence by first·ratio^i.
type weights[T kernel.Word] struct {
	field *kernel.Field[T]
	first uint64
	// run is R·ratio^i for one run, and nil if ratio is 1. step takes it to the next run.
	run  []T
	step uint64
}

func newWeights[T kernel.Word](f *kernel.Field[T], n int, first, ratio uint64) weights[T] {
	w := weights[T]{field: f, first: first, step: f.Pow(ratio, runLength)}
	if ratio != 1 {
		w.run = memory.Table[T](min(n, runLength))
		f.Geometric(w.run, f.R, ratio)
	}
	return w
}

// apply multiplies x, which is reduced.
func (w *weights[T]) apply(x []T) {
	f, factor := w.field, w.first
	for at := 0; at < len(x); at += runLength {
		run := x[at:min(at+runLength, len(x))]
		if w.run != nil {
			f.Product(run, run, w.run)
		}
		if factor != 1 {
			f.Scale(run, run, f.Const(factor))
		}
		factor = f.Mul(factor, w.step)
	}
}

// twisted is a negacyclic or shifted DFT: the cyclic one of the inputs times the powers of the first point.
type twisted[T kernel.Word] struct {
	DFT[T]
	weights weights[T]
}

func (t twisted[T]) Transform(team parallel.Team, dst, src []T, scratch []uint64) {
	Reduce(t.weights.field, dst, src)
	t.weights.apply(dst)
	t.DFT.Transform(team, dst, dst, scratch)
}

// reflected is the inverse of a DFT. The DFT at 1/ω is the DFT at ω read backwards along each axis.
type reflected[T kernel.Word] struct {
	DFT[T]
	lengths []int
	weights weights[T]
}

func (r reflected[T]) Transform(team parallel.Team, dst, src []T, scratch []uint64) {
	r.DFT.Transform(team, dst, src, scratch)
	inner := len(dst)
	for _, n := range r.lengths {
		inner /= n
		for at := 0; at < len(dst) && n > 2; at += n * inner {
			reflect(dst[at:][:n*inner], inner)
		}
	}
	r.weights.apply(dst)
}

// reflect reverses the order of all rows of a matrix but the first.
func reflect[T kernel.Word](x []T, width int) {
	if width == 1 {
		slices.Reverse(x[1:])
		return
	}
	for lo, hi := width, len(x)-width; lo < hi; lo, hi = lo+width, hi-width {
		for i := range width {
			x[lo+i], x[hi+i] = x[hi+i], x[lo+i]
		}
	}
}
