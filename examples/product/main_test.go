package main

// The last count agrees with the inclusion–exclusion formula for dice.
func Example() {
	main()
	// Output:
	// ways to roll 2 to 12 with two dice: [1 2 3 4 5 6 5 4 3 2 1]
	// ways to roll 14336 with 4096 dice: …921580050
}
