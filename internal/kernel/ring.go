package kernel

import (
	"unsafe"

	"github.com/kummer/kummer/internal/word"
)

// Word is a type that holds residues: uint32 for moduli below 2³², at twice the
// lanes, and uint64 for any.
type Word interface{ uint32 | uint64 }

// Bits returns the size of a word.
func Bits[T Word]() int { return 8 * int(unsafe.Sizeof(T(0))) }

type ringKernels[T Word] struct {
	add, sub, mul func(dst, x, y []T, p *params)
	sumDiff       func(sum, diff, x, y []T, p *params)
	offset, scale func(dst, x []T, w Const, p *params)
	mulAdd        func(dst, x, y []T, w Const, p *params)
	butterfly     func(sum, diff, x, y []T, w Const, p *params)
	// Only for 32-bit words in vectors. total takes multiples of 16 words.
	halves func(sum, diff, x, y []T, half Const, p *params)
	total  func(x []T, p *params) uint64
	// A set has power, the two digitPower kernels, or none. They take multiples of 8, 64 and 16 words.
	power                      func(dst, e, low, high []T, shift, mask uint32, p *params)
	digitPower64, digitPower16 func(dst, e, tables []T, p *params)
	powerRows                  func(dst, e, tables []T, digitBits int, p *params) // nil without vectors
}

// A Ring is Z/QZ on slices. Its values are integers, never lazy.
//
// The first slice of each method sets the length, and the others must be at
// least as long. An output may be any of the inputs, but must not overlap one
// partly. An even Q rules out [Ring.Product], and from 2³¹ on in 32-bit words every multiplication.
type Ring[T Word] struct {
	word.Modulus
	// R, modulo Q, is the number by which Product divides.
	R uint64

	encoding encoding
	qInv     uint64 // 1/Q mod 2⁶⁴
	ops      *ringKernels[T]
	p        *params
}

func newRing[T Word](q uint64, encoding encoding, ops *ringKernels[T]) Ring[T] {
	r := Ring[T]{Modulus: word.NewModulus(q), encoding: encoding, qInv: word.InvPow2(q), ops: ops, p: newParams(q, encoding)}
	r.R = r.Pow(2, encoding.logR())
	return r
}

// NewRing returns the ring modulo q ≥ 2 on either kind of word.
func NewRing[T Word](q uint64) *Ring[T] {
	var r any
	if _, is32 := any(T(0)).(uint32); is32 {
		r = &NewRing32(uint32(q)).Ring
	} else {
		r = &NewField[uint64](q).Ring
	}
	return r.(*Ring[T])
}

// Plus sets dst = x + y, all in [0, Q).
func (r *Ring[T]) Plus(dst, x, y []T) { r.ops.add(dst, x[:len(dst)], y[:len(dst)], r.p) }

// Minus sets dst = x − y, all in [0, Q).
func (r *Ring[T]) Minus(dst, x, y []T) { r.ops.sub(dst, x[:len(dst)], y[:len(dst)], r.p) }

// Product sets dst = x·y/R, all in [0, Q). Keep one operand multiplied by R to cancel the division.
func (r *Ring[T]) Product(dst, x, y []T) { r.ops.mul(dst, x[:len(dst)], y[:len(dst)], r.p) }

// SumDiff sets sum = x + y and diff = x − y, all in [0, Q).
func (r *Ring[T]) SumDiff(sum, diff, x, y []T) {
	n := len(sum)
	r.ops.sumDiff(sum, diff[:n], x[:n], y[:n], r.p)
}

// Halves sets x, y = (x + y)/2, (x − y)/2, all in [0, Q), given the multiplier 1/2.
func (r *Ring[T]) Halves(x, y []T, half Const) {
	if y = y[:len(x)]; r.ops.halves != nil {
		r.ops.halves(x, y, x, y, half, r.p)
		return
	}
	const run = 1024 // stays in L1 for all three steps
	for at := 0; at < len(x); at += run {
		mean, other := x[at:min(at+run, len(x))], y[at:min(at+run, len(x))]
		r.Plus(mean, mean, other)
		r.Scale(mean, mean, half)
		r.Minus(other, mean, other)
	}
}

// Offset sets dst = x + c, all in [0, Q).
func (r *Ring[T]) Offset(dst, x []T, c uint64) {
	r.ops.offset(dst, x[:len(dst)], Const{w: r.encoding.fill(c)}, r.p)
}

// Scale sets dst = w·x in [0, Q). x is any words, but on 64 bits it is below [VectorLimit] if Q is,
// unless [NewFieldOn] had largest ≥ VectorLimit.
func (r *Ring[T]) Scale(dst, x []T, w Const) { r.ops.scale(dst, x[:len(dst)], w, r.p) }

// MulAdd sets dst = x + w·y, with dst and x in [0, Q). y has the bounds of x in [Ring.Scale].
func (r *Ring[T]) MulAdd(dst, x, y []T, w Const) {
	r.ops.mulAdd(dst, x[:len(dst)], y[:len(dst)], w, r.p)
}

// Butterfly sets sum = x + w·y and diff = x − w·y, all in [0, Q).
func (r *Ring[T]) Butterfly(sum, diff, x, y []T, w Const) {
	n := len(sum)
	r.ops.butterfly(sum, diff[:n], x[:n], y[:n], w, r.p)
}

// Geometric sets dst[i] = first·ratio^i, all in [0, Q).
func (r *Ring[T]) Geometric(dst []T, first, ratio uint64) {
	const seeds = 8
	for i := range min(seeds, len(dst)) {
		dst[i], first = T(first), r.Mul(first, ratio)
	}
	if len(dst) <= seeds {
		return
	}
	step := r.Pow(ratio, seeds)
	for done := seeds; done < len(dst); done *= 2 {
		r.Scale(dst[done:min(2*done, len(dst))], dst, r.Const(step))
		step = r.Mul(step, step)
	}
}

// Count sets dst[i] = first + i.
func Count[T Word](dst []T, first int) {
	for i := range dst {
		dst[i] = T(first + i)
	}
}

// WordIndex returns 0 for uint32 and 1 for uint64, for tables that have an entry for each.
func WordIndex[T Word]() int { return Bits[T]() / 64 }
