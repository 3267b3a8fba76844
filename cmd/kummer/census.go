package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/kummer/kummer/cmd/kummer/internal/census"
)

func censusCommand(c *console) *cobra.Command {
	var (
		threads int
		asJSON  bool
	)
	cmd := &cobra.Command{
		Use:   "census FROM TO",
		Short: "Count primes by the shape of n and by the method planned",
		Long: `Classify the odd primes with FROM ≤ p < TO by the factors of n, where
(p−1)/2 = m·n and m is the 7-smooth part. "other" is n = 1, a repeated factor, or
five or more factors. The methods are those planned when memory is plentiful.`,
		Example: "  kummer census 3 2^31",
		Args:    wantArgs("FROM", "TO"),
		RunE: func(cmd *cobra.Command, args []string) error {
			r, err := parseRange(args)
			if err != nil {
				return err
			}
			taken, err := census.Take(cmd.Context(), r, threads, c.startProgress("census"))
			if err != nil {
				return err
			}
			if asJSON {
				return c.printJSON(taken)
			}
			rows := []string{"shape of n\tprimes\tshare\trader\tshare\tumbrella\tshare\tsmooth\tshare"}
			for _, class := range append(taken.Classes[:], taken.Total) {
				rows = append(rows, class.Shape+withShare(class.Primes, taken.Total.Primes)+
					withShare(class.Rader, class.Primes)+withShare(class.Umbrella, class.Primes)+withShare(class.Smooth, class.Primes))
			}
			c.printTable(rows)
			return nil
		},
	}
	addThreads(cmd, &threads)
	addJSON(cmd, &asJSON)
	return cmd
}

func withShare(part, whole uint64) string {
	return fmt.Sprintf("\t%d\t%.2f%%", part, 100*float64(part)/float64(max(whole, 1)))
}
