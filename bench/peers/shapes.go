package main

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/kummer/kummer/goodthomas"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/modarith"
	"github.com/kummer/kummer/ntt"
)

// This file is the short and the awkward shapes, against plain loops and against kummer's own best.

// doubleLoop is the product that anyone would write: one division for each term.
func doubleLoop(n int, modulus uint64) maker {
	return func() (*runner, error) {
		x, dst := residues(2*n, modulus), make([]uint64, 2*n-1)
		return inProcess("loop", func() error {
			clear(dst)
			for i, a := range x[:n] {
				for j, b := range x[n:] {
					dst[i+j] = mulAdd(a, b, dst[i+j], modulus)
				}
			}
			return nil
		}), nil
	}
}

// mulAdd returns a·b + c mod q, for reduced arguments.
func mulAdd(a, b, c, q uint64) uint64 {
	if q < 1<<32 {
		return (a*b + c) % q
	}
	hi, lo := bits.Mul64(a, b)
	lo, carry := bits.Add64(lo, c, 0)
	_, rest := bits.Div64(hi+carry, lo, q)
	return rest
}

func (c *contest) shortProducts() error {
	for _, modulus := range []uint64{3329, 998244353, 1000000007, 1<<62 - 57} {
		for _, n := range []int{4, 5, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 1024} {
			_, err := c.compare(fmt.Sprintf("%d mod %d", n, modulus), float64(n),
				ourProduct("kummer", n, n, modulus), c.peer("FLINT", "product", n, modulus), doubleLoop(n, modulus))
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// quadraticDFT has a table of the powers of the root, and one division for each term.
func quadraticDFT(n int, q, root uint64) maker {
	return func() (*runner, error) {
		powers, x, dst := []uint64{1}, residues(n, q), make([]uint64, n)
		for len(powers) < n {
			powers = append(powers, mulAdd(powers[len(powers)-1], root, 0, q))
		}
		return inProcess("loop", func() error {
			for j := range dst {
				sum, e := uint64(0), 0
				for _, v := range x {
					sum = mulAdd(v, powers[e], sum, q)
					e += j
					if e >= n {
						e -= n
					}
				}
				dst[j] = sum
			}
			return nil
		}), nil
	}
}

func ready(r *runner) maker { return func() (*runner, error) { return r, nil } }

func (c *contest) shortTransforms() error {
	for _, size := range []int{30, 62} {
		for n := 1; n <= 64; n++ {
			q, err := modarith.PrimeBelow(1<<size, uint64(n))
			if err != nil {
				return err
			}
			plan, err := goodthomas.NewPlan(n, q, ntt.Options{})
			if err != nil {
				return err
			}
			_, err = c.compare(fmt.Sprintf("%d, %d bits", n, size), 1, ready(inPlace("kummer", n, q, plan.Forward)), quadraticDFT(n, q, plan.Root()))
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func butterflies(n int) float64 { return float64(n) / 2 * math.Log2(float64(n)) }

// naturalOrder sets each shape beside the length 2¹⁶, both in natural order, modulo a prime of the same size.
func (c *contest) naturalOrder() error {
	shapes := [][]int{
		{500}, {504}, {625}, {729}, {768}, {1000}, {2401}, {3072}, {10000}, {44100}, {59049}, {1000000},
		{64, 64}, {16, 16, 16}, {2, 2048}, {2048, 2}, {3, 1000, 3}, {100, 100}, {7, 7, 7, 7, 7}, {512, 512},
		slices.Repeat([]int{2}, 12), slices.Repeat([]int{2}, 16), slices.Repeat([]int{3}, 9),
	}
	for _, size := range []int{30, 49, 62} {
		for _, shape := range shapes {
			if err := c.besideTwos(shape, size); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *contest) besideTwos(shape []int, size int) error {
	const twos = 1 << 16
	n := 1
	for _, axis := range shape {
		n *= axis
	}
	q, err := modarith.PrimeBelow(1<<size, uint64(n))
	if err != nil {
		return err
	}
	var plan interface {
		Forward(dst, src []uint64) ([]uint64, error)
	}
	if len(shape) == 1 {
		plan, err = ntt.NewPlan(n, q, ntt.Options{})
	} else {
		plan, err = goodthomas.NewMultiPlan(shape, q, goodthomas.MultiOptions{})
	}
	if err != nil {
		return err
	}
	ours := inPlace("shape", n, q, plan.Forward)
	ours.units = butterflies(n)
	if q, err = modarith.PrimeBelow(1<<size, twos); err != nil {
		return err
	}
	label := fmt.Sprint(shape)
	if len(shape) > 3 {
		label = fmt.Sprintf("%d axes of %d", len(shape), shape[0])
	}
	_, err = c.compare(fmt.Sprintf("%s, %d bits", label, size), butterflies(twos), ourNatural("2^16", twos, q), ready(ours))
	return err
}

func ourNatural(name string, n int, q uint64) maker {
	return func() (*runner, error) {
		plan, err := ntt.NewPlan(n, q, ntt.Options{})
		return inPlace(name, n, q, plan.Forward), err
	}
}

func (c *contest) permutations() error {
	for _, size := range []int{31, 49, 62} {
		q, err := modarith.PrimeBelow(1<<size, 1<<24)
		for log := 16; log <= min(24, c.maxLog) && err == nil; log += 2 {
			n := 1 << log
			_, err = c.compare(fmt.Sprintf("2^%d, %d bits", log, size), butterflies(n), ourTransform("bit-reversed", kernel.Active(), n, q), ourNatural("natural", n, q))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
