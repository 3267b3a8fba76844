// Command kummer1874 repeats Kummer's search of 1874 for the irregular primes up
// to 163, and verifies each of them.
package main

import (
	"fmt"
	"log"

	"github.com/kummer/kummer/cyclotomic"
	"github.com/kummer/kummer/modarith"
)

func main() {
	for p := uint64(3); p <= 163; p++ {
		if !modarith.IsPrime(p) {
			continue
		}
		report, err := cyclotomic.VerifyPrime(p)
		if err != nil {
			log.Fatal(err)
		}
		if len(report.Indices) > 0 {
			fmt.Printf("%d divides B_r for r in %v; Kummer–Vandiver %v, λ = ν = %d %v\n",
				p, report.Indices, report.Vandiver, len(report.Indices), report.Iwasawa)
		}
	}
}
