// Command product multiplies polynomials to count the ways of rolling each total
// with many dice. It needs no number theory.
package main

import (
	"fmt"
	"log"

	"github.com/kummer/kummer/ntt"
)

func main() {
	// A polynomial is its coefficients, lowest first. One die is x + x² + … + x⁶,
	// and in a product of dice the coefficient of x^k counts the ways to roll k.
	die := []int64{0, 1, 1, 1, 1, 1, 1}
	two, err := ntt.ConvolveInt64(nil, die, die)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("ways to roll 2 to 12 with two dice:", two[2:])

	// The counts soon outgrow any integer type, so keep their last nine digits.
	// The modulus can be any number, and dst may be an operand.
	ways, dice := []uint64{0, 1, 1, 1, 1, 1, 1}, 1
	for ; dice < 4096; dice *= 2 {
		if ways, err = ntt.Convolve(ways, ways, ways, 1_000_000_000); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Printf("ways to roll %d with %d dice: …%09d\n", dice*7/2, dice, ways[dice*7/2])
}
