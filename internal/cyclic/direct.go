package cyclic

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
)

// directTasks convolve from the definition, with vectors that run across some of the rows.
type directTasks[T kernel.Word] struct{ *call[T] }

func (d directTasks[T]) Do(worker, task int) {
	size, from := d.planes*d.Long, task*d.width
	n := min(d.width, d.rows.Count-from)
	in, out := memory.Cast[T](d.workers[worker].tile), memory.Cast[T](d.workers[worker].spare)
	for i := range n {
		row := d.row(&d.rows, from+i)
		for plane := range d.planes {
			for t, x := range row[plane*d.Step:][:d.Long] {
				in[(plane*d.Long+t)*n+i] = x
			}
		}
	}
	for t := range size {
		sum := out[t*n:][:n]
		d.ring.Scale(sum, in, d.v.matrix[t*size])
		for s := 1; s < size; s++ {
			d.ring.MulAdd(sum, sum, in[s*n:], d.v.matrix[t*size+s])
		}
	}
	for i := range n {
		row := d.row(&d.rows, from+i)
		for plane := range d.planes {
			for t := range d.Long {
				row[plane*d.Step+t] = out[(plane*d.Long+t)*n+i]
			}
		}
	}
}

// matrix returns V at t − s, for all t and then all s.
func (e *Convolution[T]) matrix(w *worker[T], v *Filter[T]) []kernel.Const {
	// Each plane of diagonals is V at −Long, …, Long−1.
	diagonals := make([]kernel.Const, 2*e.planes*e.Long)
	for plane := range e.planes {
		v.Fill(w.values[:e.Long], memory.Cast[T](w.run)[:2*e.Long], plane, 0)
		for t, x := range w.values[:e.Long] {
			wrapped := uint64(x)
			if v.Negacyclic {
				wrapped = e.ring.Neg(wrapped)
			}
			diagonals[2*plane*e.Long+t] = e.ring.Const(wrapped)
			diagonals[(2*plane+1)*e.Long+t] = e.ring.Const(uint64(x))
		}
	}
	size := e.planes * e.Long
	matrix := make([]kernel.Const, size*size)
	for to := range e.planes {
		for from := range e.planes {
			plane, step := 0, e.planes
			for _, n := range e.Short {
				step /= n
				plane += (to/step%n - from/step%n + n) % n * step
			}
			for t := range e.Long {
				for s := range e.Long {
					matrix[(to*e.Long+t)*size+from*e.Long+s] = diagonals[(2*plane+1)*e.Long+t-s]
				}
			}
		}
	}
	return matrix
}
