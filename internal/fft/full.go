package fft

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
)

// loadWords is the columns that the outermost pass reduces or scales at a time,
// while they are in cache.
const loadWords = 512

// A Full is the transform of block j, in bit-reversed order: 0, or 1 for the negacyclic transform. The length
// is a power of two from 2 on, and j+1 times it is at most the longest. It is immutable.
type Full[T kernel.Word] struct {
	prime *Prime[T]
	// A length that stays in L1 is near. It has a routine, with all the choices made beforehand.
	near    bool
	routine kernel.Codelet[T]
	top     kernel.Pass
	scaling kernel.Scaling
}

// NewFull returns the transform of block j, of length n.
func NewFull[T kernel.Word](p *Prime[T], n, j int) *Full[T] {
	return newFull(p, kernel.Reversed, n, j, 1)
}

// newFull takes another order, and a factor for the inverse, for a near length.
func newFull[T kernel.Word](p *Prime[T], order kernel.Order, n, j int, factor uint64) *Full[T] {
	f := &Full[T]{prime: p, top: kernel.Pass{J: j}, near: n >= p.Field.MinTail() && fitsL1[T](n)}
	if n < p.Field.MinTail() {
		return f
	}
	layers := p.topLayers(n)
	f.top = kernel.Pass{Layers: layers, Stride: n >> layers, Width: n >> layers, Blocks: 1, J: j}
	f.scaling = p.lastScaling(log2(n), layers, j, factor)
	if f.near {
		var passes []kernel.Pass
		for pass := f.top; pass.Layers > 0; pass = p.passDown(n, pass.Stride, 1<<p.Field.TailLog(), pass.J<<pass.Layers) {
			passes = append(passes, pass)
		}
		f.routine = p.Field.NewCodelet(order, n, j, passes, p.forward.table, p.inverse.table)
	}
	return f
}

// Forward sets dst to the transform of src, fully reduced. src may hold any integers,
// and may be dst. On one thread it does not allocate.
func (f *Full[T]) Forward(team *parallel.Team, dst, src []T) {
	if !f.near {
		f.forwardWithoutRoutine(*team, dst, src)
		return
	}
	if done := f.routine.First(dst, src); done < f.top.Width {
		f.prime.firstPass(dst, src, f.top.Layers, f.top.J, done, f.top.Width)
	}
	f.routine.Rest(dst)
}

func (f *Full[T]) forwardWithoutRoutine(team parallel.Team, dst, src []T) {
	p, layers, part, j := f.prime, f.top.Layers, f.top.Width, f.top.J
	switch {
	case team.Size() > 1 && len(dst) >= cost.SharedBlockWords:
		p.forwardShared(team, dst, src, j)
		return
	case len(dst) < p.Field.MinTail():
		p.belowTail(forward, dst, src, j)
		return
	}
	p.firstPass(dst, src, layers, j, 0, part)
	if len(dst) <= p.leaf {
		p.finishLeaf(kernel.Reversed, dst, part, j<<layers)
		return
	}
	w := p.walker(team)
	for i := range 1 << layers {
		w.transform(kernel.Reversed, dst[i*part:][:part], j<<layers+i)
	}
	w.release()
}

// Inverse undoes Forward, on the same terms.
func (f *Full[T]) Inverse(team *parallel.Team, dst, src []T) {
	p, layers, part := f.prime, f.top.Layers, f.top.Width
	switch {
	case f.near:
		p.Field.Load(dst, src)
		f.routine.UndoRest(dst)
	case team.Size() > 1 && len(dst) >= cost.SharedBlockWords:
		p.inverseShared(*team, dst, src, f.top.J, &f.scaling)
		return
	case len(dst) < p.Field.MinTail():
		p.belowTail(inverse, dst, src, f.top.J)
		p.Field.ScaleAndReduce(dst, dst, p.unscale(1, log2(len(dst))))
		return
	default:
		w := p.walker(*team)
		for i := range 1 << layers {
			w.untransform(dst[i*part:][:part], src[i*part:], f.top.J<<layers+i)
		}
		w.release()
	}
	p.lastPass(dst, dst, layers, f.top.J, &f.scaling, 0, part)
}

// belowTail runs or undoes the layers of a block that is too short for the kernels of a tail.
func (p *Prime[T]) belowTail(dir direction, dst, src []T, j int) {
	p.Field.Load(dst, src)
	w := p.walker(parallel.Team{})
	w.whole(dir, dst, j)
	w.release()
}

// topLayers returns the layers of the first and the last pass on a whole block. They are 0 if it is all tail.
func (p *Prime[T]) topLayers(size int) int {
	return min(p.Field.Layers(), log2(size)-p.Field.TailLog())
}

