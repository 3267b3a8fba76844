package ntt_test

import (
	"fmt"
	"log"
	"math/big"

	"github.com/kummer/kummer/modarith"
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

// The transform of FIPS 203 is two negacyclic ones of length 128, on the even and on the odd coefficients.
// Nothing here runs in constant time, so it must not be given a secret key.
func ExamplePlan32_interleaved() {
	plan := must(ntt.NewPlan32(128, 3329, ntt.Options{Root: 17, Negacyclic: true, Batch: 2, Interleaved: true}))
	x := make([]uint32, 256)
	x[2], x[3] = 1, 2 // X² + 2X³
	must(plan.ForwardBitReversed(x, x))
	fmt.Println(x[0:2], x[2:4], x[4:6]) // modulo X² − 17, X² + 17 and X² − 17⁶⁵
	// Output: [17 34] [3312 3295] [2761 2193]
}

// The low-degree extension of a proof system. A trace has a column for each register, and row i holds their values at ω^i.
// Here the third column is the product of the other two, so a·b − c vanishes at every ω^i, and xⁿ − 1 divides it.
func ExamplePlan32_extension() {
	const q, n, columns, shift = 2013265921, 4, 3, 31
	trace := []uint32{
		1, 1, 1,
		1, 2, 2,
		2, 3, 6,
		3, 5, 15,
	}
	m := must(modarith.NewModulus32(q))
	subgroup := must(ntt.NewPlan32(n, q, ntt.Options{Batch: columns, Interleaved: true}))
	coset := must(ntt.NewPlan32(2*n, q, ntt.Options{Shift: shift, Batch: columns, Interleaved: true}))

	// The polynomials through the columns, and then their values at twice as many points, in bit-reversed order.
	coefficients := must(subgroup.Inverse(nil, trace))
	extension := must(coset.ForwardTruncated(nil, coefficients, 2*n))

	// The quotient, point by point. Off the subgroup, xⁿ − 1 has no zeros.
	line := must(ntt.NewPlan32(2*n, q, ntt.Options{Shift: shift}))
	vanishing := must(line.ForwardTruncated(nil, []uint32{0: q - 1, n: 1}, 2*n))
	quotient := make([]uint32, 2*n)
	for i := range quotient {
		row := extension[i*columns:]
		quotient[i] = m.Sub(m.Mul(row[0], row[1]), row[2])
	}
	must(m.MulSlice(quotient, quotient, must(m.InvSlice(vanishing, vanishing))))

	// The division was exact: the quotient has the degree n − 2.
	fmt.Println(must(line.InverseBitReversed(quotient, quotient)))
	// Output: [1635778562 1223885779 378689614 0 0 0 0 0]
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func ExampleMulInt() {
	x := new(big.Int).Exp(big.NewInt(3), big.NewInt(1_000_000), nil)
	if _, err := ntt.MulInt(x, x, x); err != nil { // in place
		log.Fatal(err)
	}
	fmt.Println("3^2000000 has", x.BitLen(), "bits")
	// Output: 3^2000000 has 3169926 bits
}
