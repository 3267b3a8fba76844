package bigint

import (
	"encoding/binary"
	"fmt"
	"math/big"
	"math/bits"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/nat"
	"github.com/kummer/kummer/internal/word"
)

// SetString sets z to the number that s has in a base from 2 to 62, and returns it. It takes the strings that z.SetString
// takes: a sign or none, and then the digits of [Text]. Up to base 36, upper case is the same as lower. Base 0
// reads an integer as Go writes it, with a prefix such as 0x and with underscores between digits.
//
// The error wraps [ErrRange] for any other base, and [ErrSyntax], with the place, for any other string.
func SetString(z *big.Int, s string, base int) (*big.Int, error) {
	return Calculator{}.SetString(z, s, base)
}

// SetString is the function [SetString].
func (c Calculator) SetString(z *big.Int, s string, base int) (*big.Int, error) {
	if err := c.ready(); err != nil {
		return nil, err
	}
	n, err := scan(s, base)
	if err != nil {
		return nil, err
	}
	if bitLength := float64(len(n.digits)-1)*n.digitBits + 1; bitLength > float64(MaxBits) {
		return nil, tooLong("the number", bitLength)
	}
	z = orNew(z)
	groups := word.CeilDiv(len(n.digits), n.groupDigits)
	if groups <= limit.parseLeaf {
		return nat.Signed(z.SetBits(n.read(slices.Grow(z.Bits()[:0], groups), n.digits)), n.negative), nil
	}
	return unlessError(z, c.run(nat.Needs(groups, 12, groups), func(w *nat.Work) {
		if n.isPowerOfTwo() {
			deliver(w, result{z, nat.Signed(nat.Number(n.read(w.Words(groups)[:0], n.digits)), n.negative)})
		} else {
			deliver(w, result{z, nat.Signed(n.readInTree(w), n.negative)})
		}
	}))
}

// A numeral is digits that are known to be valid, with no zeros in front.
type numeral struct {
	*radix
	values   *[256]byte // of each digit
	digits   string
	negative bool
}

// digitValues has the value of each byte up to base 36, and beyond it. Those that are no digit have 255.
var digitValues = func() (values [2][256]byte) {
	for b := range values[0] {
		values[1][b] = byte(strings.IndexByte(digitNames, byte(b)))
		if values[0][b] = values[1][b]; 'A' <= b && b <= 'Z' {
			values[0][b] -= 26
		}
	}
	return values
}()

// scan checks a string.
func scan(s string, base int) (n numeral, err error) {
	if base != 0 && (base < 2 || base > big.MaxBase) {
		return n, badBase(base)
	}
	start, hasUnderscores := 0, false
	if len(s) > 0 && (s[0] == '-' || s[0] == '+') {
		start, n.negative = 1, s[0] == '-'
	}
	first, isLiteral := start, base == 0
	if isLiteral {
		base, start = prefixAt(s, start)
	}
	if start == len(s) {
		return n, fmt.Errorf("%q is %w: it has no digits", s, ErrSyntax)
	}
	n.radix, n.values = &radices[base], &digitValues[min(base/37, 1)]
	for i := start + decimalRun(s[start:], base); i < len(s); i++ {
		if int(n.values[s[i]]) < base {
			continue
		}
		if s[i] != '_' || !isLiteral || i == first || i == len(s)-1 || s[i-1] == '_' {
			character, _ := utf8.DecodeRuneInString(s[i:])
			return n, fmt.Errorf("%w in base %d: %q at byte %d", ErrSyntax, base, character, i)
		}
		hasUnderscores = true
	}
	if n.digits = s[start:]; hasUnderscores {
		err = memory.Grow(uint64(len(s)), func() { n.digits = strings.ReplaceAll(n.digits, "_", "") })
	}
	n.digits = strings.TrimLeft(n.digits, "0")
	return n, err
}

