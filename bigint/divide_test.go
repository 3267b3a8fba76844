package bigint

import (
	"math/big"
	"math/bits"
	"testing"

	"github.com/kummer/kummer/internal/nat"
	"github.com/stretchr/testify/require"
)

func (t trial) checkQuoRem(x, y *big.Int) {
	t.Helper()
	wantQ, wantR := new(big.Int).QuoRem(x, y, new(big.Int))
	q, r, err := t.QuoRem(nil, nil, x, y)
	t.equal(wantQ, q, err, "the quotient of %d words by %d", nat.Size(x), nat.Size(y))
	t.equal(wantR, r, err, "the remainder of %d words by %d", nat.Size(x), nat.Size(y))
}

// The remainders at both ends of their range take an estimate of the quotient to either side of it.
func TestQuoRem(t *testing.T) {
	eachTrial(t, []int{nat.Limit.Newton / 2, nat.Limit.Newton, 2 * nat.Limit.Newton, nat.Limit.ShortQuotient, 2 * nat.Limit.Reciprocal, nat.Limit.Piece}, func(t trial) {
		for _, n := range t.sizes[1:] {
			for _, m := range t.sizes {
				y := t.integer(n)
				t.checkQuoRem(t.integer(n+m-1), y)
				multiple := mul(t.integer(m), y)
				t.checkQuoRem(add(multiple, big.NewInt(int64(t.IntN(3)-1))), y)
			}
			t.checkQuoRem(t.integer(n/2), t.integer(n))
		}
	})
}

func TestQuotientsThatBrokeOtherLibraries(t *testing.T) {
	eachTrial(t, nil, func(t trial) {
		for _, k := range []int{1, 2, 10, 300} {
			b := add(twoTo(128*k-1, -1), twoTo(64*k, 0))
			t.checkQuoRem(sub(mul(b, twoTo(128*k, 0)), one), b)
			t.checkQuoRem(twoTo(192*k-1, 5), twoTo(128*k-1, 1))
			t.checkQuoRem(add(pow(10, 60*k), big.NewInt(7)), pow(10, 20*k))
		}
	})
}

func TestReciprocalsAndEstimatesKeepTheirBounds(t *testing.T) {
	eachTrial(t, []int{nat.Limit.Reciprocal}, func(t trial) {
		for _, n := range t.sizes[1:] {
			for kind := range kinds {
				d, k := t.natural(n, kind), 1+t.IntN(n+1)
				require.NoError(t, t.run(nat.Need{}, func(w *nat.Work) {
					// |v·d/B^(n+k) − 1| < 2/B^k.
					off := sub(mul(w.Reciprocal(d, k), d), twoTo((n+k)*bits.UintSize, 0))
					require.Negative(t, off.CmpAbs(twoTo(n*bits.UintSize+1, 0)), "%d words of a reciprocal of %d", k, n)

					for _, rest := range []*big.Int{new(big.Int), sub(d, one)} {
						if q := t.natural(k*min(t.IntN(5), 1), t.IntN(kinds)); n > 1 {
							off := sub(w.NewDivisor(d, k).Estimate(w, add(mul(q, d), rest)), q)
							require.True(t, off.IsInt64() && -2 <= off.Int64() && off.Int64() <= 1, "%d words by %d", k, n)
						}
					}
				}))
			}
		}
	})
}

func TestSqrt(t *testing.T) {
	eachTrial(t, []int{limit.sqrt / 2, limit.sqrt, 2 * nat.Limit.Newton}, func(t trial) {
		for _, n := range t.sizes {
			for kind := range kinds {
				// The least and the greatest number with this root, and one between.
				root := new(big.Int).Rsh(t.natural(n, kind), uint(t.IntN(2)*t.IntN(bits.UintSize)))
				square := mul(root, root)
				for _, x := range []*big.Int{square, add(square, root), add(square, add(root, root))} {
					got, err := t.Sqrt(nil, x)
					t.equal(root, got, err, "a root of %d words", n)
				}
			}
		}
		for _, x := range []*big.Int{twoTo(106, -1), twoTo(106*700, -1), parse("18446744030759878681"), t.natural(33, 0)} {
			got, err := t.Sqrt(nil, x)
			t.equal(new(big.Int).Sqrt(x), got, err)
		}
	})
}
