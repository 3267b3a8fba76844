package main

// These are the eight irregular primes that Kummer found.
func Example() {
	main()
	// Output:
	// 37 divides B_r for r in [32]; Kummer–Vandiver verified, λ = ν = 1 verified
	// 59 divides B_r for r in [44]; Kummer–Vandiver verified, λ = ν = 1 verified
	// 67 divides B_r for r in [58]; Kummer–Vandiver verified, λ = ν = 1 verified
	// 101 divides B_r for r in [68]; Kummer–Vandiver verified, λ = ν = 1 verified
	// 103 divides B_r for r in [24]; Kummer–Vandiver verified, λ = ν = 1 verified
	// 131 divides B_r for r in [22]; Kummer–Vandiver verified, λ = ν = 1 verified
	// 149 divides B_r for r in [130]; Kummer–Vandiver verified, λ = ν = 1 verified
	// 157 divides B_r for r in [62 110]; Kummer–Vandiver verified, λ = ν = 2 verified
}
