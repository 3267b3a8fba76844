package fft

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
)

// This file is the products of an untruncated shape in place. They read and write their coefficients in the top passes,
// on one thread: 10 to 33% faster than product.go.

func fitsL1[T kernel.Word](size int) bool { return size <= wordsIn[T](l1Bytes)/2 }

// BeyondCaches reports whether the given number of values will have left every cache before they are read again.
func BeyondCaches[T kernel.Word](values int) bool { return values > wordsIn[T](8*cost.LastCacheWords) }

// IsUntruncated reports whether the products of a shape can go through [Prime.ForwardTop] and [Prime.InverseTop].
func (s *Shape) IsUntruncated() bool { return s.kind == mergedRows && s.Len() == 1<<s.log }

// FitsL1 reports whether a shape is untruncated, and stays in L1.
func FitsL1[T kernel.Word](s *Shape) bool { return s.IsUntruncated() && fitsL1[T](s.Len()) }

// ForwardTop is [Prime.ForwardColumns] for one polynomial x of an untruncated shape. Its coefficients may be any integers,
// and lie at the start of x or apart from it.
func (p *Prime[T]) ForwardTop(s *Shape, x, coefficients []T) {
	size, layers := len(x), p.topLayers(len(x))
	if len(coefficients) <= size/2 && layers > 0 && s.root() == 0 {
		size, layers = size/2, layers-1 // the top layer is a copy, which buys 5% at 2¹³ terms
	}
	if len(coefficients) < size {
		clear(x[copy(x, coefficients):size])
		coefficients = x[:size]
	}
	if size < len(x) {
		p.FirstPass(x[size:], coefficients, layers, 1, 0, size>>layers, p.forward.table)
	}
	p.FirstPass(x[:size], coefficients, layers, s.root(), 0, size>>layers, p.forward.table)
}

// ForwardTopOfWords is [Prime.ForwardTop] for coefficients that are unlikely to be reduced.
func (p *Prime[T]) ForwardTopOfWords(s *Shape, x, coefficients []T) {
	f, n, layers := p.Field, len(coefficients), p.topLayers(len(x))
	if !f.LoadsWords() {
		inRuns[T](0, n, func(a, b int) { f.Residues(x[a:b], coefficients[a:]) })
		p.ForwardTop(s, x, x[:n])
		return
	}
	half, stride := len(x)/2, len(x)>>layers
	if n <= half && layers == 2 && s.root() == 0 { // one pass, which buys 7% at 2¹⁰ terms
		if n < half {
			clear(x[copy(x, coefficients):half])
			coefficients = x
		}
		inRuns[T](0, stride, func(a, b int) { f.FirstOfHalf(x[a:], coefficients[a:], stride, b-a, p.forward.table) })
		return
	}
	inRuns[T](0, n, func(a, b int) { f.LoadWords(x[a:b], coefficients[a:]) })
	clear(x[n:])
	inRuns[T](0, stride, func(a, b int) {
		f.Forward(x[a:], &kernel.Pass{Layers: layers, Stride: stride, Width: b - a, Blocks: 1, J: s.root()}, p.forward.table)
	})
}

// afterTop runs an operation on each block that the top pass leaves of op.x, one polynomial.
func (p *Prime[T]) afterTop(team parallel.Team, op *operation[T]) {
	op.isAfterTop = true
	p.run(team, 1<<p.topLayers(op.x.Len()), op)
}

// ForwardAfterTop is [Prime.ForwardRows] after [Prime.ForwardTop].
func (p *Prime[T]) ForwardAfterTop(team parallel.Team, s *Shape, x []T) {
	if layers := p.topLayers(len(x)); fitsL1[T](len(x)) {
		p.forwardInTable(kernel.ScrambledReduced, x, len(x)>>layers, s.root()<<layers, 0)
		return
	}
	p.afterTop(team, &operation[T]{kind: forwardRows, x: In(*s, x, 1)})
}

// MultiplyAfterTop is [Prime.MultiplyRows] after [Prime.ForwardTop]. [Prime.InverseTop] follows it.
func (p *Prime[T]) MultiplyAfterTop(team parallel.Team, s *Shape, u, v []T, operand Operand) {
	if layers := p.topLayers(len(u)); fitsL1[T](len(u)) { // with no traversal, which buys 25% at 128 terms
		p.multiplyInTable(u, v, len(u)>>layers, s.root()<<layers, operand)
		return
	}
	p.afterTop(team, &operation[T]{kind: multiplyRows, x: In(*s, u, 1), v: In(*s, v, 1), operand: operand})
}

// SumBeforeTop is [Prime.SumRows] before [Prime.InverseTop].
func (p *Prime[T]) SumBeforeTop(team parallel.Team, s *Shape, u []T, sum Sum[T]) {
	op := operation[T]{kind: sumRows, x: In(*s, u, 1), sum: sum}
	if layers := p.topLayers(len(u)); fitsL1[T](len(u)) {
		w := p.newTraversal(team)
		w.sumInTable(&op, 0, len(u), len(u)>>layers, s.root()<<layers)
		w.release()
		return
	}
	p.afterTop(team, &op)
}

// InverseTop is [Prime.InverseColumns] for an untruncated shape. It sets dst to coefficients [from, from+len(dst)),
// times factor. It overwrites u, and dst may be u[from:][:len(dst)].
func (p *Prime[T]) InverseTop(s *Shape, dst, u []T, from int, factor uint64) {
	layers := p.topLayers(len(u))
	width := len(u) >> layers
	// The columns that have all their rows in dst go straight there, which buys 7% at 2¹⁶ terms.
	by, straight := p.LastScaling(log2(len(u)), layers, s.root(), p.Field.Mul(factor, p.productFactor)), 0
	if from == 0 {
		straight = max(len(dst)-(len(u)-width), 0) &^ (p.Field.Columns() - 1)
	}
	if straight > 0 {
		p.LastPass(dst, u, layers, s.root(), &by, 0, straight)
	}
	if straight == width {
		return
	}
	p.LastPass(u, u, layers, s.root(), &by, straight, width)
	for at := straight; at < from+len(dst) && &dst[0] != &u[from]; at += width {
		if first, end := max(at, from), min(at-straight+width, from+len(dst)); first < end {
			copy(dst[first-from:], u[first:end])
		}
	}
}

// A CodeletMultiplier is an immutable multiplier in a shape that [FitsL1]. Its codelet makes it 70% faster at 64 terms.
type CodeletMultiplier[T kernel.Word] struct {
	full *Full[T]
	v    []T
}

// NewCodeletMultiplier returns the multiplier v, which has been through [Prime.ForwardRows].
func NewCodeletMultiplier[T kernel.Word](p *Prime[T], s *Shape, v []T) *CodeletMultiplier[T] {
	return &CodeletMultiplier[T]{newFull(p, kernel.Scrambled, s.Len(), s.root(), p.productFactor), v[:s.Len()]}
}

// Times sets dst to the product with a, which may hold any integers and may be dst. Both fill the shape.
func (m *CodeletMultiplier[T]) Times(dst, a []T) {
	f, p := m.full, m.full.prime
	f.Forward(&parallel.Team{}, dst, a)
	p.Field.MultiplyTails(dst, m.v, f.top.J*len(dst)>>p.Field.TailLog(), 0, p.forward.table, p.inverse.table)
	f.codelet.UndoPasses(dst)
	p.LastPass(dst, dst, f.top.Layers, f.top.J, &f.scaling, 0, f.top.Width)
}
