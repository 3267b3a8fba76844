package kernel

import (
	"math/bits"
	"slices"

	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/word"
)

// Powers raises a fixed base to any exponent with a few look-ups and products.
type Powers[T Word] struct {
	ring      *Ring[T]
	low, high []T // base^i, and 2^logR·factor·base^(i<<shift)
	shift     uint32
	logR      uint64
	digits    []T // 32 entries for each five bits of an exponent
}

// NewPowers returns the table of factor·base^e for e < limit. Q must be odd.
func NewPowers[T Word](r *Ring[T], factor, base, limit uint64) *Powers[T] {
	t := &Powers[T]{ring: r, shift: uint32(bits.Len64(limit-1)+1) / 2, logR: 64}
	t.low, t.high = make([]T, 1<<t.shift), make([]T, (limit-1)>>t.shift+1)
	if r.ops.power != nil {
		t.logR = r.encoding.logR()
	}
	r.Geometric(t.low, 1, base)
	r.Geometric(t.high, r.Mul(factor, r.Pow(2, t.logR)), r.Pow(base, 1<<t.shift))
	if r.ops.digitPower64 != nil {
		t.digits = make([]T, 32*max(word.CeilDiv(bits.Len64(limit-1), 5), 2))
		for table := range slices.Chunk(t.digits, 32) {
			r.Geometric(table, factor, base)
			factor, base = r.R, r.Pow(base, 32)
		}
	}
	return t
}

// At sets dst[i] to the entry for e[i], in [0, Q). e[i] must be below the limit. dst may be e.
func (t *Powers[T]) At(dst, e []T) {
	r, mask, n := t.ring, uint32(len(t.low)-1), 0
	e = e[:len(dst)]
	if r.ops.power != nil {
		n = len(dst) &^ 7
		r.ops.power(dst[:n], e, t.low, t.high, t.shift, mask, r.p)
	} else if r.ops.digitPower64 != nil {
		most := len(dst) &^ 63
		n = len(dst) &^ 15
		r.ops.digitPower64(dst[:most], e, t.digits, r.p)
		r.ops.digitPower16(dst[most:n], e[most:], t.digits, r.p)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = T(t.Of(uint64(e[i])))
	}
}

// Of returns the entry for e, in [0, Q). It is the portable version of the power kernel.
func (t *Powers[T]) Of(e uint64) uint64 {
	low, high := uint64(t.low[e&uint64(len(t.low)-1)]), uint64(t.high[e>>(t.shift&63)])
	return word.MulMontgomery(low<<(-t.logR&63), high, t.ring.Q, t.ring.qInv)
}

// RowValues is the bases of a [PowerRows].
const RowValues = 16

// PowerRows raises each of a row of fixed bases to the same exponent. So its look-ups are whole vectors, where
// [Powers] looks up single words.
type PowerRows[T Word] struct {
	ring      *Ring[T]
	digitBits int
	tables    []T // by the place of a digit, its value, and the base
}

// NewPowerRows returns the tables of factor·base^e for e < limit, or nil if the ring has no kernel for them.
func NewPowerRows[T Word](r *Ring[T], factor uint64, bases [RowValues]T, limit uint64) *PowerRows[T] {
	if r.ops.powerRows == nil {
		return nil
	}
	t := &PowerRows[T]{ring: r, digitBits: word.CeilDiv(bits.Len64(limit-1), 3)}
	size := RowValues << t.digitBits
	t.tables = memory.Table[T](3 * size) // a row must not lie across two cache lines
	step := bases[:]
	r.Scale(step, step, r.Const(r.R))
	for table := range slices.Chunk(t.tables, size) {
		r.Offset(table[:RowValues], table, factor)
		for done := RowValues; done < size; done *= 2 {
			for at := 0; at < done; at += RowValues {
				r.Product(table[done+at:][:RowValues], table[at:], step)
			}
			r.Product(step, step, step)
		}
		factor = r.R
	}
	return t
}

// At sets row i of dst to the entries for e[i], in [0, Q). e[i] must be below the limit. dst and e lie apart.
func (t *PowerRows[T]) At(dst, e []T) {
	if len(e) > 0 {
		t.ring.ops.powerRows(dst[:RowValues*len(e)], e, t.tables, t.digitBits, t.ring.p)
	}
}
