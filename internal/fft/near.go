package fft

import "github.com/kummer/kummer/internal/kernel"

// This file is the transforms that stay in L1 and in the table. They need no walker and no phases,
// whose calls would take a third of their time.

func isNear[T kernel.Word](size int) bool { return size <= wordsIn[T](l1Bytes)/2 }

// IsNear reports whether the products of a shape can go through [Prime.TransformNear] and [Prime.MultiplyNear].
func IsNear[T kernel.Word](s *Shape) bool {
	return s.whole && s.Len() == 1<<s.log && isNear[T](s.Len())
}

// forwardNear transforms block j, which is 0 or 1, from any integers in src, which may be dst.
func (p *Prime[T]) forwardNear(order kernel.Order, dst, src []T, j int) {
	part := len(dst) >> p.Layers()
	if part < 1<<p.TailLog() {
		load(p.Field, dst, src)
		p.finish(order, dst, len(dst), j, 0)
		return
	}
	p.firstPass(dst, src, j, 0, part)
	p.finish(order, dst, part, j<<p.Layers(), 0)
}

// TransformNear is [Prime.Split] and [Prime.Transform] for one polynomial x. Its
// coefficients may be any integers, and lie at the start of x or apart from it.
func (p *Prime[T]) TransformNear(s *Shape, x, coefficients []T) {
	half, size := len(x)/2, len(x)
	if len(coefficients) <= half && half >= p.MinTail() && s.root() == 0 {
		size = half // the top layer is a copy
	}
	if len(coefficients) < size {
		clear(x[copy(x, coefficients):size])
		coefficients = x[:size]
	}
	if size == half {
		p.forwardNear(kernel.Scrambled, x[half:], coefficients, 1)
	}
	p.forwardNear(kernel.Scrambled, x[:size], coefficients, s.root())
}

// MultiplyNear sets dst to the coefficients from the given one on, times factor, of the product
// of the transforms u and v. It overwrites u, and dst may be that stretch of it.
func (p *Prime[T]) MultiplyNear(s *Shape, dst, u, v []T, from int, factor uint64) {
	p.Pointwise(u, u, v)
	p.unfinish(kernel.Scrambled, u, len(u), s.root(), 0)
	p.Leave(dst, u[from:], p.unscale(p.Mul(factor, p.R), s.log))
}
