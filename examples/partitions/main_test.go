package main

// The last value agrees with the formula of Hardy, Ramanujan and Rademacher.
func Example() {
	main()
	// Output:
	// p(0) to p(10): [1 1 2 3 5 7 11 15 22 30 42]
	// p(100): 190569292
	// p(1000000) modulo 1000000007: 419139981
}
