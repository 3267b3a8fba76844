package cyclic

import (
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
)

// A reading is V, or U modulo the polynomial of a part.
type reading struct {
	ofV bool
	// U is read size values at a time. powers multiply the stretches after the first,
	// and ahead is how far on the next call will read.
	size, ahead int
	powers      []kernel.Const
}

func (b *batch[T]) startV() { b.reading = reading{ofV: true} }

func (b *batch[T]) startU(part fft.Coset) {
	b.reading = reading{size: part.Size, ahead: b.width}
	if b.planes == 1 {
		b.reading.ahead = part.Ahead()
	}
	power := uint64(1)
	for at := part.Size; at < b.Long; at += part.Size {
		power = b.modQ.Field.Mul(power, b.modQ.BlockConstant(part.Block))
		b.reading.powers = append(b.reading.powers, b.modQ.Field.Const(power))
	}
}

// read sets dst to lifted coefficients [t, t+len(dst)) of a polynomial, and returns it.
func (b *batch[T]) read(worker, poly int, dst []uint64, t int) []uint64 {
	w := &b.workers[worker]
	if b.reading.ofV {
		b.readV(w, b.inputs[poly], dst, t)
		return dst
	}
	u := b.plane(poly, b.inputs)
	b.lift(dst, u[t:])
	for _, power := range b.reading.powers {
		t += b.reading.size
		if n := min(len(dst), len(u)-t); n > 0 {
			b.lift(w.run[:n], u[t:])
			b.modQ.Field.MulAdd(dst[:n], dst, w.run, power)
		}
	}
	return dst
}

func (b *batch[T]) readV(w *worker[T], plane int, dst []uint64, t int) {
	values := w.values[:len(dst)]
	b.v.Fill(values, memory.Cast[T](w.run)[:2*len(dst)], plane, t)
	if b.Random {
		b.ring32.LiftRandom(dst, memory.Cast[uint32](values), w.draw(len(dst)), b.modQ.Field.Q)
	} else {
		b.lift(dst, values)
	}
}

func (b *batch[T]) lift(dst []uint64, x []T) {
	if b.ring32 != nil {
		b.ring32.Lift(dst, memory.Cast[uint32](x), b.modQ.Field.Q, b.reading.ahead)
	} else {
		b.modQ.Field.Residues(dst, memory.Cast[uint64](x))
	}
}
