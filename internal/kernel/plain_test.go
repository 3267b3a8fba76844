package kernel

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/reference"
)

func TestTranspose(t *testing.T) {
	eachBackend(t, func(t *testing.T) {
		testTranspose[uint32](t)
		testTranspose[uint64](t)
	})
}

func testTranspose[T Word](t *testing.T) {
	sides := []int{1, 3, 4, 5, 8, 9, 16, 23}
	for _, rows := range sides {
		for _, columns := range sides {
			dstStride, srcStride := rows+1, columns+2
			dst, src := guarded[T](t, (columns-1)*dstStride+rows), guarded[T](t, (rows-1)*srcStride+columns)
			copy(src, reference.Words[T](reference.Random(1, len(src), math.MaxUint64)))
			want := make([]T, len(dst))
			for i := range rows * columns {
				want[i%columns*dstStride+i/columns] = src[i/columns*srcStride+i%columns]
			}
			NewField[T](3).Transpose(dst, src, dstStride, srcStride, rows, columns)
			require.Equal(t, want, dst, "%d × %d", rows, columns)
		}
	}
}

// fromDigits returns the number with the given digits of so many bits, the lowest first.
func fromDigits(bits uint, digits ...uint64) *big.Int {
	x := new(big.Int)
	for _, d := range slices.Backward(digits) {
		x.Add(x.Lsh(x, bits), new(big.Int).SetUint64(d))
	}
	return x
}

func coefficient(x, y []uint64, k int) *big.Int {
	sum := new(big.Int)
	for i, v := range x {
		sum.Add(sum, new(big.Int).Mul(fromDigits(64, v), fromDigits(64, y[len(x)-1-i+k])))
	}
	return sum
}

func TestSumsOfProducts(t *testing.T) {
	operand := func(seed uint64, n int, limit uint64) []uint64 {
		x := guarded[uint64](t, n)
		copy(x, reference.Random(seed, n, limit))
		for i := 0; i < n && seed%2 == 0; i++ {
			x[i] = limit - 1
		}
		return x
	}
	for _, b := range Supported() {
		for seed, n := range []int{1, 2, 3, 15, 16, 17, 19, 70, 71} {
			for limit, burst := range map[uint64]int{1 << 16: 1 << 30, 1 << 30: 16, 1 << 31: 4, 1 << 32: 1} {
				x, y := operand(uint64(seed), n, limit), operand(uint64(seed)+2, n+15, limit)
				var low, high [16]uint64
				b.Sums32(&low, &high, x, y, burst)
				for k := range low {
					require.Zero(t, coefficient(x, y, k).Cmp(fromDigits(32, low[k], high[k])), "%v: %d terms below %d", b, n, limit)
					require.Less(t, max(low[k], high[k]), uint64(n)<<32)
				}
			}
			x, y := operand(uint64(seed), n, math.MaxUint64), operand(uint64(seed)+2, n+1, math.MaxUint64)
			var sums [2][3]uint64
			b.Sums64(&sums, x, y)
			for k, sum := range sums {
				require.Zero(t, coefficient(x, y, k).Cmp(fromDigits(64, sum[:]...)), "%v: %d terms", b, n)
			}
		}
	}
}
