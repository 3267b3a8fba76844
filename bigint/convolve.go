package bigint

import (
	"math/big"
	"math/bits"
	"unsafe"

	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/nat"
	"github.com/kummer/kummer/internal/word"
)

// Convolve returns the coefficients of the product of two polynomials in Z[x], in new Ints: len(a)+len(b)−1 of them,
// lowest first, or none if an operand is empty.
//
// For [MaxBits], a long polynomial counts as if every coefficient were as long as the longest of the product may be.
func Convolve(a, b []*big.Int) ([]*big.Int, error) { return Calculator{}.Convolve(a, b) }

// Convolve is the function [Convolve].
func (c Calculator) Convolve(a, b []*big.Int) (product []*big.Int, err error) {
	var longest, total, terms [2]float64 // in bits; in words; and the coefficients that are not 0
	for i, operand := range [2][]*big.Int{a, b} {
		for _, x := range operand {
			if err := c.check(x, x); err != nil {
				return nil, err
			}
			if nat.Size(x) > 0 {
				longest[i], total[i], terms[i] = max(longest[i], float64(nat.BitLen(x))), total[i]+float64(nat.Size(x)), terms[i]+1
			}
		}
	}
	if err := c.ready(); err != nil || len(a) == 0 || len(b) == 0 {
		return nil, err
	}
	// A slot holds any coefficient of the product, with its sign.
	count, lenA, lenB := len(a)+len(b)-1, float64(len(a)), float64(len(b))
	slot := longest[0] + longest[1] + float64(word.CeilLog2(min(len(a), len(b)))+1)
	packed, sparse := slot*(lenA+lenB)/bits.UintSize, terms[1]*total[0]+terms[0]*total[1]
	const termNanos, wordTermNanos, transformNanos, packNanos, startNanos = 25, 0.7, 40, 50, 600
	byTerms := terms[0]*(lenB+termNanos*terms[1]) + min(wordTermNanos*total[0]*total[1], transformNanos*sparse)
	byPacking := startNanos + packNanos*(lenA+lenB) + min(wordTermNanos*packed*packed*lenA*lenB/(lenA+lenB)/(lenA+lenB), transformNanos*packed)
	words := packed
	if byTerms < byPacking {
		words = min(packed, sparse+float64(count))
	}
	if bitLength := max(words*bits.UintSize, longest[0]+longest[1]); bitLength > float64(MaxBits) {
		return nil, tooLong("the product", bitLength)
	}
	n := nat.Need{Longest: int(words), Results: uint64(words) + uint64(count)*(2+intWords), Scratch: 12 * uint64(words)}
	if byTerms < byPacking {
		return c.convolveByTerms(a, b, n, nat.WordsFor(int64(slot)))
	}
	err = c.run(n, func(w *nat.Work) {
		x := pack(w, a, int64(slot))
		y := x
		if !memory.Same(a, b) {
			y = pack(w, b, int64(slot))
		}
		product = unpack(w, w.Mul(w.Temp(nat.WordsFor(int64(slot)*int64(count+1))+2), x, y), count, int64(slot))
	})
	return product, err
}

// intWords is the memory of an Int and of a pointer to it.
const intWords = uint64(unsafe.Sizeof(big.Int{})/unsafe.Sizeof(big.Word(0))) + 1

// newInts returns count zeros.
func newInts(count int) []*big.Int {
	pointers, ints := make([]*big.Int, count), make([]big.Int, count)
	for i := range pointers {
		pointers[i] = &ints[i]
	}
	return pointers
}

// convolveByTerms is the schoolbook method, for few terms or for coefficients of very different lengths.
func (c Calculator) convolveByTerms(a, b []*big.Int, n nat.Need, slotWords int) ([]*big.Int, error) {
	if err := memory.Check(2*n.Results/nat.WordsPer64, 12*uint64(slotWords)/nat.WordsPer64); err != nil {
		return nil, err
	}
	product := newInts(len(a) + len(b) - 1)
	var term big.Int
	for i, x := range a {
		for j := 0; j < len(b) && nat.Size(x) > 0; j++ {
			y, sum, z := b[j], product[i+j], &term
			if nat.Size(y) == 0 {
				continue
			}
			if sum.Sign() == 0 {
				z = sum
			}
			if _, err := c.Mul(z, x, y); err != nil {
				return nil, err
			}
			if z != sum {
				sum.Add(sum, z)
			}
		}
	}
	return product, nil
}

