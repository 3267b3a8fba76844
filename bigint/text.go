package bigint

import (
	"bytes"
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"unsafe"

	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/nat"
	"github.com/kummer/kummer/internal/word"
)

// Text returns x in a base from 2 to 62, as x.Text does: the digits are 0 to 9, a to z and A to Z, after
// a minus sign if x is negative. The error wraps [ErrRange] for any other base.
func Text(x *big.Int, base int) (string, error) { return Calculator{}.Text(x, base) }

// Text is the function [Text].
func (c Calculator) Text(x *big.Int, base int) (string, error) {
	if err := c.check(x, x); err != nil {
		return "", err
	}
	if base < 2 || base > big.MaxBase {
		return "", badBase(base)
	}
	if x.IsUint64() && base <= 36 {
		return strconv.FormatUint(x.Uint64(), base), nil
	}
	if nat.Size(x) <= limit.text {
		return x.Text(base), nil
	}
	return c.longText(x, &radices[base])
}

func (c Calculator) longText(x *big.Int, r *radix) (text string, err error) {
	if err := checkSize(x, x); err != nil {
		return "", err
	}
	// The tree has two leaves or more.
	t := newDigitTree(r, max(int(float64(nat.BitLen(x))/r.digitBits)+2, (limit.textLeaf+1)*r.groupDigits), limit.textLeaf)
	times, write := 26, t.print
	if r.isPowerOfTwo() {
		times, write = 0, r.printBits
	}
	err = c.run(nat.Needs(t.digits(t.levels)/(bits.UintSize/8), times, nat.Size(x)), func(w *nat.Work) {
		out, err := memory.New[byte](1 + t.digits(t.levels))
		w.Check(err)
		write(w, out[1:], nat.Abs(x))
		start := len(out) - len(bytes.TrimLeft(out[1:], "0"))
		if x.Sign() < 0 {
			start--
			out[start] = '-'
		}
		text = unsafe.String(&out[start], len(out)-start)
	})
	return text, err
}

// printBits writes all the digits of x in a base that is a power of two.
func (r *radix) printBits(w *nat.Work, out []byte, x *big.Int) {
	const run = 1 << 16 // digits, which start at a whole word
	words, each := x.Bits(), bits.TrailingZeros(r.base)
	w.Each(word.CeilDiv(len(out), run), func(_ *nat.Work, task int) {
		// The low bits of rest, as many as left says, come before word next.
		first := int64(task*run) * int64(each)
		next, rest, left := int(first/bits.UintSize), big.Word(0), 0
		digits := out[max(len(out)-(task+1)*run, 0) : len(out)-task*run]
		for i := len(digits) - 1; i >= 0; i-- {
			digit := rest
			if rest, left = rest>>(each%bits.UintSize), left-each; left < 0 {
				if rest = 0; next < len(words) {
					digit, rest = digit|words[next]<<(left+each), words[next]>>-left
				}
				next, left = next+1, left+bits.UintSize
			}
			digits[i] = digitNames[uint(digit)&(r.base-1)]
		}
	})
}

// print writes all the digits of the tree by Bernstein's scaled remainder tree, which divides only at its root.
//
// A node of d digits with the value v holds a fraction f = (v + θ)/base^d, where θ is near 1/2. Let h = d/2. Then
//
//	f·base^h = (the high half of v) + f′,   where f′ = (the low half of v + θ)/base^h.
//
// So f′ is the fraction of the low half, and is the middle of a product. The fraction of the high half is f itself,
// with f′ for its θ. Taking (f′ − 1/2)/base^h off it brings that θ back to 1/2, to within 2⁻¹².
// Every other error moves θ by under 2⁻³⁰, once for each level and for each group of a leaf. So no digit is ever in doubt.
func (t *digitTree) print(w *nat.Work, out []byte, x *big.Int) {
	powers := t.powers(w, t.levels)
	room := t.fractionWords(t.digits(0)) << t.levels
	nodes := w.Words(room)
	t.splitByDivision(w, nodes, x, powers[t.levels-1])
	children := w.Words(room)
	for level := t.levels - 2; level >= 0; level-- {
		t.split(w, children, nodes, level, powers[level])
		nodes, children = children, nodes
	}
	n, digits := t.fractionWords(t.digits(0)), t.digits(0)
	pairs := make([][2]byte, t.base*t.base)
	for i := range pairs {
		pairs[i] = [2]byte{digitNames[uint(i)/t.base], digitNames[uint(i)%t.base]}
	}
	w.Each(1<<t.levels, func(_ *nat.Work, i int) { t.printLeaf(out[i*digits:][:digits], nodes[i*n:][:n], pairs) })
}

