package poly_test

import (
	"context"
	"fmt"
	"log"
	"math/big"

	"github.com/kummer/kummer/modarith"
	"github.com/kummer/kummer/poly"
)

// 1/(1 − x − x²) has the Fibonacci numbers.
func ExampleRing_Inverse() {
	ring, err := poly.NewRing(998244353)
	if err != nil {
		log.Fatal(err)
	}
	const minusOne = 998244352
	fmt.Println(ring.Inverse(nil, []uint64{1, minusOne, minusOne}, 8))
	// Output: [1 1 2 3 5 8 13 21] <nil>
}

// Exp undoes Log.
func ExampleRing_Log() {
	ring, err := poly.NewRing(998244353)
	if err != nil {
		log.Fatal(err)
	}
	series, err := ring.Log(nil, []uint64{1, 2, 3}, 5)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(ring.Exp(series, series, 5))
	// Output: [1 2 3 0 0] <nil>
}

// exp 6x is 1 + 6x + 36x²/2! + 216x³/3! + ….
func ExampleRing_Exp() {
	ring, err := poly.NewRing(998244353)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(ring.Exp(nil, []uint64{0, 6}, 5))
	// Output: [1 6 18 36 54] <nil>
}

// x³ + 3x² + 5x + 7 is (x² + 2x + 3)(x + 1) + 4.
func ExampleRing_DivMod() {
	ring, err := poly.NewRing(998244353)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(ring.DivMod(nil, nil, []uint64{7, 5, 3, 1}, []uint64{1, 1}))
	// Output: [3 2 1] [4] <nil>
}

// Euler's x² + x + 41.
func ExampleRing_Evaluate() {
	ring, err := poly.NewRing(998244353)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(ring.Evaluate(nil, []uint64{41, 1, 1}, []uint64{0, 1, 2, 40}))
	// Output: [41 43 47 1681] <nil>
}

// Four values of 1 + 2x².
func ExampleRing_Interpolate() {
	ring, err := poly.NewRing(998244353)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(ring.Interpolate(nil, []uint64{0, 1, 2, 10}, []uint64{1, 3, 9, 201}))
	// Output: [1 0 2 0] <nil>
}

// Ten terms give the recurrence of a sequence. If that is f, and x^k mod f is Σ c[i]·x^i, then term k is Σ c[i]·terms[i].
func ExampleRing_MinimalPolynomial() {
	const q = 1_000_000_007
	terms := []uint64{0, 1, 1, 2, 3, 5, 8, 13, 21, 34}
	ring := must(poly.NewRing(q))
	f := must(ring.MinimalPolynomial(nil, terms))
	c := must(must(ring.NewDivisor(f)).Pow(nil, []uint64{0, 1}, big.NewInt(1e18)))
	fmt.Println(f) // x² − x − 1
	fmt.Println(must(must(modarith.NewModulus(q)).Dot(c, terms[:len(c)])))
	// Output:
	// [1000000006 1000000006 1]
	// 209783453
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func ExampleRing_With() {
	ring, err := poly.NewRing(7)
	if err != nil {
		log.Fatal(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	ring = ring.With(ctx, poly.Options{Threads: 4})
	cubeLessOne := []uint64{6, 0, 0, 1}
	fmt.Println(ring.Roots(nil, cubeLessOne))
	cancel()
	fmt.Println(ring.Roots(nil, cubeLessOne))
	// Output:
	// [1 2 4] <nil>
	// [] context canceled
}
