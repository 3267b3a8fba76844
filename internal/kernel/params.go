package kernel

import (
	"math"

	"github.com/kummer/kummer/internal/word"
)

// params are the constants that kernels read. The arrays are whole AVX2 operands.
// For 32-bit lanes, a constant fills both halves of its word.
type params struct {
	q, qHigh, twoQ, qLess1          [4]uint64
	qInv, negQInv                   [4]uint64 // ±1/q mod R, for odd q
	one                             [4]uint64
	low32, topBit                   [4]uint64
	zero                            [8]uint64 // read whole by every width
	qInvFloat, halfQInvFloat, magic [4]float64
	twoTo84                         [4]float64
	iota                            [8]uint32

	cOfOne                      uint64 // ⌊2⁵²/q⌋
	negQ                        uint64 // 2⁵² − q
	threeQ, fourQ, sixQ, eightQ uint64
	countDown                   [8]int64 // from 1
	qFloat, twoTo52             float64
	ones32, low52               uint64
	qTimesR                     uint64 // q << 32

	// Only for a Schoolbook. norm is q << shift, with its top bit set, and recip is its reciprocal.
	norm, recip, shift uint64
	overQ              uint64    // ⌊2⁶⁴/q⌋
	places             [3]uint64 // (2^(64·i) mod q) << shift
	modulus            word.Modulus
}

func repeat[T any](x T) [4]T { return [4]T{x, x, x, x} }

func newParams(q uint64, encoding encoding) *params {
	lanes := func(x uint64) [4]uint64 { return repeat(encoding.fill(x)) }
	qInv := word.InvPow2(q)
	return &params{
		q: lanes(q), qHigh: repeat(q >> 32), twoQ: lanes(2 * q), qLess1: lanes(q - 1), qInv: lanes(qInv), negQInv: lanes(-qInv),
		one: lanes(1), low32: repeat[uint64](math.MaxUint32), topBit: repeat[uint64](1 << 63), zero: [8]uint64{},
		qInvFloat: repeat(1 / float64(q)), halfQInvFloat: repeat(0.5 / float64(q)), magic: repeat[float64](magic), twoTo84: repeat(0x1p84),
		iota: [8]uint32{0, 1, 2, 3, 4, 5, 6, 7}, countDown: [8]int64{1, 0, -1, -2, -3, -4, -5, -6},
		cOfOne: 1 << 52 / q, negQ: 1<<52 - q, threeQ: 3 * q, fourQ: 4 * q, sixQ: 6 * q, eightQ: 8 * q,
		qFloat: float64(q), twoTo52: 1 << 52, ones32: 1<<32 | 1, low52: 1<<52 - 1, qTimesR: q << 32,
	}
}

// An encoding is a way to multiply: it fixes the two words of a [Const], and the
// number R by which a product of two variables is divided.
type encoding int

const (
	shoup64      encoding = iota // w and ⌊w·2⁶⁴/q⌋; R = 2⁶⁴
	shoup52                      // w + q and ⌊w·2⁵²/q⌋ + 1; R = 2⁵²
	floats                       // w in [−q/2, q/2] and w/q, as float64; R = 1
	shoup32                      // w and ⌊w·2³²/q⌋; R = 2³²
	montgomery32                 // w·R and w·R/q mod R; R = 2³²
	montgomery64                 // w·R and w·R/q mod R; R = 2⁶⁴
	goldilocks                   // w·R and its high half; R = 2⁶⁴
)

func (f encoding) logR() uint64 {
	return [...]uint64{shoup64: 64, shoup52: 52, floats: 0, shoup32: 32, montgomery32: 32, montgomery64: 64, goldilocks: 64}[f]
}

// fill returns a word with x in each of its lanes.
func (f encoding) fill(x uint64) uint64 {
	if f == shoup32 || f == montgomery32 {
		return x<<32 | x&math.MaxUint32
	}
	return x
}

// A Const is a multiplier, prepared for the ring that made it.
type Const struct{ w, c uint64 }

// Const prepares the multiplier w < Q.
func (r *Ring[T]) Const(w uint64) Const {
	switch r.encoding {
	case shoup52:
		return Const{w + r.Q, r.Shoup(w)>>12 + 1}
	case floats:
		centred := float64(int64(w - r.Q&uint64(int64(r.Q/2-w)>>63)))
		return Const{math.Float64bits(centred), math.Float64bits(centred / r.p.qFloat)}
	case shoup32:
		return Const{r.encoding.fill(w), r.encoding.fill(r.Shoup(w) >> 32)}
	case montgomery32, montgomery64:
		w = r.Mul(w, r.R)
		return Const{r.encoding.fill(w), r.encoding.fill(w * r.qInv)}
	case goldilocks:
		w = r.Mul(w, r.R)
		return Const{w, w >> 32}
	}
	return Const{w, r.Shoup(w)}
}
