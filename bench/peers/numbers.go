package main

import (
	"fmt"

	"github.com/kummer/kummer/bernoulli"
)

// numbers compares exact Bernoulli numbers. FLINT keeps π from one call to the next.
func (c *contest) numbers() error {
	for n := 10_000; n <= min(1_000_000, 1<<c.maxLog); n *= 10 {
		flint, err := c.driver("FLINT", "Number", n, 0)
		if err != nil {
			return err
		}
		ours := inProcess("kummer", func() error { return errorOf(bernoulli.Number(n)) })
		results, err := race(min(c.rounds, 1+1_000_000/(n+1)), c.least, 1e6, ours, flint)
		if err != nil {
			return err
		}
		report(fmt.Sprint(n), results)
	}
	return nil
}
