package main

// The factors are those printed in the paper.
func Example() {
	main()
	// Output:
	// n1 = 10459: d1 = 3^2·7·83, e1 = 2
	// n2 = 19249: d2 = 2^4·401, e2 = 3
	// the convolution is 33549264 × 2 × 3, and only the first axis is padded
}
