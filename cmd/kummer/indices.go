package main

import (
	"cmp"
	"math"

	"github.com/spf13/cobra"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/console"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
)

type indicesJSON struct {
	P       uint32           `json:"p"`
	Indices []uint32         `json:"indices"`
	Method  bernoulli.Method `json:"method"`
	Bound   bernoulli.Bound  `json:"bound"`
	Least   [][2]uint32      `json:"least"`
}

func newIndicesJSON(r *results.Record) indicesJSON {
	least := make([][2]uint32, len(r.Least))
	for i, b := range r.Least {
		least[i] = [2]uint32{b.R, b.Value}
	}
	return indicesJSON{r.P, append([]uint32{}, r.Indices...), r.Method, r.Bound, least}
}

func indicesCommand(c *console.Console) *cobra.Command {
	var (
		opts    bernoulli.Options
		numbers family
		file    string
		asJSON  bool
	)
	cmd := &cobra.Command{
		Use:   "indices P...",
		Short: "Print the irregular indices of primes",
		Long: `Print a line "p r1 r2 …" for each prime: the even r in [2, p−3] for which p
divides the numerator of B_r. Every run is guarded by a checksum.

With --character, the r are those in [1, p−1], of the parity of χ, for which p
divides B_{r,χ}. For D = −4, p then divides the Euler number E_{r−1}.`,
		Example: "  kummer indices 37 157 2^31-1\n  kummer indices --json --file primes.txt\n  kummer indices --character=-4 19 241",
		Args:    argsOrFile(&file, math.MaxInt, "primes"),
		RunE: func(cmd *cobra.Command, args []string) error {
			primes, err := readPrimes(cmd, c, args, file)
			if err := cmp.Or(err, numbers.check(primes...)); err != nil {
				return err
			}
			opts.Workspace = new(bernoulli.Workspace)
			defer opts.Workspace.Release()
			return inTurn(c, "indices", primes, func(p uint32) uint32 { return p }, func(p uint32, progress func(float64)) error {
				opts.Progress = progress
				found, err := numbers.compute(cmd.Context(), p, opts)
				if err != nil {
					return err
				}
				if asJSON {
					return c.PrintJSON(newIndicesJSON(&results.Record{
						P: p, Indices: found.Indices, Least: found.Least, Method: found.Plan.Method, Bound: found.Plan.Bound,
					}))
				}
				return c.Print(results.AppendRow(nil, p, found.Indices))
			})
		},
	}
	addOptions(cmd, &opts)
	addCharacter(cmd, &numbers)
	addFile(cmd, &file, "primes")
	addJSON(cmd, &asJSON)
	return cmd
}
