package convolve

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/parallel"
)

// planeLoops is the progress of transforming a plane, with its copy.
const planeLoops = cost.TransformLoops + 1

// eachPlane loads the planes into x, unpadded, and then calls body on each, with
// a copy in its thread's buffer that has been through Split.
func (e *Cyclic[T]) eachPlane(team parallel.Team, work float64, workers []worker[T], prime int, x fft.Polys, read reader[T], body func(plane int, padded fft.Polys)) {
	e.load(team, workers, prime, x, e.Long, read)
	team.Worth(work).For(x.Count, func(worker, plane int) {
		padded := e.shape.In(workers[worker].plane, 1)
		e.reducer.Primes[prime].Split(team.Alone(), padded, e.Long, func(_, _ int, dst []uint64, t int) []uint64 {
			return x.Poly(plane)[t:][:len(dst)]
		})
		body(plane, padded)
	})
}

func (e *Cyclic[T]) keepByPlane(team parallel.Team, workers []worker[T], prime int, kept, spare fft.Polys, read reader[T]) {
	e.eachPlane(team, planeLoops*e.loopNanos(), workers, prime, spare, read, func(plane int, padded fft.Polys) {
		e.reducer.Primes[prime].Transform(team.Alone(), padded)
		copy(kept.Poly(plane), padded.Data)
	})
}

// multiplyByPlane leaves the products of one row folded, in the place of its planes.
func (b *batch[T]) multiplyByPlane(team parallel.Team, prime int, v *Filter[T]) {
	modQ, kept := b.reducer.Primes[prime], b.keptPolys(v, prime)
	fold := folder(modQ, v.Negacyclic)
	b.eachPlane(team, 2*planeLoops*b.unit, b.workers, prime, b.products, b.readU(modQ, b.shape.Parts(1)[0]), func(plane int, padded fft.Polys) {
		filter, out := kept, b.products.Poly(plane)[:b.Long]
		filter.Data, filter.Count = kept.Poly(plane), 1
		modQ.Multiply(team.Alone(), padded, filter, false)
		modQ.Join(team.Alone(), padded, 0, 2*b.Long, b.factors[prime], func(_, _ int, src []uint64, t int) {
			if t < b.Long {
				n := min(len(src), b.Long-t)
				modQ.Copy(out[t:t+n], src, 0)
				src, t = src[n:], t+n
			}
			if len(src) > 0 {
				fold(out[t-b.Long:][:len(src)], out[t-b.Long:], src)
			}
		})
	})
}
