package bigint

import (
	"math/big"
	"math/bits"
)

// A wordMatrix is a [matrix] whose entries are below B/2.
type wordMatrix struct{ m00, m01, m10, m11 uint }

// lehmer returns steps that the top two words of p show, and that leave both numbers at B^s or more. They take off
// nearly one word. p is trimmed, and has over s ≥ 2 words. ok is false if there are none.
//
// It applies the lemma of halfgcd.go three times, in bits. With W bits in a word, each of two rounds cuts the W highest bits
// out of the two words, though none below bit W/2 + 1, and takes steps on those that leave 2^(W/2+1) or more.
// So the two words stay at 2B or more, the entries below B/2, and the whole numbers above B times
// the unit of the lower word, which is at least B^(s−1).
func lehmer(p pair, s int) (m wordMatrix, ok bool) {
	const half = bits.UintSize/2 + 1
	n := len(p[0])
	a, b := twoWords{uint(p[0][n-1]), uint(p[0][n-2])}, twoWords{uint(p[1][n-1]), uint(p[1][n-2])}
	if n > s+1 {
		up := uint(bits.LeadingZeros(a.high | b.high))
		a, b = a.shiftedUp(up, uint(p[0][n-3])), b.shiftedUp(up, uint(p[1][n-3]))
	}
	m = wordMatrix{1, 0, 0, 1}
	for range 2 {
		down := uint(max(bits.Len(a.high|b.high), half))
		r := euclid(a.high<<(bits.UintSize-down)|a.low>>down, b.high<<(bits.UintSize-down)|b.low>>down, 1<<half)
		a, b = a.times(r.m11).minus(b.times(r.m01)), b.times(r.m00).minus(a.times(r.m10))
		m = wordMatrix{m.m00*r.m00 + m.m01*r.m10, m.m00*r.m01 + m.m01*r.m11, m.m10*r.m00 + m.m11*r.m10, m.m10*r.m01 + m.m11*r.m11}
	}
	return m, m.m01|m.m10 != 0
}

// euclid returns all the steps on a and b that leave both at least at the given size.
func euclid(a, b, least uint) wordMatrix {
	m := wordMatrix{1, 0, 0, 1}
	for q := uint(1); q != 0 && min(a, b) >= least; {
		q = (a - least) / b
		a, m.m01, m.m11 = a-q*b, m.m01+q*m.m00, m.m11+q*m.m10
		q = (b - least) / a
		b, m.m00, m.m10 = b-q*a, m.m00+q*m.m01, m.m10+q*m.m11
	}
	return m
}

// twoWords is a number modulo B².
type twoWords struct{ high, low uint }

func (x twoWords) shiftedUp(by, next uint) twoWords {
	return twoWords{x.high<<by | x.low>>(bits.UintSize-by), x.low<<by | next>>(bits.UintSize-by)}
}

func (x twoWords) times(m uint) twoWords {
	high, low := bits.Mul(x.low, m)
	return twoWords{high + x.high*m, low}
}

func (x twoWords) plus(y twoWords) twoWords {
	low, carry := bits.Add(x.low, y.low, 0)
	high, _ := bits.Add(x.high, y.high, carry)
	return twoWords{high, low}
}

func (x twoWords) minus(y twoWords) twoWords {
	low, borrow := bits.Sub(x.low, y.low, 0)
	high, _ := bits.Sub(x.high, y.high, borrow)
	return twoWords{high, low}
}

func wordProduct(x big.Word, m uint) twoWords {
	high, low := bits.Mul(uint(x), m)
	return twoWords{high, low}
}

// reduce takes the steps on p. Each difference is below B²/2 in size, so its high word is a signed carry.
func (m *wordMatrix) reduce(p pair) {
	var x, y twoWords
	a, b := p[0], p[1][:len(p[0])]
	for i := range a {
		x = wordProduct(a[i], m.m11).minus(wordProduct(b[i], m.m01)).plus(twoWords{uint(int(x.high) >> (bits.UintSize - 1)), x.high})
		y = wordProduct(b[i], m.m00).minus(wordProduct(a[i], m.m10)).plus(twoWords{uint(int(y.high) >> (bits.UintSize - 1)), y.high})
		a[i], b[i] = big.Word(x.low), big.Word(y.low)
	}
}

// extend sets row to row·m, for which it has room.
func (m *wordMatrix) extend(row pair) {
	var x, y twoWords
	n := min(len(row.trimmed()[0])+1, len(row[0]))
	a, b := row[0][:n], row[1][:n]
	for i := range a {
		x = wordProduct(a[i], m.m00).plus(wordProduct(b[i], m.m10)).plus(twoWords{0, x.high})
		y = wordProduct(a[i], m.m01).plus(wordProduct(b[i], m.m11)).plus(twoWords{0, y.high})
		a[i], b[i] = big.Word(x.low), big.Word(y.low)
	}
}
