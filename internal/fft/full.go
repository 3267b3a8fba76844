package fft

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
)

// loadWords is the columns that the outermost pass reduces or scales at a time, while they are in cache.
const loadWords = 512

// A Full is the transform of block j, in bit-reversed order: 0, or 1 for the negacyclic transform. The length
// is a power of two from 2 on, and j+1 times it is at most the longest. It is immutable.
type Full[T kernel.Word] struct {
	prime *Prime[T]
	// A length in L1 has a codelet, with all the choices made beforehand: 54% faster at length 64.
	inL1    bool
	codelet kernel.Codelet[T]
	top     kernel.Pass
	scaling kernel.Scaling
}

// NewFull returns the transform of block j, of length n.
func NewFull[T kernel.Word](p *Prime[T], n, j int) *Full[T] {
	return newFull(p, kernel.Reversed, n, j, 1)
}

// newFull also takes the order of the codelet, and a factor for the results of the last pass.
func newFull[T kernel.Word](p *Prime[T], order kernel.Order, n, j int, factor uint64) *Full[T] {
	f := &Full[T]{prime: p, top: kernel.Pass{J: j}, inL1: n >= p.Field.MinTail() && fitsL1[T](n)}
	if n < p.Field.MinTail() {
		return f
	}
	layers := p.topLayers(n)
	f.top = kernel.Pass{Layers: layers, Stride: n >> layers, Width: n >> layers, Blocks: 1, J: j}
	f.scaling = p.LastScaling(log2(n), layers, j, factor)
	if f.inL1 {
		var passes []kernel.Pass
		for pass := f.top; pass.Layers > 0; pass = p.nextPass(n, pass.Stride, 1<<p.Field.TailLog(), pass.J<<pass.Layers) {
			passes = append(passes, pass)
		}
		f.codelet = p.Field.NewCodelet(order, n, j, passes, p.forward.table, p.inverse.table)
	}
	return f
}

// Forward sets reduced dst to the transform of src, which may hold any integers and may be dst. One thread does not allocate.
func (f *Full[T]) Forward(team *parallel.Team, dst, src []T) {
	if !f.inL1 {
		f.forwardWithoutCodelet(*team, dst, src)
		return
	}
	if done := f.codelet.First(dst, src); done < f.top.Width {
		f.prime.FirstPass(dst, src, f.top.Layers, f.top.J, done, f.top.Width, f.prime.forward.table)
	}
	f.codelet.Rest(dst)
}

func (f *Full[T]) forwardWithoutCodelet(team parallel.Team, dst, src []T) {
	p, layers, width, j := f.prime, f.top.Layers, f.top.Width, f.top.J
	switch {
	case team.Size() > 1 && len(dst) >= cost.SharedBlockWords:
		p.forwardShared(team, dst, src, j)
		return
	case len(dst) < p.Field.MinTail():
		p.belowTail(Forward, dst, src, j)
		return
	}
	p.FirstPass(dst, src, layers, j, 0, width, p.forward.table)
	if len(dst) <= p.leaf {
		p.forwardLeaf(kernel.Reversed, dst, width, j<<layers)
		return
	}
	w := p.newTraversal(team)
	for i := range 1 << layers {
		w.forwardBlock(kernel.Reversed, dst[i*width:][:width], j<<layers+i)
	}
	w.release()
}

// Inverse sets reduced dst to the coefficients whose transform is src, which may hold any integers and may be dst.
func (f *Full[T]) Inverse(team *parallel.Team, dst, src []T) {
	p, layers, width := f.prime, f.top.Layers, f.top.Width
	switch {
	case f.inL1:
		p.Field.Load(dst, src)
		f.codelet.UndoRest(dst)
	case team.Size() > 1 && len(dst) >= cost.SharedBlockWords:
		p.inverseShared(*team, dst, src, f.top.J, &f.scaling)
		return
	case len(dst) < p.Field.MinTail():
		p.belowTail(Inverse, dst, src, f.top.J)
		p.Field.ScaleAndReduce(dst, dst, p.Field.Const(p.inversePowerOfTwo(log2(len(dst)))))
		return
	default:
		w := p.newTraversal(*team)
		for i := range 1 << layers {
			w.inverseBlock(dst[i*width:][:width], src[i*width:], f.top.J<<layers+i)
		}
		w.release()
	}
	p.LastPass(dst, dst, layers, f.top.J, &f.scaling, 0, width)
}

// belowTail runs or undoes the layers of a block that is too short for the kernels of a tail.
func (p *Prime[T]) belowTail(dir Direction, dst, src []T, j int) {
	p.Field.Load(dst, src)
	w := p.newTraversal(parallel.Team{})
	w.allLayers(dir, dst, j)
	w.release()
}

// topLayers returns the layers of the outermost pass on a block, or 0 if the block is all tail.
func (p *Prime[T]) topLayers(size int) int {
	return min(p.Field.Layers(), log2(size)-p.Field.TailLog())
}

// FirstPass runs the top layers of block j of a table, which is 0 or 1, on columns [from, to), from any integers in src.
func (p *Prime[T]) FirstPass(dst, src []T, layers, j, from, to int, table []kernel.Group) {
	if layers == 0 {
		p.Field.Load(dst[from:to], src[from:])
		return
	}
	pass := kernel.Pass{Layers: layers, Stride: len(dst) >> layers, Blocks: 1, J: j}
	for from < to {
		pass.Width = min(kernel.MaxCall, to-from)
		done := p.Field.First(dst[from:], src[from:], &pass, table)
		from += done
		if done == pass.Width {
			continue
		}
		pass.Width = min(loadWords, pass.Width-done)
		for at := from; at < len(dst); at += pass.Stride {
			p.Field.Residues(dst[at:at+pass.Width], src[at:])
		}
		from += p.Field.First(dst[from:], dst[from:], &pass, table)
	}
}

// LastPass undoes the top layers of block j on columns [from, to) of x, and sets them in dst, scaled and reduced. dst may be x.
func (p *Prime[T]) LastPass(dst, x []T, layers, j int, by *kernel.Scaling, from, to int) {
	if layers == 0 {
		p.Field.ScaleAndReduce(dst[from:to], x[from:], by.OfSum)
		return
	}
	for ; from < to; from += loadWords {
		pass := kernel.Pass{Layers: layers, Stride: len(x) >> layers, Width: min(loadWords, to-from), Blocks: 1, J: j}
		p.Field.Last(dst[from:], x[from:], &pass, p.inverse.table, by)
	}
}

// LastScaling returns the scaling with which LastPass leaves factor times the coefficients of block j, of 2^log values.
func (p *Prime[T]) LastScaling(log, layers, j int, factor uint64) kernel.Scaling {
	factor = p.Field.Mul(factor, p.inversePowerOfTwo(log))
	by := kernel.Scaling{OfSum: p.Field.Const(factor)}
	by.OfDifference = by.OfSum
	if j != 0 && layers > 0 {
		by.OfDifference = p.Field.Const(p.Field.Mul(factor, p.twiddle(&p.inverse, j)))
	}
	return by
}