// decimalRun returns how many digits from 0 to 9 it finds at the start of s, eight at a time, that are below the base.
func decimalRun(s string, base int) (n int) {
	const ones = 0x0101010101010101
	toTop := (0x80 - uint64(min(base, 10))) * ones // takes a byte that is too large to its top bit
	for ; n+8 <= len(s); n += 8 {
		if x := binary.LittleEndian.Uint64([]byte(s[n:n+8])) ^ '0'*ones; (x|(x+toTop))&(0x80*ones) != 0 {
			break
		}
	}
	return n
}

// prefixAt returns the base of a literal of Go that starts at a place, and the place of its digits.
func prefixAt(s string, start int) (base, digits int) {
	if len(s) < start+2 || s[start] != '0' {
		return 10, start
	}
	if i := strings.IndexByte("bBoOxX", s[start+1]); i >= 0 {
		return [...]int{2, 8, 16}[i/2], start + 2
	}
	return 8, start
}

// read appends the words of some digits to x, which is empty and has room for a word for each group.
func (n *numeral) read(x []big.Word, digits string) []big.Word {
	if n.isPowerOfTwo() {
		return n.readBits(x, digits)
	}
	for count := (len(digits)-1)%n.groupDigits + 1; digits != ""; digits, count = digits[count:], n.groupDigits {
		if top := nat.MulAddWord(x, n.group, n.value(digits[:count])); top != 0 {
			x = append(x, big.Word(top))
		}
	}
	return x
}

// value returns that of at most one group. Up to base 10 it joins eight digits at once, in the bytes of a word.
func (n *numeral) value(digits string) uint {
	value, base := uint64(0), uint64(n.base)
	for square := base * base; len(digits) >= 8 && base <= 10; digits = digits[8:] {
		x := binary.LittleEndian.Uint64([]byte(digits[:8])) & 0x0f0f0f0f0f0f0f0f
		x = (x*base + x>>8) & 0x00ff00ff00ff00ff
		x = (x*square + x>>16) & 0x0000ffff0000ffff
		value = value*(square*square*square*square) + (x*(square*square)+x>>32)&0xffffffff
	}
	for i := range len(digits) {
		value = value*base + uint64(n.values[digits[i]])
	}
	return uint(value)
}

// readBits is read for a power of two, in linear time.
func (n *numeral) readBits(x []big.Word, digits string) []big.Word {
	next, filled, each := big.Word(0), 0, bits.TrailingZeros(n.base)
	for i := len(digits) - 1; i >= 0; i-- {
		digit := big.Word(n.values[digits[i]])
		next |= digit << (filled % bits.UintSize)
		if filled += each; filled >= bits.UintSize {
			filled -= bits.UintSize
			x, next = append(x, next), digit>>(each-filled)
		}
	}
	if next != 0 {
		x = append(x, next)
	}
	return x
}

// readInTree returns the number in scratch. Each level joins its nodes two by two in place, with one transform of its power.
func (n *numeral) readInTree(w *nat.Work) *big.Int {
	t := newDigitTree(n.radix, len(n.digits), limit.parseLeaf)
	words := w.Words(t.leafGroups << t.levels)
	defer w.Release(w.Mark())
	w.Each(1<<t.levels, func(_ *nat.Work, i int) {
		leaf, end := words[i*t.leafGroups:][:t.leafGroups], max(len(n.digits)-i*t.digits(0), 0)
		clear(leaf[len(n.read(leaf[:0], n.digits[max(end-t.digits(0), 0):end])):])
	})
	for level, p := range t.powers(w, t.levels) {
		mark, half, count := w.Mark(), t.leafGroups<<level, 1<<(t.levels-level-1)
		plan := nat.PlanProducts(half, nat.Size(p.top), half+nat.Size(p.top), w.ThreadsEach(count))
		kept := plan.Keep(w, p.top)
		w.Each(count, func(w *nat.Work, i int) {
			node := words[2*i*half:][:2*half]
			sum := plan.Mul(w, nat.Number(node[half:]), kept)
			nat.Put(node[p.zeros:], sum.Add(sum, nat.Number(node[p.zeros:half])))
		})
		w.Release(mark)
	}
	return nat.Number(words)
}
