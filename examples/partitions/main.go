// Command partitions counts the ways to write n as a sum, for all n up to a million at once,
// as the inverse of a power series.
package main

import (
	"fmt"
	"log"

	"github.com/kummer/kummer/poly"
)

func main() {
	const n, q = 1_000_000, 1_000_000_007
	ring, err := poly.NewRing(q)
	if err != nil {
		log.Fatal(err)
	}

	// Σ p(n)·xⁿ is the inverse of ∏(1 − x^k), which by Euler is ±1 at the pentagonal numbers and else 0.
	euler, sign := make([]uint64, n+1), uint64(1)
	for k := 0; k*(3*k-1)/2 <= n; k++ {
		euler[k*(3*k-1)/2] = sign
		if k*(3*k+1)/2 <= n {
			euler[k*(3*k+1)/2] = sign
		}
		sign = q - sign
	}
	p, err := ring.Inverse(nil, euler, n+1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("p(0) to p(10):", p[:11])
	fmt.Println("p(100):", p[100])
	fmt.Printf("p(%d) modulo %d: %d\n", n, q, p[n])
}
