package ntt_test

import (
	"fmt"
	"log"
	"math/big"

	"github.com/kummer/kummer/ntt"
)

func ExampleConvolve() {
	// (1 + 2x + 3x²)(4 + 5x) modulo 10
	fmt.Println(ntt.Convolve(nil, []uint64{1, 2, 3}, []uint64{4, 5}, 10))
	// Output: [4 3 2 5] <nil>
}

func ExampleConvolveNegacyclic() {
	// Multiplying by x moves the top coefficient to the bottom, negated.
	fmt.Println(ntt.ConvolveNegacyclic(nil, []uint64{1, 2, 3, 4}, []uint64{0, 1, 0, 0}, 17))
	// Output: [13 1 2 3] <nil>
}

func ExampleConvolveMiddle() {
	// The sums of every three neighbours.
	fmt.Println(ntt.ConvolveMiddle(nil, []uint64{1, 2, 3, 4, 5}, []uint64{1, 1, 1}, 1000))
	// Output: [6 9 12] <nil>
}

func ExampleConvolveInt64() {
	fmt.Println(ntt.ConvolveInt64(nil, []int64{-1, 1}, []int64{1, 1, 1}))
	fmt.Println(ntt.ConvolveInt64(nil, []int64{1 << 40}, []int64{1, -1 << 40}))
	fmt.Println(ntt.ConvolveInt64Big([]int64{1 << 40}, []int64{1, -1 << 40}))
	// Output:
	// [-1 0 0 1] <nil>
	// [] overflow: coefficient 1 of the product does not fit in an int64
	// [1099511627776 -1208925819614629174706176] <nil>
}

func ExampleOperand() {
	// Each product with 1 + x gives the next row of Pascal's triangle.
	step, err := ntt.NewOperand([]uint64{1, 1}, 4, 1000000007, ntt.ProductOptions{})
	if err != nil {
		log.Fatal(err)
	}
	row := []uint64{1}
	for range 4 {
		if row, err = step.Convolve(row, row); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println(row)
	// Output: [1 4 6 4 1]
}

func ExamplePlan() {
	plan, err := ntt.NewPlan(4, 17, ntt.Options{Root: 4})
	if err != nil {
		log.Fatal(err)
	}
	x := []uint64{0, 1, 0, 0} // the polynomial x, whose values are the powers of 4
	fmt.Println(plan.Forward(nil, x))
	fmt.Println(plan.ForwardBitReversed(nil, x))
	// Output:
	// [1 4 16 13] <nil>
	// [1 16 4 13] <nil>
}

func ExamplePlan_ForwardTruncated() {
	const q = 998244353
	plan, err := ntt.NewPlan(8, q, ntt.Options{})
	if err != nil {
		log.Fatal(err)
	}
	// The square of 1 + 2x + 3x² has five coefficients, so five values are enough.
	values, err := plan.ForwardTruncated(nil, []uint64{1, 2, 3}, 5)
	if err != nil {
		log.Fatal(err)
	}
	for i, v := range values {
		values[i] = v * v % q
	}
	fmt.Println(plan.InverseTruncated(values, values))
	// Output: [1 4 10 12 9] <nil>
}

func ExampleConvolve32() {
	fmt.Println(ntt.Convolve32(nil, []uint32{1, 2, 3}, []uint32{4, 5}, 998244353))
	// Output: [4 13 22 15] <nil>
}

func ExampleConvolveUint64() {
	fmt.Println(ntt.ConvolveUint64(nil, []uint64{1 << 63, 1}, []uint64{2, 3}))
	// Output: [0 9223372036854775810 3] <nil>
}

func ExamplePlan32_negacyclic() {
	// The transform of FIPS 204, on the polynomial x. Its first value is ψ.
	plan, err := ntt.NewPlan32(256, 8380417, ntt.Options{Root: 1753, Negacyclic: true})
	if err != nil {
		log.Fatal(err)
	}
	x := make([]uint32, 256)
	x[1] = 1
	if _, err := plan.ForwardBitReversed(x, x); err != nil {
		log.Fatal(err)
	}
	fmt.Println(x[:2])
	// Output: [1753 8378664]
}

func ExampleMulInt() {
	x := new(big.Int).Exp(big.NewInt(3), big.NewInt(1_000_000), nil)
	if _, err := ntt.MulInt(x, x, x); err != nil { // in place
		log.Fatal(err)
	}
	fmt.Println("3^2000000 has", x.BitLen(), "bits")
	// Output: 3^2000000 has 3169926 bits
}