// firstPass runs the top layers of block j, which is 0 or 1, on columns [from, to), from any integers in src.
func (p *Prime[T]) firstPass(dst, src []T, layers, j, from, to int) {
	if layers == 0 {
		p.Field.Load(dst[from:to], src[from:])
		return
	}
	pass := kernel.Pass{Layers: layers, Stride: len(dst) >> layers, Blocks: 1, J: j}
	for from < to {
		pass.Width = min(kernel.MaxCall, to-from)
		done := p.Field.First(dst[from:], src[from:], &pass, p.forward.table)
		from += done
		if done == pass.Width {
			continue
		}
		pass.Width = min(loadWords, pass.Width-done)
		for at := from; at < len(dst); at += pass.Stride {
			p.Field.Residues(dst[at:at+pass.Width], src[at:])
		}
		from += p.Field.First(dst[from:], dst[from:], &pass, p.forward.table)
	}
}

// lastPass undoes that, and sets those columns of dst to the coefficients times the factor of a lastScaling. dst may be x.
func (p *Prime[T]) lastPass(dst, x []T, layers, j int, by *kernel.Scaling, from, to int) {
	if layers == 0 {
		p.Field.ScaleAndReduce(dst[from:to], x[from:], by.OfSum)
		return
	}
	for ; from < to; from += loadWords {
		p.Field.Last(dst[from:], x[from:], &kernel.Pass{Layers: layers, Stride: len(x) >> layers, Width: min(loadWords, to-from), Blocks: 1, J: j}, p.inverse.table, by)
	}
}

// lastScaling returns what that pass multiplies by, in a block of 2^log values.
func (p *Prime[T]) lastScaling(log, layers, j int, factor uint64) kernel.Scaling {
	factor = p.Field.Mul(factor, p.overTwos(log))
	by := kernel.Scaling{OfSum: p.Field.Const(factor)}
	by.OfDifference = by.OfSum
	if j != 0 && layers > 0 {
		by.OfDifference = p.Field.Const(p.Field.Mul(factor, p.twiddle(&p.inverse, j)))
	}
	return by
}

// each runs body for i in [0, n) on the team, lending it a walker.
func (p *Prime[T]) each(team parallel.Team, n int, body func(w *walker[T], i int)) {
	team.For(n, func(_, i int) {
		w := p.walker(team)
		body(w, i)
		w.release()
	})
}

// sharedLevels returns how many of the widest passes threads share by columns,
// after which there are enough blocks to share those instead.
func (p *Prime[T]) sharedLevels(team parallel.Team, size int) (levels int) {
	for blocks := 1; size >= cost.SharedBlockWords && blocks < 4*team.Size(); levels++ {
		blocks, size = blocks<<p.Field.Layers(), size>>p.Field.Layers()
	}
	return levels
}

// eachColumns calls body on runs of columns of every block of the given size.
func (p *Prime[T]) eachColumns(team parallel.Team, x []T, size, layers int, body func(w *walker[T], block []T, i, from, to int)) {
	const runLength = 4 * loadWords
	runs := size >> layers / runLength
	p.each(team, len(x)/size*runs, func(w *walker[T], task int) {
		i, from := task/runs, task%runs*runLength
		body(w, x[i*size:][:size], i, from, from+runLength)
	})
}

// forwardShared transforms block j on several threads. src is nil if x already
// holds lazy values, as it must unless j is 0 or 1.
func (p *Prime[T]) forwardShared(team parallel.Team, x, src []T, j int) {
	size, layers := len(x), p.Field.Layers()
	for range p.sharedLevels(team, size) {
		p.eachColumns(team, x, size, layers, func(w *walker[T], block []T, i, from, to int) {
			if src != nil {
				w.firstPass(block, src, layers, j, from, to)
			} else {
				w.pass(forward, block, j+i, layers, from, to)
			}
		})
		src, size, j = nil, size>>layers, j<<layers
	}
	p.each(team, len(x)/size, func(w *walker[T], i int) { w.transform(kernel.Reversed, x[i*size:][:size], j+i) })
}

// inverseShared undoes forwardShared. If src is not nil, j is 0 or 1, the values
// come from src, and the results are scaled by a lastScaling and reduced.
func (p *Prime[T]) inverseShared(team parallel.Team, x, src []T, j int, by *kernel.Scaling) {
	levels, layers := p.sharedLevels(team, len(x)), p.Field.Layers()
	size, j := len(x)>>(levels*layers), j<<(levels*layers)
	p.each(team, len(x)/size, func(w *walker[T], i int) { w.untransform(x[i*size:][:size], skip(src, i*size), j+i) })
	for l := levels - 1; l >= 0; l-- {
		size, j = size<<layers, j>>layers
		p.eachColumns(team, x, size, layers, func(w *walker[T], block []T, i, from, to int) {
			if l == 0 && src != nil {
				w.lastPass(block, block, layers, j, by, from, to)
			} else {
				w.pass(inverse, block, j+i, layers, from, to)
			}
		})
	}
}
