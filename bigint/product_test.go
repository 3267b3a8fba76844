package bigint

import (
	"math"
	"math/big"
	"math/bits"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/nat"
	"github.com/kummer/kummer/internal/word"
)

func TestMulAndPow(t *testing.T) {
	eachTrial(t, []int{limit.pow}, func(t trial) {
		for _, n := range t.sizes {
			x, y := t.integer(n), t.integer(n)
			got, err := t.Mul(nil, x, y)
			t.equal(mul(x, y), got, err)
			for _, x := range []*big.Int{x, big.NewInt(-3), big.NewInt(4), big.NewInt(10), t.integer(2)} {
				for _, e := range []int{0, 1, 2, 3, n * bits.UintSize / max(x.BitLen(), 1)} {
					got, err := t.Pow(nil, x, uint64(e))
					t.equal(new(big.Int).Exp(x, big.NewInt(int64(e)), nil), got, err, "%d words to the power %d", nat.Size(x), e)
				}
			}
		}
		for _, c := range []struct {
			x, want int64
			e       uint64
		}{{0, 0, math.MaxUint64}, {1, 1, 1 << 63}, {-1, 1, 1 << 63}, {-1, -1, math.MaxUint64}} {
			got, err := t.Pow(nil, big.NewInt(c.x), c.e)
			t.equal(big.NewInt(c.want), got, err)
		}
	})
}

func TestProduct(t *testing.T) {
	eachTrial(t, []int{limit.productLeaf}, func(t trial) {
		for _, n := range t.sizes {
			for _, next := range []func(i int) *big.Int{
				func(i int) *big.Int { return big.NewInt(int64(i + 1)) },
				func(int) *big.Int { return t.integer(1) },
				func(int) *big.Int { return big.NewInt(1 - 2*t.Int64N(2)) },
				func(i int) *big.Int { return t.integer(1 + t.IntN(2) + n*(1-min(i%500, 1))) },
				func(i int) *big.Int { return big.NewInt(int64(i - n/2)) },
			} {
				factors, want := make([]*big.Int, n), big.NewInt(1)
				for i := range factors {
					factors[i] = next(i)
					want.Mul(want, factors[i])
				}
				got, err := t.Product(nil, factors)
				t.equal(want, got, err, "%d factors", n)
			}
		}
	})
}

func TestCRT(t *testing.T) {
	eachTrial(t, []int{limit.crtLeaf}, func(t trial) {
		for _, n := range t.sizes {
			moduli, product := make([]uint64, n), big.NewInt(1)
			for i, q := 0, uint64(math.MaxUint64); i < n; i++ {
				if q = word.PrimeBelow(q, 2); i < 5 {
					moduli[i] = []uint64{1 << 63, 1, 9, 35, 1}[i]
				} else {
					moduli[i] = q
				}
				product.Mul(product, new(big.Int).SetUint64(moduli[i]))
			}
			t.Shuffle(n, func(i, j int) { moduli[i], moduli[j] = moduli[j], moduli[i] })
			for _, want := range []*big.Int{new(big.Int), sub(product, one), new(big.Int).Mod(t.natural(2*n, 0), product)} {
				residues := make([]uint64, n)
				for i, m := range moduli {
					if residues[i] = new(big.Int).Mod(want, new(big.Int).SetUint64(m)).Uint64(); m < 100 {
						residues[i] += m << 50
					}
				}
				got, err := t.CRT(nil, residues, moduli)
				t.equal(want, got, err, "%d moduli", n)
			}
			if n > 3 {
				_, err := t.CRT(nil, append(slices.Clone(moduli), 0), append(moduli, 49))
				require.ErrorIs(t, err, ErrNotInvertible)
				require.ErrorContains(t, err, "7 divides both")
			}
		}
	})
}

func TestConvolve(t *testing.T) {
	eachTrial(t, nil, func(t trial) {
		for _, lengths := range [][2]int{{0, 3}, {1, 1}, {2, 5}, {16, 16}, {64, 70}, {130, 9}} {
			for _, bitLength := range []int{0, 1, 29, 30, 61, 62, 64, 200, 3000} {
				// The first two reach the largest coefficients of either sign. The last has one long coefficient.
				for kind, next := range []func(operand, i int) *big.Int{
					func(int, int) *big.Int { return twoTo(bitLength, -1) },
					func(operand, _ int) *big.Int { return nat.Signed(twoTo(bitLength, -1), operand == 0) },
					func(int, int) *big.Int {
						return new(big.Int).Rsh(t.integer(bitLength/bits.UintSize+1), uint(-bitLength)%bits.UintSize)
					},
					func(int, int) *big.Int { return mul(twoTo(bitLength, 0), big.NewInt(t.Int64N(5)/2-t.Int64N(2))) },
					func(_, i int) *big.Int { return t.integer(1 + bitLength*(1-min(i, 1))/8) },
				} {
					var operands [2][]*big.Int
					for k, n := range lengths {
						for i := range n {
							operands[k] = append(operands[k], next(k, i))
						}
					}
					if kind == 2 && lengths[0] == lengths[1] {
						operands[1] = operands[0]
					}
					t.checkConvolve(operands[0], operands[1])
				}
			}
		}
		// Packed, this would be far past MaxBits.
		sparse := slices.Repeat([]*big.Int{new(big.Int)}, 1<<16)
		sparse[0], sparse[len(sparse)-1] = twoTo(1<<19, 0), one
		got, err := t.Convolve(sparse, sparse)
		require.NoError(t, err)
		t.equal(twoTo(1<<19+1, 0), got[len(sparse)-1], nil)
	})
}

func (t trial) checkConvolve(a, b []*big.Int) {
	got, err := t.Convolve(a, b)
	require.NoError(t, err)
	require.Len(t, got, min(len(a), len(b), 1)*(len(a)+len(b)-1))
	for k := range got {
		want := new(big.Int)
		for i := max(k-len(b)+1, 0); i < min(k+1, len(a)); i++ {
			want.Add(want, mul(a[i], b[k-i]))
		}
		t.equal(want, got[k], nil, "coefficient %d of %d by %d terms", k, len(a), len(b))
		got[k].Lsh(got[k], 3*bits.UintSize) // must not reach the next
	}
}
