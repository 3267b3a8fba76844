package bigint

import (
	"math/big"
	"math/bits"
	"strings"
	"testing"

	"github.com/kummer/kummer/internal/nat"
	"github.com/stretchr/testify/require"
)

func (t trial) checkText(x *big.Int, base int) {
	t.Helper()
	want := x.Text(base)
	got, err := t.Text(x, base)
	require.NoError(t, err)
	require.True(t, want == got, "%d words in base %d", nat.Size(x), base)
	if base <= 36 && t.IntN(2) == 0 {
		want = strings.ToUpper(want)
	}
	back, err := t.SetString(nil, want, base)
	t.equal(x, back, err, "%d words from base %d", nat.Size(x), base)
}

// Long runs of the least and of the greatest digit take the fraction of a node to both ends of its range.
func TestTextAndSetString(t *testing.T) {
	eachTrial(t, []int{limit.text, limit.parseLeaf, 8 * limit.textLeaf}, func(t trial) {
		for _, n := range t.sizes {
			for _, base := range []int{10, 48, 2 + t.IntN(61), 2 << t.IntN(5)} {
				digits := int(float64(n*bits.UintSize) / radices[base].digitBits)
				top, cut := pow(base, digits), pow(base, t.IntN(digits+1))
				for _, x := range []*big.Int{t.integer(n), top, sub(one, top), sub(top, cut), add(top, sub(cut, one))} {
					t.checkText(x, base)
				}
			}
		}
		for base := 2; base <= big.MaxBase; base++ {
			t.checkText(t.integer(40), base)
		}
		t.checkText(t.natural(12000, 0), 8) // its digits take several tasks
		t.checkText(parse("170581728179578208255"), 36)
		t.checkText(sub(pow(36, 13*1000), one), 36)
	})
}

func TestSetStringTakesWhatMathBigTakes(t *testing.T) {
	const alphabet = "0017 9_-+xXboaZ.é"
	strs := []string{""}
	longest := 4
	if testing.Short() {
		longest = 3
	}
	for from, length := 0, 0; length < longest; length++ {
		shorter := strs[from:]
		from = len(strs)
		for _, s := range shorter {
			for _, c := range alphabet {
				strs = append(strs, s+string(c))
			}
		}
	}
	strs = append(strs, "-0x_f_F", "0_7_7", "1__0", "0b1_", "\xff", strings.Repeat("1_2", 9000), strings.Repeat("0", 9000)+"12", strings.Repeat("1", 9000)+"\n")
	for b := range 256 {
		strs = append(strs, strings.Repeat("1", b%17)+string([]byte{byte(b)})+"0000000000000000")
	}
	for _, base := range []int{0, 2, 7, 10, 36, 37, 62} {
		for _, s := range strs {
			z := big.NewInt(5)
			_, err := SetString(z, s, base)
			want, ok := new(big.Int).SetString(s, base)
			if !ok {
				require.ErrorIs(t, err, ErrSyntax, "%.20q in base %d", s, base)
				want, err = big.NewInt(5), nil
			}
			trial{T: t}.equal(want, z, err, "%.20q in base %d", s, base)
		}
	}
}
