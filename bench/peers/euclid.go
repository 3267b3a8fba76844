package main

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"

	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/poly"
)

// This file is the GCD and what goes with it in package poly. A sequence has 2n terms, and a polynomial for Roots has n of them.

func ourEuclid(function string, n int, q uint64) maker {
	return func() (*runner, error) {
		r, err := poly.NewRing(q)
		if err != nil {
			return nil, err
		}
		x, out := residues(4*n+1, q), memory.Huge[uint64](3*n+3)
		f, a, b := x[:n+1], x[n+1:][:n], x[2*n+1:][:n]
		f[n], a[0] = 1, 1
		dst, s, t := out[:0:n+1], out[n+1:n+1:2*n+2], out[2*n+2:]
		if function == "Roots" {
			f, err = withRoots(r, b, q)
		}
		d, errDivisor := r.NewDivisor(f)
		e := new(big.Int).SetUint64(q - 2)
		return inProcess("kummer", map[string]func() error{
			"GCD": func() error { return second(r.GCD(dst, f, a)) },
			"ExtendedGCD": func() error {
				_, _, _, err := r.ExtendedGCD(dst, s, t, f, a)
				return err
			},
			"Resultant":         func() error { return second(r.Resultant(f, a)) },
			"MinimalPolynomial": func() error { return second(r.MinimalPolynomial(dst, x[:2*n])) },
			"Roots":             func() error { return second(r.Roots(dst, f)) },
			"Divisor.Mul":       func() error { return second(d.Mul(dst, a, b)) },
			"Divisor.Pow":       func() error { return second(d.Pow(dst, a, e)) },
			"Pow":               func() error { return second(r.Pow(dst, a, 1000003, n)) },
			"Sqrt":              func() error { return second(r.Sqrt(dst, a, n)) },
		}[function]), errors.Join(err, errDivisor)
	}
}

// withRoots returns the monic polynomial with the given roots.
func withRoots(r *poly.Ring, roots []uint64, q uint64) ([]uint64, error) {
	if len(roots) == 1 {
		return []uint64{q - roots[0], 1}, nil
	}
	left, errLeft := withRoots(r, roots[:len(roots)/2], q)
	right, errRight := withRoots(r, roots[len(roots)/2:], q)
	whole, err := r.Mul(nil, left, right)
	return whole, errors.Join(errLeft, errRight, err)
}

func (c *contest) euclid() error {
	return c.euclidAt(func(function string) []int {
		switch function {
		case "Roots", "Divisor.Pow":
			return []int{1 << 8, 2000, 1 << 12, 1 << 14}
		case "Divisor.Mul":
			return []int{1 << 8, 1 << 10, 1025, 1500, 20000, 1 << 16, 1 << 18}
		}
		return []int{1 << 10, 1 << 12, 20000, 1 << 16, 1 << 18}
	})
}

func (c *contest) shortEuclid() error {
	return c.euclidAt(func(string) []int { return []int{8, 16, 32, 50, 100, 200, 500} })
}

func (c *contest) euclidAt(degrees func(function string) []int) error {
	wanted, err := regexp.Compile(c.function)
	for _, function := range []string{"GCD", "ExtendedGCD", "Resultant", "MinimalPolynomial", "Roots", "Divisor.Mul", "Divisor.Pow", "Pow", "Sqrt"} {
		for _, q := range polyModuli {
			for _, n := range degrees(function) {
				if err != nil || !wanted.MatchString(function) || n > 1<<c.maxLog {
					continue
				}
				sides := []maker{ourEuclid(function, n, q), c.peer("FLINT", "poly."+function, n, q)}
				if q>>32 == 0 && function != "Pow" && function != "Sqrt" { // NTL's words stop below 2⁶², and it has no such series
					sides = append(sides, c.peer("NTL", "poly."+function, n, q))
				}
				_, err = c.compare(fmt.Sprintf("%s %d mod %d", function, n, q), float64(n), append(sides, ourProduct("product", n, n, q))...)
			}
		}
	}
	return err
}
