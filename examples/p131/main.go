// Command p131 follows the example in section 4 of the paper, p = 131, from one
// row of the matrix to the irregular index and its verification.
package main

import (
	"fmt"
	"log"
	"slices"
	"strings"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/bluestein"
	"github.com/kummer/kummer/cyclotomic"
	"github.com/kummer/kummer/goodthomas"
	"github.com/kummer/kummer/modarith"
	"github.com/kummer/kummer/ntt"
	"github.com/kummer/kummer/rader"
)

const (
	p        = 131
	m, n     = 5, 13 // (p−1)/2 = m·n
	gamma, c = 2, 2
	shown    = 3 // the row that the paper prints
)

var (
	mod     = must(modarith.NewModulus(p))
	indices = must(goodthomas.NewMap(2*m, n)) // Input(i₂, i₁) = n·i₂ + 2m·i₁
)

func main() {
	omega, theta := mod.Pow(gamma, 4*m*m), mod.Pow(gamma, n*n)
	fmt.Printf("p = %d, m = %d, n = %d, γ = %d, c = %d, ω = %d, θ = %d\n", p, m, n, gamma, c, omega, theta)

	// Section 3: Bluestein's method multiplies two polynomials with large coefficients.
	umbrella := must(bluestein.NewPlan(n, p, ntt.Options{Root: omega}))
	u, v, err := umbrella.Operands(must(mod.ScaleSlice(nil, row(shown), must(mod.Inv(2)))))
	show("umbrella", u, v, err)

	// Section 4: in Rader's method, with z = 2, those of U are ±1.
	horizontal := must(rader.NewPlan(n, p, ntt.Options{Root: omega}))
	u, v, err = horizontal.Operands(row(shown))
	show("Rader", u, v, err)

	fmt.Printf("\nrow %d by the umbrella algorithm: %v\n", shown, must(umbrella.Forward(nil, row(shown))))
	fmt.Printf("row %d by Rader's algorithm:      %v\n\n", shown, must(horizontal.Forward(nil, row(shown))))

	// Section 2: twist row i₂ by θ^i₂, and transform each column at the root θ².
	var d [m][]uint64
	for i := range d {
		d[i] = must(mod.ScaleSlice(nil, must(horizontal.Forward(nil, row(i))), mod.Pow(theta, uint64(i))))
	}
	vertical := must(ntt.NewPlan(m, p, ntt.Options{Root: mod.Mul(theta, theta)}))
	for j1 := range n {
		column := make([]uint64, m)
		for i := range d {
			column[i] = d[i][j1]
		}
		for k, b := range must(vertical.Forward(nil, column)) {
			// b is (c^r − 1)/r · B_r, and c^r ≠ 1 below p−1, as c generates.
			if r := indices.Input(2*k+1, j1) + 1; b == 0 && r < p-1 {
				fmt.Printf("the vertical DFT of column %d has a zero at j₂ = %d: r = %d\n", j1, 2*k+1, r)
			}
		}
	}

	irregular := must(bernoulli.IrregularIndices(p))
	fmt.Println("bernoulli.IrregularIndices:", irregular)
	for _, r := range irregular {
		report := must(cyclotomic.Verify(p, r))
		fmt.Printf("Kummer–Vandiver: q = %d, v = %d, %v\n", report.Q, report.V, report.Vandiver)
		fmt.Printf("Iwasawa invariants: s = %d, t = %d, %v\n", report.S, report.T, report.Iwasawa)
	}
}

// row returns twice a row of the matrix: 2·f₂(x) is 1 for odd x and −1 for even x.
func row(i2 int) []uint64 {
	a := make([]uint64, n)
	for i1 := range a {
		x := mod.Pow(gamma, uint64(indices.Input(i2, i1)))
		a[i1] = mod.Sub(2*(x%c), 1)
	}
	return a
}

func show(method string, u, v []uint64, err error) {
	fmt.Printf("\n%s\n  U = %s\n  V = %s\n", method, lifted(must(u, err)), lifted(v))
}

// lifted prints a polynomial with its coefficients between −p/2 and p/2.
func lifted(coefficients []uint64) string {
	var text string
	for k, a := range slices.Backward(coefficients) {
		sign := " + "
		if a > p/2 {
			sign, a = " - ", p-a
		}
		text += fmt.Sprintf("%s%dX^%d", sign, a, k)
	}
	tidy := strings.NewReplacer("X^0", "", "X^1 ", "X ")
	text = strings.ReplaceAll(tidy.Replace(text), " 1X", " X")
	return strings.TrimPrefix(text[1:2], "+") + text[3:]
}

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}
