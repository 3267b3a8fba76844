// Package modulo is the arithmetic on slices that products need, modulo any integer up to 2⁶⁴.
package modulo

import (
	"math"

	"github.com/kummer/kummer/internal/cache"
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
)

// A Modulus is any modulus, with the kernels that take it. It is immutable.
type Modulus struct {
	crt.Modulus
	Schoolbook *kernel.Schoolbook
	field      *kernel.Field[uint64]
	// field32 and Ring32 are nil from 2³² on.
	field32 *kernel.Field[uint32]
	Ring32  *kernel.Ring32
}

type modulusKey struct {
	modulus uint64
	backend kernel.Backend
}

var moduli cache.Cache[modulusKey, *Modulus]

// cachedModuli is the moduli whose constants are kept.
const cachedModuli = 64

// For returns the modulus q, or 2⁶⁴ for 0, on the active back end.
func For(q uint64) *Modulus {
	key := modulusKey{q, kernel.Active()}
	if r, found := moduli.Recent(key, q); found { // a call of Get would show in a short product
		return r
	}
	return moduli.Get(key, q, cachedModuli, func() *Modulus {
		r := &Modulus{Modulus: crt.NewModulus(q), Schoolbook: kernel.NewSchoolbook(q)}
		if kernel.HasField(64, q) {
			r.field = kernel.NewField[uint64](q)
		}
		if kernel.HasField(32, q) {
			r.field32 = kernel.NewField[uint32](q)
		}
		if q-1 < math.MaxUint32 {
			r.Ring32 = kernel.NewRing32(uint32(q))
		}
		return r
	})
}

// fieldOf returns the field on words of type T, or nil.
func fieldOf[T kernel.Word](r *Modulus) *kernel.Field[T] {
	if kernel.Bits[T]() == 32 {
		return any(r.field32).(*kernel.Field[T])
	}
	return any(r.field).(*kernel.Field[T])
}

// Reduced returns the residues of x as words of type T: x itself if it can, and else spare.
func Reduced[T, W kernel.Word](r *Modulus, x []W, spare []T) []T {
	f, isItself := fieldOf[T](r), kernel.Bits[T]() == kernel.Bits[W]()
	for at := 0; at < len(x) && isItself && r.Q != 0; at += kernel.MaxCall {
		isItself = f != nil && f.Reduced(memory.Cast[T](x[at:min(at+kernel.MaxCall, len(x))]))
	}
	if isItself {
		return memory.Cast[T](x)
	}
	kernel.InRuns(len(x), func(from, to int) {
		dst, words := spare[from:to], spare[from:to]
		switch {
		case kernel.Bits[T]() == kernel.Bits[W]():
			words = memory.Cast[T](x[from:to])
		case kernel.Bits[T]() == 32:
			r.Ring32.PackResidues(memory.Cast[uint32](dst), memory.Cast[uint64](x[from:to]), r.field)
			return
		default:
			r.Ring32.Widen(memory.Cast[uint64](dst), memory.Cast[uint32](x[from:to]))
			if f.Reduced(dst) {
				return
			}
		}
		if f != nil {
			f.Residues(dst, words)
			return
		}
		for i, v := range words {
			dst[i] = T(r.Reduce(uint64(v)))
		}
	})
	return spare[:len(x)]
}

// Convert sets dst to residues that are in the other type of word.
func Convert[W, T kernel.Word](r *Modulus, dst []W, x []T) {
	if kernel.Bits[W]() == 32 {
		r.Ring32.Pack(memory.Cast[uint32](dst), memory.Cast[uint64](x))
	} else {
		r.Ring32.Widen(memory.Cast[uint64](dst), memory.Cast[uint32](x))
	}
}

// AddTo adds x to dst, or subtracts it. Both are fully reduced.
func AddTo[W kernel.Word](r *Modulus, dst, x []W, subtract bool) {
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
	kernel.InRuns(len(dst), func(from, to int) {
		if subtract {
			f.Minus(dst[from:to], dst[from:], x[from:])
		} else {
			f.Plus(dst[from:to], dst[from:], x[from:])
		}
	})
}

// Residues sets dst to x modulo a modulus q that fits in a W. They lie apart.
func Residues[W kernel.Word](dst []W, x []uint64, q uint64) {
	if values := Reduced(For(q), x, dst); len(x) > 0 && &values[0] != &dst[0] {
		copy(dst, values)
	}
}

// Widen copies residues modulo q into 64-bit words. They lie apart.
func Widen[W kernel.Word](dst []uint64, x []W, q uint64) {
	if kernel.Bits[W]() == 64 {
		copy(dst, memory.Cast[uint64](x))
		return
	}
	r := For(q)
	kernel.InRuns(len(dst), func(from, to int) { Convert(r, dst[from:to], x[from:]) })
}
