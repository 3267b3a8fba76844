package display

import (
	"fmt"

	"github.com/kummer/kummer/cmd/kummer/internal/console"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/stats"
)

// Stats prints the counts, the χ² tests and the record primes.
func Stats(c *console.Console, r stats.Report) {
	c.StopProgress()
	c.Printf("%s from %d to %d: %d irregular, with %s\n\n", Count(r.Primes, "prime", "primes"), r.First, r.Last, r.Irregular, Count(r.Pairs, "pair", "pairs"))
	rows := []string{"m\tN_m\texpected\tN_m/N\tP_m"}
	for m, n := range r.Counts {
		rows = append(rows, fmt.Sprintf("%d\t%d\t%.1f\t%.10f\t%.10f", m, n, r.Expected[m], float64(n)/float64(r.Primes), stats.Poisson(m)))
	}
	c.PrintTable(rows)

	if r.Fit == nil {
		c.Printf("\nThere are too few primes for a χ² test.\n")
	} else {
		c.Printf("\nχ² test, with m ≥ %d in one bucket: X = %.3f, degrees of freedom %[1]d, p-value %.4[3]f\n", r.Fit.Degrees, r.Fit.X, r.Fit.PValue)
	}
	rows = []string{"from\tto\tprimes\tX\tdegrees\tp-value"}
	tested := false
	for _, in := range r.Intervals {
		fit := "-\t-\t-"
		if in.Fit != nil {
			fit, tested = fmt.Sprintf("%.3f\t%d\t%.4f", in.Fit.X, in.Fit.Degrees, in.Fit.PValue), true
		}
		rows = append(rows, fmt.Sprintf("%d\t%d\t%d\t%s", in.From, in.To, in.Primes, fit))
	}
	if tested {
		c.Printf("\n")
		c.PrintTable(rows)
	}

	printPrimes := func(title string, primes []stats.Prime) {
		c.Printf("\n%s:\n", title)
		for _, x := range primes {
			c.Printf("  i_p = %d  %s", len(x.Indices), results.AppendRow(nil, x.P, x.Indices))
		}
	}
	if len(r.Records) > 0 {
		printPrimes("The least prime of each index of irregularity", r.Records)
	}
	if len(r.Highest) > 1 {
		printPrimes(fmt.Sprintf("Primes of the highest index, %d of %d", len(r.Highest), r.Counts[len(r.Counts)-1]), r.Highest)
	}
}
