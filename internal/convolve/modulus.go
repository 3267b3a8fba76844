package convolve

import (
	"math"

	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/word"
)

// An anyModulus is any from 2 to 2⁶⁴, which is written 0. Add, Sub and Neg hold for that too.
type anyModulus struct{ word.Modulus }

func newAnyModulus(q uint64) anyModulus {
	if q == 0 {
		return anyModulus{}
	}
	return anyModulus{word.NewModulus(q)}
}

func (m *anyModulus) mul(a, b uint64) uint64 {
	if m.Q == 0 {
		return a * b
	}
	return m.Mul(a, b)
}

func (m *anyModulus) reduceSum(low, middle, high uint64) uint64 {
	if m.Q == 0 {
		return low
	}
	return m.ReduceSum(low, middle, high)
}

// hasField reports whether the kernels on words of type T take a modulus.
func hasField[T kernel.Word](q uint64) bool {
	if kernel.Bits[T]() == 32 {
		return q != 0 && (q < kernel.Limit31 || q <= math.MaxUint32 && q%2 == 1)
	}
	return q != 0 && (q < kernel.WordLimit || q%2 == 1)
}

// residues is slice arithmetic modulo any modulus, in the kernels where they take it. It is immutable.
type residues struct {
	anyModulus
	schoolbook *kernel.Schoolbook
	field      *kernel.Field[uint64]
	// These are nil from 2³² on.
	field32 *kernel.Field[uint32]
	ring32  *kernel.Ring32
}

type modulusKey struct {
	modulus uint64
	backend kernel.Backend
}

var moduli cache[modulusKey, *residues]

// cachedModuli is the moduli, and the pairs of a modulus and a length, whose constants are kept.
const cachedModuli = 64

func residuesFor(modulus uint64) *residues {
	key := modulusKey{modulus, kernel.Active()}
	if e := moduli.recentFor(modulus).Load(); e != nil && e.key == key { // one more call would show in a short product
		return e.value
	}
	return moduli.get(key, modulus, cachedModuli, func() *residues {
		r := &residues{anyModulus: newAnyModulus(modulus), schoolbook: kernel.NewSchoolbook(modulus)}
		if hasField[uint64](modulus) {
			r.field = kernel.NewField[uint64](modulus)
		}
		if hasField[uint32](modulus) {
			r.field32 = kernel.NewField[uint32](modulus)
		}
		if modulus-1 < math.MaxUint32 {
			r.ring32 = kernel.NewRing32(uint32(modulus))
		}
		return r
	})
}

// fieldOf returns the field on words of type T, or nil.
func fieldOf[T kernel.Word](r *residues) *kernel.Field[T] {
	if kernel.Bits[T]() == 32 {
		return any(r.field32).(*kernel.Field[T])
	}
	return any(r.field).(*kernel.Field[T])
}

// read returns the residues of x as words of type T: x itself if it can, and else spare.
func read[T, W kernel.Word](r *residues, x []W, spare []T) []T {
	spare = spare[:len(x)]
	words := spare
	switch {
	case kernel.Bits[T]() == kernel.Bits[W]():
		words = memory.Cast[T](x)
	case kernel.Bits[T]() == 32:
		r.ring32.PackResidues(memory.Cast[uint32](spare), memory.Cast[uint64](x), r.field)
		return spare
	default:
		r.ring32.Widen(memory.Cast[uint64](spare), memory.Cast[uint32](x))
	}
	switch f := fieldOf[T](r); {
	case r.Q == 0, f != nil && f.Reduced(words):
		return words
	case f != nil:
		f.Residues(spare, words)
	default:
		for i, v := range words {
			spare[i] = T(r.Reduce(uint64(v)))
		}
	}
	return spare
}

// write sets dst to residues in the other type of word.
func write[W, T kernel.Word](r *residues, dst []W, x []T) {
	if kernel.Bits[W]() == 32 {
		r.ring32.Pack(memory.Cast[uint32](dst), memory.Cast[uint64](x))
	} else {
		r.ring32.Widen(memory.Cast[uint64](dst), memory.Cast[uint32](x))
	}
}

// addTo adds x to dst, or subtracts it. Both are fully reduced.
func addTo[W kernel.Word](r *residues, dst, x []W, subtract bool) {
	f := fieldOf[W](r)
	if f == nil {
		for i, v := range x[:len(dst)] {
			if subtract {
				dst[i] = W(r.Sub(uint64(dst[i]), uint64(v)))
			} else {
				dst[i] = W(r.Add(uint64(dst[i]), uint64(v)))
			}
		}
		return
	}
	for at := 0; at < len(dst); at += fft.MaxRun {
		run := dst[at:min(at+fft.MaxRun, len(dst))]
		if subtract {
			f.Minus(run, run, x[at:])
		} else {
			f.Plus(run, run, x[at:])
		}
	}
}
