package main

import (
	"cmp"
	"context"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/console"
	"github.com/kummer/kummer/cmd/kummer/internal/input"
	"github.com/kummer/kummer/cmd/kummer/internal/lists"
)

func bernoulliCommand(c *console.Console) *cobra.Command {
	var (
		opts    bernoulli.Options
		numbers family
		file    string
		asJSON  bool
	)
	cmd := &cobra.Command{
		Use:   "bernoulli P [R]",
		Short: "Print Bernoulli numbers modulo a prime",
		Long: `Print a line "r B_r" for r = 0, 2, …, p−3, with B_r reduced modulo p.

With R, print only B_R mod p, which takes a few megabytes and no transform. R may
be any number from 0 up for which B_R is p-integral, and B_1 is −1/2.
With --file, print "p r B_r" for each pair in the file.

With --character, the numbers are B_{r,χ}, for the r in [1, p−1] of the parity of χ,
or for any R.`,
		Example: "  kummer bernoulli 37\n  kummer bernoulli 1,767,218,027 63,562,190",
		Args:    argsOrFile(&file, 2, "a prime and at most one R,"),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx := cmd.Context()
			if len(args) == 1 {
				return printResidues(ctx, c, numbers, args[0], opts, asJSON)
			}
			pairs, err := readPairs(ctx, c, numbers, args, file)
			for _, x := range pairs {
				err = cmp.Or(err, numbers.check(x.P))
			}
			if err != nil {
				return err
			}
			return inTurn(c, "bernoulli", pairs, func(x lists.Pair) uint32 { return x.P }, func(x lists.Pair, progress func(float64)) error {
				opts.Progress = progress
				value, err := numbers.single(ctx, x.P, x.R, opts)
				switch {
				case err != nil:
					return err
				case asJSON:
					return c.Print(appendResidueJSON(nil, x, value))
				case file != "":
					c.Printf("%d %d ", x.P, x.R)
				}
				c.Printf("%d\n", value)
				return nil
			})
		},
	}
	addOptions(cmd, &opts)
	addCharacter(cmd, &numbers)
	addFile(cmd, &file, `lines "p r"`)
	addJSON(cmd, &asJSON)
	return cmd
}

func readPairs(ctx context.Context, c *console.Console, numbers family, args []string, file string) ([]lists.Pair, error) {
	if file != "" && numbers.chi != nil {
		return readList(ctx, c, file, lists.List.AnyPairs)
	}
	if file != "" {
		return readList(ctx, c, file, lists.List.Pairs)
	}
	p, err := input.Prime(withoutCommas(args)[0])
	if err != nil {
		return nil, err
	}
	r, err := input.Number(args[1])
	return []lists.Pair{{P: p, R: r}}, err
}

func appendResidueJSON(dst []byte, x lists.Pair, value uint32) []byte {
	return fmt.Appendf(dst, `{"p":%d,"r":%d,"value":%d}`+"\n", x.P, x.R, value)
}

func printResidues(ctx context.Context, c *console.Console, numbers family, arg string, opts bernoulli.Options, asJSON bool) error {
	p, err := input.Prime(arg)
	if err != nil {
		return err
	}
	opts.Progress = c.StartProgress("bernoulli")
	residues, first, err := numbers.all(ctx, p, opts)
	if err != nil {
		return err
	}
	c.StopProgress()
	var line []byte
	for k, value := range residues {
		r := first + 2*uint64(k)
		if asJSON {
			line = appendResidueJSON(line[:0], lists.Pair{P: p, R: r}, value)
		} else {
			line = append(strconv.AppendUint(line[:0], r, 10), ' ')
			line = append(strconv.AppendUint(line, uint64(value), 10), '\n')
		}
		if err := c.Print(line); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}