// fractionWords returns the words of a fraction of some digits. One unit in its last place is under 2⁻³³ of the last digit.
func (r *radix) fractionWords(digits int) int {
	return nat.WordsFor(int64(float64(digits)*r.digitBits) + 35)
}

// splitByDivision sets the fractions of the two halves of x, to within 3 units in their last places. p is the power between them.
func (t *digitTree) splitByDivision(w *nat.Work, nodes []big.Word, x *big.Int, p power) {
	defer w.Release(w.Mark())
	n := t.fractionWords(t.digits(t.levels - 1))
	by := w.NewDivisor(p.top, n)
	rest := w.Temp(by.Room()).Set(nat.High(x, p.zeros))
	highHalf := by.Reduce(w, rest)
	lowHalf := rest.Lsh(rest, uint(p.zeros)*bits.UintSize).Add(rest, nat.Low(x, p.zeros))
	scaled := w.Temp(nat.Size(p.top) + n)
	for i, v := range []*big.Int{highHalf, lowHalf} {
		scaled.Lsh(v, 1).Add(scaled, one).Lsh(scaled, uint(n-p.zeros)*bits.UintSize-1) // (v + 1/2)·B^n/B^zeros
		nat.Put(nodes[i*n:][:n], by.Estimate(w, scaled))
	}
}

// split sets the fractions of a level, the high half first, from those of the level above. p is base^digits(level).
func (t *digitTree) split(w *nat.Work, children, nodes []big.Word, level int, p power) {
	defer w.Release(w.Mark())
	n, half, count := t.fractionWords(t.digits(level+1)), t.fractionWords(t.digits(level)), 1<<(t.levels-level-1)
	// As p has the factor B^zeros, that many top words of a fraction add only to the whole part of its product.
	used := n - p.zeros
	plan := nat.PlanProducts(used, nat.Size(p.top), max(used, half+nat.Size(p.top)), w.ThreadsEach(count))
	kept := plan.Keep(w, p.top)
	// The last digit of a child is 2^unitLog units in its last place. That logarithm is within 2⁻¹⁴.
	unitLog := float64(half)*bits.UintSize - float64(t.digits(level))*t.digitBits
	shift := uint(unitLog) - 30
	unit := math.Exp2(unitLog - float64(shift))
	w.Each(count, func(w *nat.Work, i int) {
		f, highHalf, lowHalf := nodes[i*n:][:n], children[2*i*half:][:half:half], children[(2*i+1)*half:][:half]
		plan.Middle(w, lowHalf, nat.Number(f[:used]), kept, used-half)
		theta := math.Ldexp(float64(lowHalf[half-1]), -bits.UintSize)
		change := big.NewInt(int64((0.5 - theta) * unit))
		nat.Put(highHalf, w.Temp(half).Add(nat.Number(f[n-half:]), change.Lsh(change, shift)))
	})
}

const digitNames = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

// printLeaf writes whole groups of digits from their fraction, which it overwrites. pairs has the names of all two digits.
func (r *radix) printLeaf(out []byte, f []big.Word, pairs [][2]byte) {
	for ; len(out) > 0; out = out[r.groupDigits:] {
		f = f[len(f)-r.fractionWords(len(out)):]
		// As group < B, the fraction of one word that is next above value/group has the same first digits.
		rest, _ := bits.Div(nat.MulAddWord(f, r.group, 0), 0, r.group)
		rest++
		digits, value := out[:r.groupDigits], uint(0)
		for ; len(digits) >= 2; digits = digits[2:] {
			value, rest = bits.Mul(rest, uint(len(pairs)))
			*(*[2]byte)(digits) = pairs[value]
		}
		if len(digits) > 0 {
			value, _ = bits.Mul(rest, r.base)
			digits[0] = digitNames[value]
		}
	}
}
