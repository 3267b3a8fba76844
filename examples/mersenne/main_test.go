package main

func Example() {
	main()
	// Output:
	// 2^11 − 1 is prime: false
	// 2^127 − 1 is prime: true
	// 2^11197 − 1 is prime: false
	// 2^11213 − 1 is prime: true
}
