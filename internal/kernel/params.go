package kernel

import (
	"math"
	"unsafe"

	"github.com/kummer/kummer/internal/word"
)

// params are the constants that kernels read. For 32-bit lanes, q fills both
// halves of its word. The arrays are whole AVX2 operands.
type params struct {
	q, low32                        [4]uint64
	zero                            [8]uint64 // read whole by every width
	qInvFloat, halfQInvFloat, magic [4]float64
	iota                            [8]uint32

	twoQ, qLess1, negQ  uint64 // negQ is 2⁵² − q
	fourQ, sixQ, eightQ uint64
	qInv, negQInv       uint64 // ±1/q mod 2⁶⁴, for odd q
	qFloat              float64
	one, ones32, low52  uint64
}

func repeat[T any](x T) [4]T { return [4]T{x, x, x, x} }

func newParams(q uint64, form form) *params {
	qInv := word.InvPow2(q)
	p := &params{
		q: repeat(q), low32: repeat[uint64](math.MaxUint32), zero: [8]uint64{},
		qInvFloat: repeat(1 / float64(q)), halfQInvFloat: repeat(0.5 / float64(q)), magic: repeat[float64](3 << 51),
		iota: [8]uint32{0, 1, 2, 3, 4, 5, 6, 7},
		twoQ: 2 * q, fourQ: 4 * q, sixQ: 6 * q, eightQ: 8 * q,
		qLess1: q - 1, negQ: 1<<52 - q, qInv: qInv, negQInv: -qInv,
		qFloat: float64(q), one: 1, ones32: 1<<32 | 1, low52: 1<<52 - 1,
	}
	if form == montgomery32 {
		p.q = repeat(q<<32 | q)
	}
	return p
}

// A form is a way to multiply: it fixes the encoding of a [Const], and the
// factor R by which a product of two variables is divided.
type form int

const (
	shoup64      form = iota // w and ⌊w·2⁶⁴/q⌋; R = 2⁶⁴
	shoup52                  // w and ⌊w·2⁵²/q⌋; R = 2⁵²
	floats                   // w in [−q/2, q/2] and w/q, as float64; R = 1
	montgomery32             // w·R and w·R/q mod R; R = 2³²
)

func (f form) logR() uint64 { return [...]uint64{64, 52, 0, 32}[f] }

// A Const is a multiplier, prepared for the ring that made it.
type Const struct{ w, c uint64 }

// Const prepares the multiplier w < Q.
func (r *Ring[T]) Const(w uint64) Const {
	switch r.form {
	case shoup52:
		return Const{w, r.Shoup(w) >> 12}
	case floats:
		centred := float64(int64(w - r.Q&uint64(int64(r.Q/2-w)>>63)))
		return Const{math.Float64bits(centred), math.Float64bits(centred / r.p.qFloat)}
	case montgomery32:
		w = r.Mul(w, r.R)
		return Const{w, w * r.p.qInv}
	}
	return Const{w, r.Shoup(w)}
}

// A Group is eight consecutive entries of a twiddle table.
type Group struct{ w, c [8]uint64 }

// Set stores entry j of a twiddle table.
func Set(table []Group, j int, w Const) { table[j/8].w[j%8], table[j/8].c[j%8] = w.w, w.c }

// Get returns entry j of a twiddle table.
func Get(table []Group, j int) Const {
	g := &table[uint(j)/8]
	return Const{g.w[uint(j)%8], g.c[uint(j)%8]}
}

// Groups returns the memory of words as a twiddle table, keeping its alignment.
func Groups(words []uint64) []Group {
	return unsafe.Slice((*Group)(unsafe.Pointer(unsafe.SliceData(words))), len(words)/16)
}
