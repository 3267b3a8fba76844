package main

// The four polynomials are those printed in the paper.
func Example() {
	main()
	// Output:
	// p = 131, m = 5, n = 13, γ = 2, c = 2, ω = 112, θ = 42
	//
	// umbrella
	//   U = 40X^12 + 16X^11 - 43X^10 - 26X^9 + 9X^8 - 34X^7 + 34X^6 - 9X^5 - 26X^4 - 43X^3 + 16X^2 - 40X + 65
	//   V = -18X^12 + 45X^11 - 32X^10 + 63X^9 - 51X^8 + 52X^7 + 52X^6 - 51X^5 + 63X^4 - 32X^3 + 45X^2 - 18X + 1
	//
	// Rader
	//   U = -X^11 - X^10 - X^9 + X^8 - X^7 + X^6 - X^5 - X^4 + X^3 + X^2 + X - 1
	//   V = -51X^11 + 39X^10 + 63X^9 + 60X^8 + 45X^7 + 62X^6 - 18X^5 - 47X^4 + 52X^3 - 24X^2 - 32X - 19
	//
	// row 3 by the umbrella algorithm: [128 1 123 59 40 112 117 130 66 92 63 90 14]
	// row 3 by Rader's algorithm:      [128 1 123 59 40 112 117 130 66 92 63 90 14]
	//
	// the vertical DFT of column 6 has a zero at j₂ = 7: r = 22
	// bernoulli.IrregularIndices: [22]
	// Kummer–Vandiver: q = 263, v = 128, verified
	// Iwasawa invariants: s = 122, t = 8, verified
}
