// Command mersenne tests numbers 2^p − 1 for primality, by Lucas and Lehmer's method. Nearly
// all of its time goes on squaring big integers.
package main

import (
	"fmt"
	"log"
	"math/big"

	"github.com/kummer/kummer/ntt"
)

// isPrime takes an odd prime p. 2^p − 1 is prime if p − 2 steps of s → s² − 2 take 4 to 0 modulo it.
func isPrime(p uint) (bool, error) {
	mersenne := new(big.Int).Lsh(big.NewInt(1), p)
	mersenne.Sub(mersenne, big.NewInt(1))
	s, high, two := big.NewInt(4), new(big.Int), big.NewInt(2)
	for range p - 2 {
		if _, err := ntt.MulInt(s, s, s); err != nil {
			return false, err
		}
		s.Sub(s.Add(s, mersenne), two)
		for s.Cmp(mersenne) > 0 { // 2^p is 1, so the high bits are added to the low ones
			high.Rsh(s, p)
			s.Add(s.And(s, mersenne), high)
		}
	}
	return s.Cmp(mersenne) == 0, nil
}

func main() {
	for _, p := range []uint{11, 127, 11197, 11213} {
		prime, err := isPrime(p)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("2^%d − 1 is prime: %t\n", p, prime)
	}
}
