package main

import "fmt"

// The six nines are decimals 762 to 767.
func Example() {
	fmt.Println(pi(50))
	fmt.Println(pi(767)[2+761:])
	fmt.Println(pi(100_000)[2+99_990:])
	// Output:
	// 3.14159265358979323846264338327950288419716939937510
	// 999999
	// 5493624646
}
