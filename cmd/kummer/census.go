package main

import (
	"github.com/spf13/cobra"

	"github.com/kummer/kummer/cmd/kummer/internal/census"
	"github.com/kummer/kummer/cmd/kummer/internal/console"
	"github.com/kummer/kummer/cmd/kummer/internal/display"
)

func censusCommand(c *console.Console) *cobra.Command {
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
			taken, err := census.Take(cmd.Context(), r, threads, c.StartProgress("census"))
			if err != nil {
				return err
			}
			if asJSON {
				return c.PrintJSON(taken)
			}
			display.Census(c, taken)
			return nil
		},
	}
	addThreads(cmd, &threads)
	addJSON(cmd, &asJSON)
	return cmd
}
