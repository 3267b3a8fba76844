package cyclic

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
)

// directTasks convolve from the definition, with vectors that run across some of the rows.
type directTasks[T kernel.Word] struct{ *call[T] }

func (d directTasks[T]) Do(worker, index int) {
	size, from := d.planes*d.Long, index*d.width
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
func (c *call[T]) matrix() []kernel.Const {
	w := &c.workers[0]
	// Each plane of diagonals is V at −Long, …, Long−1.
	diagonals := make([]kernel.Const, 2*c.planes*c.Long)
	for plane := range c.planes {
		c.v.fill(w.values[:c.Long], memory.Cast[T](w.run)[:2*c.Long], plane, 0)
		for t, x := range w.values[:c.Long] {
			wrapped := uint64(x)
			if c.v.negacyclic {
				wrapped = c.ring.Neg(wrapped)
			}
			diagonals[2*plane*c.Long+t] = c.ring.Const(wrapped)
			diagonals[(2*plane+1)*c.Long+t] = c.ring.Const(uint64(x))
		}
	}
	size := c.planes * c.Long
	matrix := make([]kernel.Const, size*size)
	for to := range c.planes {
		for from := range c.planes {
			plane, step := 0, c.planes
			for _, n := range c.Short {
				step /= n
				plane += (to/step%n - from/step%n + n) % n * step
			}
			for t := range c.Long {
				for s := range c.Long {
					matrix[(to*c.Long+t)*size+from*c.Long+s] = diagonals[(2*plane+1)*c.Long+t-s]
				}
			}
		}
	}
	return matrix
}
