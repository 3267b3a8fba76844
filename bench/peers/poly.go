package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/poly"
)

var polyModuli = []uint64{998244353, 1<<62 - 57}

func ourPoly(function string, n int, q uint64) maker { return ourPolyOn("kummer", 1, function, n, q) }

func ourPolyOn(name string, threads int, function string, n int, q uint64) maker {
	return func() (*runner, error) {
		r, err := poly.NewRing(q)
		if err != nil {
			return nil, err
		}
		r = r.With(context.Background(), poly.Options{Threads: threads})
		x, dst := residues(3*n, q), memory.Huge[uint64](2*n)
		a, points := x[:n], x[2*n:]
		x[0], x[1] = 1, 0
		for i := 1; i < n; i++ { // distinct
			points[i] = (points[i-1] + q/3 + 12345) % q
		}
		return inProcess(name, func() (err error) {
			switch function {
			case "Inverse":
				_, err = r.Inverse(dst, a, n)
			case "Log":
				_, err = r.Log(dst, a, n)
			case "Exp":
				_, err = r.Exp(dst, x[1:], n)
			case "DivMod":
				_, _, err = r.DivMod(slices.Clip(dst[:n+1]), dst[n+1:], x[:2*n], points)
			case "Evaluate":
				_, err = r.Evaluate(dst, a, points)
			case "Interpolate":
				_, err = r.Interpolate(dst, points, a)
			}
			return err
		}), nil
	}
}

func (c *contest) polynomials() (err error) {
	for _, function := range []string{"Inverse", "Log", "Exp", "DivMod", "Evaluate", "Interpolate"} {
		for _, q := range polyModuli {
			for log := 12; log <= min(20, c.maxLog) && err == nil; log += 2 {
				n := 1 << log
				_, err = c.compare(fmt.Sprintf("%s 2^%d mod %d", function, log, q), float64(n), ourPoly(function, n, q), c.peer("FLINT", function, n, q))
			}
		}
	}
	return err
}

func (c *contest) polyThreads() (err error) {
	for _, function := range []string{"Inverse", "Exp", "Evaluate"} {
		for _, q := range polyModuli {
			for log := 20; log <= min(22, c.maxLog) && err == nil; log += 2 {
				n := 1 << log
				_, err = c.compare(fmt.Sprintf("%s 2^%d mod %d", function, log, q), float64(n), ourPolyOn("two threads", 2, function, n, q), ourPolyOn("one", 1, function, n, q))
			}
		}
	}
	return err
}

func (c *contest) inverses() (err error) {
	for _, q := range polyModuli {
		for log := 12; log <= min(20, c.maxLog); log += 4 {
			m := 1 << log
			for _, n := range []int{m, m + 1, m + m/32, m + m/8, m + m/4, m + m/2, m + m/2 + 1, m + 3*m/4} {
				if err == nil {
					_, err = c.compare(fmt.Sprintf("%d mod %d", n, q), float64(n), ourProduct("product", n, n, q), ourPoly("Inverse", n, q))
				}
			}
		}
	}
	return err
}
