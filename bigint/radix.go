package bigint

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"

	"github.com/kummer/kummer/internal/nat"
	"github.com/kummer/kummer/internal/word"
)

// A radix is a base with its groups of digits. A group is the most digits that always fit in a word.
type radix struct {
	base        uint
	groupDigits int
	group       uint // base^groupDigits, which is below B
	digitBits   float64
}

var radices = func() (table [big.MaxBase + 1]radix) {
	for base := uint(2); base <= big.MaxBase; base++ {
		r := radix{base: base, group: 1, digitBits: math.Log2(float64(base))}
		for ; r.group <= math.MaxUint/base; r.groupDigits++ {
			r.group *= base
		}
		table[base] = r
	}
	return table
}()

func badBase(base int) error {
	return fmt.Errorf("base %d is %w: use 2 to %d", base, ErrRange, big.MaxBase)
}

func (r *radix) isPowerOfTwo() bool { return r.base&(r.base-1) == 0 }

// A digitTree cuts some digits into 2^levels leaves of the same number of groups. A node of level l has 2^l leaves.
type digitTree struct {
	*radix
	levels, leafGroups int
}

// newDigitTree returns a tree for at least the given digits, whose leaves have at most mostGroups.
func newDigitTree(r *radix, digits, mostGroups int) digitTree {
	groups := word.CeilDiv(digits, r.groupDigits)
	levels := word.CeilLog2(word.CeilDiv(groups, mostGroups))
	return digitTree{r, levels, word.CeilDiv(groups, 1<<levels)}
}

// digits returns the digits in a node of a level.
func (t *digitTree) digits(level int) int { return t.leafGroups * t.groupDigits << level }

// A power is top·B^zeros. Leaving out the zero words spares 30% of a power of ten.
type power struct {
	top   *big.Int
	zeros int
}

func newPower(x *big.Int, zeros int) power {
	more := int(x.TrailingZeroBits() / bits.UintSize)
	return power{nat.High(x, more), zeros + more}
}

// powers returns base^digits(level) in scratch, for the first count levels.
func (t *digitTree) powers(w *nat.Work, count int) []power {
	leaf := powIn(w, new(big.Int).SetUint64(uint64(t.group)), uint64(t.leafGroups), t.leafGroups)
	powers := []power{newPower(leaf, 0)}
	for len(powers) < count {
		last := powers[len(powers)-1]
		powers = append(powers, newPower(w.Mul(w.Temp(2*nat.Size(last.top)), last.top, last.top), 2*last.zeros))
	}
	return powers
}
