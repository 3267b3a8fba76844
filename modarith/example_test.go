package modarith_test

import (
	"fmt"
	"log"

	"github.com/kummer/kummer/modarith"
)

func ExampleModulus() {
	m, err := modarith.NewModulus(101)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.Mul(50, 4), m.Pow(2, 100), m.Shoup(50).Mul(4))
	fmt.Println(m.MulSlice(nil, []uint64{10, 20, 30}, []uint64{10, 10, 10}))
	// Output:
	// 99 1 99
	// [100 99 98] <nil>
}

func ExampleModulus32() {
	m, err := modarith.NewModulus32(101)
	if err != nil {
		log.Fatal(err)
	}
	a, b := []uint32{1, 2, 3}, []uint32{10, 20, 101}
	fmt.Println(m.Dot(a, b))
	fmt.Println(m.InvSlice(nil, a))
	fmt.Println(m.InvSlice(nil, b))
	// Output:
	// 50 <nil>
	// [1 51 34] <nil>
	// [] entry 2: 101 is not invertible modulo 101: 101 divides both
}

func ExampleMontgomery() {
	m, err := modarith.NewMontgomery(101)
	if err != nil {
		log.Fatal(err)
	}
	factorial := m.ToForm(1)
	for k := uint64(2); k <= 100; k++ {
		factorial = m.Mul(factorial, m.ToForm(k))
	}
	fmt.Println(m.FromForm(factorial)) // Wilson's theorem
	// Output: 100
}

func ExamplePrimeBelow() {
	// A prime for transforms of length up to 2²³, and its root for length 4.
	q, err := modarith.PrimeBelow(1_000_000_000, 1<<23)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(q, modarith.Factor(q-1))
	fmt.Println(modarith.RootOfUnity(4, q))
	// Output:
	// 998244353 [{2 23} {7 1} {17 1}]
	// 911660635 <nil>
}