// pack returns the polynomial at 2^slot, of either sign, in scratch. That is Kronecker's substitution.
func pack(w *nat.Work, a []*big.Int, slot int64) *big.Int {
	n := nat.WordsFor(slot*int64(len(a))) + 1
	positive := w.Words(n)
	defer w.Release(w.Mark())
	negative := w.Words(n)
	clear(positive)
	clear(negative)
	// The tasks start at whole words. A coefficient leaves the top bit of its slot free, and so ends within its task.
	inSlots(w, len(a), slot, func(from, to int) {
		for i, x := range a[from:to] {
			at, sum := slot*int64(from+i), positive
			if x.Sign() < 0 {
				sum = negative
			}
			orShifted(sum[at/bits.UintSize:], x.Bits(), uint(at%bits.UintSize))
		}
	})
	z := new(big.Int).SetBits(positive)
	return z.Sub(z, nat.Number(negative))
}

// inSlots cuts count slots into runs that start at whole words, and shares those between the threads.
func inSlots(w *nat.Work, count int, slot int64, body func(from, to int)) {
	run := bits.UintSize * int(1+int64(nat.Limit.PerThread)/slot)
	w.Each(word.CeilDiv(count, run), func(_ *nat.Work, i int) { body(i*run, min((i+1)*run, count)) })
}

// orShifted adds x·2^shift to dst, which has zeros there. It touches no word past the top bit.
func orShifted(dst, x []big.Word, shift uint) {
	var carry big.Word
	for i, v := range x {
		dst[i] |= v<<(shift%bits.UintSize) | carry
		carry = v >> 1 >> (^shift % bits.UintSize)
	}
	if carry != 0 {
		dst[len(x)] = carry
	}
}

// unpack returns the count coefficients of the polynomial that is z at 2^slot. Each is below 2^slot/2 in size.
// z has room for all the slots and two more words.
// A slot of |z| with its top bit set is a negative coefficient, and has borrowed 1 from the next.
func unpack(w *nat.Work, z *big.Int, count int, slot int64) (product []*big.Int) {
	each := nat.WordsFor(slot)
	var words []big.Word
	w.Check(memory.Grow(uint64(count)*(uint64(each)+intWords)*bits.UintSize/8, func() {
		product, words = newInts(count), make([]big.Word, count*each)
	}))
	packed, mask := z.Bits()[:nat.WordsFor(slot*int64(count))+2], ^big.Word(0)>>(uint(-slot)%bits.UintSize)
	clear(packed[nat.Size(z):])
	bitAt := func(at int64) big.Word { return packed[at/bits.UintSize] >> (at % bits.UintSize) & 1 }
	inSlots(w, count, slot, func(from, to int) {
		for i := from; i < to; i++ {
			at, x := slot*int64(i), words[i*each:][:each:each]
			// With the slot v and the borrow c, the size is v + c, or else 2^slot − v − c = ^v + (1 − c).
			negative, carry := bitAt(at+slot-1), big.Word(0)
			if i > 0 {
				carry = bitAt(at - 1)
			}
			shiftDown(x, packed[at/bits.UintSize:], uint(at%bits.UintSize), -negative)
			x[each-1] &= mask
			for k := 0; carry != negative; k++ {
				if x[k]++; x[k] != 0 {
					break
				}
			}
			nat.Signed(product[i].SetBits(x), (negative != 0) != (z.Sign() < 0))
		}
	})
	return product
}

// shiftDown sets dst to the words of x/2^shift, with the bits of flip turned over. x has one word more.
func shiftDown(dst, x []big.Word, shift uint, flip big.Word) {
	low := x[0]
	for i, high := range x[1:][:len(dst)] {
		dst[i], low = (low>>(shift%bits.UintSize)|high<<1<<(^shift%bits.UintSize))^flip, high
	}
}
