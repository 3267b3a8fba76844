package bigint_test

import (
	"context"
	"fmt"
	"math/big"

	"github.com/kummer/kummer/bigint"
)

func Example() {
	factors := make([]*big.Int, 100_000)
	for i := range factors {
		factors[i] = big.NewInt(int64(i + 1))
	}
	factorial, _ := bigint.Product(nil, factors)
	text, _ := bigint.Text(factorial, 10)
	fmt.Printf("100000! = %.10s…, of %d digits\n", text, len(text))
	// Output: 100000! = 2824229407…, of 456574 digits
}

func ExampleWith() {
	ctx, cancel := context.WithCancel(context.Background())
	calc := bigint.With(ctx, bigint.Options{Threads: 2})
	x, err := calc.Pow(nil, big.NewInt(3), 1_000_000)
	fmt.Println(x.BitLen(), err)
	cancel()
	_, err = calc.Sqrt(x, x)
	fmt.Println(x.BitLen(), err)
	// Output:
	// 1584963 <nil>
	// 1584963 context canceled
}

func ExampleGCD() {
	a, b := big.NewInt(240), big.NewInt(46)
	g, _ := bigint.GCD(nil, a, b, a, b) // the cofactors take the places of the operands
	fmt.Println(g, a, b)
	// Output: 2 -9 47
}

func ExampleCRT() {
	fmt.Println(bigint.CRT(nil, []uint64{2, 3, 2}, []uint64{3, 5, 7}))
	// Output: 23 <nil>
}

func ExampleConvolve() {
	a := []*big.Int{new(big.Int).Lsh(big.NewInt(1), 64), big.NewInt(-1)}
	fmt.Println(bigint.Convolve(a, a))
	// Output: [340282366920938463463374607431768211456 -36893488147419103232 1] <nil>
}
