package fft

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
)

// This file is the products of a plain shape: one that is whole and not truncated. They need no
// phases, and read and write their coefficients in the top passes. Within L1 they need no walker either.

func fitsL1[T kernel.Word](size int) bool { return size <= wordsIn[T](l1Bytes)/2 }

// BeyondCaches reports whether so many values will have left every cache before they are read again.
func BeyondCaches[T kernel.Word](values int) bool { return values > wordsIn[T](8*cost.LastCacheWords) }

// IsUntruncated reports whether the products of a shape can go through [Prime.ForwardTop] and [Prime.MultiplyAfterTop].
func (s *Shape) IsUntruncated() bool { return s.InPlace() && s.Len() == 1<<s.log }

// FitsL1 reports whether a shape is plain, and stays in L1.
func FitsL1[T kernel.Word](s *Shape) bool { return s.IsUntruncated() && fitsL1[T](s.Len()) }

// ForwardTop is [Prime.ForwardColumns] for one polynomial x of a plain shape. Its coefficients may be
// any integers, and lie at the start of x or apart from it.
func (p *Prime[T]) ForwardTop(s *Shape, x, coefficients []T) {
	size, layers := len(x), p.topLayers(len(x))
	if len(coefficients) <= size/2 && layers > 0 && s.root() == 0 {
		size, layers = size/2, layers-1 // the top layer is a copy
	}
	if len(coefficients) < size {
		clear(x[copy(x, coefficients):size])
		coefficients = x[:size]
	}
	if size < len(x) {
		p.firstPass(x[size:], coefficients, layers, 1, 0, size>>layers)
	}
	p.firstPass(x[:size], coefficients, layers, s.root(), 0, size>>layers)
}

// MultiplyAfterTop is [Prime.MultiplyRows] and [Prime.InverseColumns] after Open. It sets dst to the coefficients
// from the given one on, times factor. It overwrites u, and dst may be that stretch of it.
func (p *Prime[T]) MultiplyAfterTop(team parallel.Team, s *Shape, dst, u, v []T, operand Operand, from int, factor uint64) {
	layers := p.topLayers(len(u))
	part, first := len(u)>>layers, s.root()<<layers
	if fitsL1[T](len(u)) {
		p.multiplyBlocks(u, v, part, first, operand)
	} else {
		w := p.walker(team)
		for i := 0; i < 1<<layers && !w.stopped(part); i++ {
			w.multiply(u[i*part:][:part], v[i*part:][:part], first+i, operand)
		}
		w.release()
	}

	// The columns that are whole in dst go straight there.
	by, straight := p.lastScaling(log2(len(u)), layers, s.root(), p.Field.Mul(factor, p.productFactor)), 0
	if from == 0 {
		straight = max(len(dst)-(len(u)-part), 0) &^ (p.Field.Columns() - 1)
	}
	if straight > 0 {
		p.lastPass(dst, u, layers, s.root(), &by, 0, straight)
	}
	if straight == part {
		return
	}
	p.lastPass(u, u, layers, s.root(), &by, straight, part)
	for at := straight; at < from+len(dst) && &dst[0] != &u[from]; at += part {
		if first, end := max(at, from), min(at-straight+part, from+len(dst)); first < end {
			copy(dst[first-from:], u[first:end])
		}
	}
}

// A CodeletMultiplier multiplies by one operand, in a shape that [FitsL1], with all the choices made beforehand. It is immutable.
type CodeletMultiplier[T kernel.Word] struct {
	full *Full[T]
	v    []T
}

// NewCodeletMultiplier returns that for a v that has been through [Prime.ForwardRows].
func NewCodeletMultiplier[T kernel.Word](p *Prime[T], s *Shape, v []T) *CodeletMultiplier[T] {
	return &CodeletMultiplier[T]{newFull(p, kernel.Scrambled, s.Len(), s.root(), p.productFactor), v[:s.Len()]}
}

// Times sets dst to the product with a, which may hold any integers and may be dst. Both fill the shape.
func (n *CodeletMultiplier[T]) Times(dst, a []T) {
	f, p := n.full, n.full.prime
	f.Forward(&parallel.Team{}, dst, a)
	p.Field.MultiplyTails(dst, n.v, f.top.J*len(dst)>>p.Field.TailLog(), 0, p.forward.table, p.inverse.table)
	f.routine.UndoPasses(dst)
	p.lastPass(dst, dst, f.top.Layers, f.top.J, &f.scaling, 0, f.top.Width)
}
