package main

import (
	"context"
	"math/big"

	"github.com/spf13/cobra"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/bigint"
	"github.com/kummer/kummer/cmd/kummer/internal/console"
	"github.com/kummer/kummer/cmd/kummer/internal/input"
	"github.com/kummer/kummer/cyclotomic"
)

// This file is the commands that print exact numbers. In JSON those are strings, as many readers round a long number.

func numberCommand(c *console.Console) *cobra.Command {
	var (
		opts   bernoulli.Options
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:     "number N",
		Short:   "Print a Bernoulli number as a fraction",
		Long:    "Print B_N in lowest terms, with B_1 = −1/2.",
		Example: "  kummer number 36\n  kummer number 1e6 > b.txt",
		Args:    wantArgs("N"),
		RunE: func(cmd *cobra.Command, args []string) error {
			n, err := between(0, bernoulli.MaxNumberIndex)(args[0])
			if err != nil {
				return err
			}
			opts.Progress = c.StartProgress("number")
			b, err := bernoulli.NumberContext(cmd.Context(), n, opts)
			if err != nil {
				return err
			}
			numerator, err := decimal(cmd.Context(), b.Num(), opts.Threads)
			switch c.StopProgress(); {
			case err != nil:
				return err
			case asJSON:
				c.Printf(`{"n":%d,"numerator":"%s","denominator":"%s"}`+"\n", n, numerator, b.Denom())
			case b.IsInt():
				c.Printf("%s\n", numerator)
			default:
				c.Printf("%s/%s\n", numerator, b.Denom())
			}
			return nil
		},
	}
	addThreads(cmd, &opts.Threads)
	addJSON(cmd, &asJSON)
	return cmd
}

func classNumberCommand(c *console.Console) *cobra.Command {
	var (
		opts   cyclotomic.Options
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:     "classnumber P",
		Short:   "Print the relative class number of a cyclotomic field",
		Long:    "Print h⁻, the class number of Q(ζ_p) over that of its maximal real subfield.",
		Example: "  kummer classnumber 37",
		Args:    wantArgs("P"),
		RunE: func(cmd *cobra.Command, args []string) error {
			p, err := input.Prime(args[0])
			if err != nil {
				return err
			}
			opts.Progress = c.StartProgress("classnumber")
			h, err := cyclotomic.RelativeClassNumberContext(cmd.Context(), p, opts)
			if err != nil {
				return err
			}
			text, err := decimal(cmd.Context(), h, opts.Threads)
			switch c.StopProgress(); {
			case err != nil:
				return err
			case asJSON:
				c.Printf(`{"p":%d,"h_minus":"%s"}`+"\n", p, text)
			default:
				c.Printf("%s\n", text)
			}
			return nil
		},
	}
	addThreads(cmd, &opts.Threads)
	addJSON(cmd, &asJSON)
	return cmd
}

func decimal(ctx context.Context, x *big.Int, threads int) (string, error) {
	return bigint.With(ctx, bigint.Options{Threads: threads}).Text(x, 10)
}
