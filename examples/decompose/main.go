// Command decompose shows the example in section 5 of the paper: the units
// modulo n = 10459·19249 as one long axis and two short ones.
package main

import (
	"fmt"
	"log"
	"strings"

	"github.com/kummer/kummer/modarith"
	"github.com/kummer/kummer/rader"
)

func main() {
	const n = 10459 * 19249
	factors, err := rader.Decompose(n)
	if err != nil {
		log.Fatal(err)
	}
	shape := fmt.Sprint(factors.Long())
	for i, f := range factors {
		fmt.Printf("n%d = %d: d%[1]d = %[3]s, e%[1]d = %[4]s\n", i+1, f.Value(), factored(f.D), factored(f.E))
		shape += fmt.Sprint(" × ", f.E)
	}
	fmt.Println("the convolution is", shape+", and only the first axis is padded")
}

func factored(n int) string {
	var parts []string
	for _, f := range modarith.Factor(uint64(n)) {
		parts = append(parts, strings.TrimSuffix(fmt.Sprintf("%d^%d", f.Prime, f.Exp), "^1"))
	}
	return strings.Join(parts, "·")
}
