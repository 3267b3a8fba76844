package product

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
)

func wantedProduct(kind Kind, a, b []uint64, modulus uint64) []uint64 {
	linear := reference.Product(a, b, modulus)
	switch kind {
	case Middle:
		return linear[min(len(a), len(b))-1 : max(len(a), len(b))]
	case Cyclic, Negacyclic:
		return reference.Wrap(linear, len(a), kind == Negacyclic, modulus)
	}
	return linear
}

// The lengths take each way of a product: the schoolbook, a truncated transform, top coefficients
// that wrap around, windows, and a transform that wraps by itself.
func TestProductsAgainstTheReference(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for _, modulus := range []uint64{2, 998244353, 1_000_000_007, 1<<62 - 57, math.MaxUint64} {
			for i, lengths := range [][2]int{{1, 1}, {12, 300}, {13, 13}, {100, 100}, {128, 128}, {130, 131}, {20, 8500}, {512, 512}, {520, 530}, {800, 800}, {4096, 4096}, {800, 17000}} {
				a, b := reference.Random(1, lengths[0], modulus), reference.Random(2, lengths[1], modulus)
				for kind := Linear; kind <= Middle; kind++ {
					if len(a) != len(b) && (kind == Cyclic || kind == Negacyclic) {
						continue
					}
					r := Request{kind, modulus, 1}
					got, err := Multiply64(t.Context(), nil, a, b, r)
					if i%2 == 1 {
						kept, errKeep := Keep64(b, len(a), r)
						require.NoError(t, errKeep)
						got, err = kept(t.Context(), nil, a)
					}
					require.NoError(t, err)
					require.Equal(t, wantedProduct(kind, a, b, modulus), got, "kind %d of %v modulo %d", kind, lengths, modulus)
				}
			}
		}
	})
}

// The operands with the largest sums reach both ends of the span of every candidate.
func TestEveryCandidateOfPrimesAgainstTheReference(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for _, modulus := range []uint64{3329, 998244353, 1_000_000_007, 1<<32 - 5} {
			for _, lengths := range [][2]int{{64, 64}, {130, 131}, {512, 512}, {700, 700}, {40, 8500}} {
				largest := slices.Repeat([]uint64{modulus - 1}, lengths[1])
				for _, b := range [][]uint64{reference.Random(1, lengths[0], modulus), largest[:lengths[0]]} {
					for kind := Linear; kind <= Middle; kind++ {
						if len(b) == len(largest) || kind == Linear || kind == Middle {
							checkEveryPlan[uint64](t, kind, largest, b, modulus)
							checkEveryPlan[uint32](t, kind, largest, b, modulus)
						}
					}
				}
			}
		}
	})
}

// With AVX2 these lengths have fused top layers of 9 to 16 rows, short and long, and shapes that threads share.
// The operands are words of any size. One is constant, so the coefficients follow from running sums of the other.
func TestProductsOfAnyWordsInEveryShape(t *testing.T) {
	lengths := []int{157, 300, 580, 640, 700, 768, 830, 890, 1000, 20000, 70000 + 1<<14, 1 << 17}
	if testing.Short() {
		lengths = lengths[:9]
	}
	kerneltest.Each(t, func(t *testing.T) {
		for _, modulus := range []uint64{1_000_000_007, 1125845146009601, 1<<62 - 57} {
			for _, n := range lengths {
				a, b := slices.Repeat([]uint64{math.MaxUint64}, n), reference.Random(1, n, math.MaxUint64)
				got, err := Multiply64(t.Context(), nil, a, b, Request{Linear, modulus, 2})
				require.NoError(t, err)
				want, sum := make([]uint64, 2*n-1), uint64(0)
				for k := range want {
					if k < n {
						sum = reference.Add(sum, b[k]%modulus, modulus)
					} else {
						sum = reference.Sub(sum, b[k-n]%modulus, modulus)
					}
					want[k] = reference.Mul(sum, math.MaxUint64%modulus, modulus)
				}
				require.True(t, slices.Equal(want, got), "%d terms modulo %d", n, modulus)
			}
		}
	})
}

// checkEveryPlan multiplies a by the shorter b with each plan, before and after b is kept.
func checkEveryPlan[W kernel.Word](t *testing.T, kind Kind, a, b []uint64, modulus uint64) {
	words := func(x []uint64) []W {
		converted := make([]W, len(x))
		for i, v := range x {
			converted[i] = W(v)
		}
		return converted
	}
	want, x, y, team := words(wantedProduct(kind, a, b, modulus)), words(a), words(b), parallel.NewTeam(t.Context(), 2)
	for _, p := range everyPlan[W](kind, extent{len(b), len(a), len(a), len(a)}, modulus, team.Size()) {
		for range 2 {
			got := make([]W, len(want))
			require.NoError(t, p.Multiply(team, got, x, y))
			require.Equal(t, want, got, "kind %d, %d by %d terms modulo %d, %s, kept %t", kind, len(a), len(b), modulus, p.name(), p.kept != nil)
			if p.basis != nil && p.kept == nil {
				p.keep(team, make([]uint64, p.keptWords(y)), y)
			}
		}
	}
}

func TestIntegers(t *testing.T) {
	a := slices.Repeat([]int64{math.MinInt64}, 20)
	b := slices.Repeat([]int64{math.MaxInt64}, 30)
	term := new(big.Int).Mul(big.NewInt(a[0]), big.NewInt(b[0]))
	kerneltest.Each(t, func(t *testing.T) {
		seen := 0
		p := NewIntegers(a, b)
		require.NoError(t, p.Multiply(func(at int, digits []int64) {
			got := new(big.Int)
			for i, digit := range slices.Backward(digits) {
				got.Add(got.Mul(got, new(big.Int).SetUint64(p.Radices()[i])), big.NewInt(digit))
			}
			terms := big.NewInt(int64(min(at+1, 20, 49-at)))
			require.Equal(t, terms.Mul(terms, term).String(), got.String())
			seen++
		}))
		require.Equal(t, 49, seen)
	})
}
