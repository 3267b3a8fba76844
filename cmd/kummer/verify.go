package main

import (
	"context"
	"errors"
	"math"

	"github.com/spf13/cobra"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/console"
	"github.com/kummer/kummer/cmd/kummer/internal/display"
	"github.com/kummer/kummer/cmd/kummer/internal/lists"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/schedule"
	"github.com/kummer/kummer/cyclotomic"
)

type verifier struct {
	*console.Console
	opts            bernoulli.Options
	recheck, asJSON bool
	undecided       uint64
}

func verifyCommand(c *console.Console) *cobra.Command {
	var file string
	v := &verifier{Console: c}
	cmd := &cobra.Command{
		Use:   "verify P [R...]",
		Short: "Check Kummer–Vandiver and the Iwasawa invariants",
		Long: `Check the Kummer–Vandiver conjecture and the Iwasawa invariants for the irregular
pairs (P, R). With no R, find every irregular index of P, check each, and state
what follows for the class groups.

The tests are sufficient only: one that fails is inconclusive, and gives exit 3.`,
		Example: "  kummer verify 157\n  kummer verify --recheck --json 37 32",
		Args:    argsOrFile(&file, math.MaxInt, "a prime with any of its indices,"),
		RunE: func(cmd *cobra.Command, args []string) error {
			rows, err := readRows(cmd.Context(), c, args, file)
			if err != nil {
				return err
			}
			v.opts.Workspace = new(bernoulli.Workspace)
			defer v.opts.Workspace.Release()
			err = inTurn(c, "verify", rows, func(row lists.Row) uint32 { return row.P }, func(row lists.Row, progress func(float64)) error {
				if len(row.Indices) == 0 {
					return v.prime(cmd.Context(), row.P, progress)
				}
				err := v.pairs(cmd.Context(), row, progress)
				if errors.Is(err, cyclotomic.ErrNotIrregular) && !errors.Is(err, cyclotomic.ErrMismatch) {
					return row.Blame(listName(file), err)
				}
				return err
			})
			if err != nil {
				return err
			}
			return inconclusive(v.undecided)
		},
	}
	addOptions(cmd, &v.opts)
	addFile(cmd, &file, `lines "p" or "p r1 r2 …"`)
	addJSON(cmd, &v.asJSON)
	cmd.Flags().BoolVar(&v.recheck, "recheck", false, "compute every value a second time, by another route")
	return cmd
}

func readRows(ctx context.Context, c *console.Console, args []string, file string) ([]lists.Row, error) {
	if file != "" {
		return readList(ctx, c, file, lists.List.Rows)
	}
	row, err := lists.ParseRow(withoutCommas(args))
	return []lists.Row{row}, err
}

// firstShare is the part of the work that comes before the recheck.
func (v *verifier) firstShare() float64 {
	if v.recheck {
		return 0.5
	}
	return 1
}

func (v *verifier) pairs(ctx context.Context, row lists.Row, progress func(float64)) error {
	each, first := 1/float64(len(row.Indices)), v.firstShare()
	for i, r := range row.Indices {
		part := schedule.Portion(progress, float64(i)*each, each)
		pair, err := cyclotomic.VerifyContext(ctx, row.P, r, cyclotomic.Options{Threads: v.opts.Threads, Progress: schedule.Portion(part, 0, first)})
		if err == nil {
			err = v.finish(ctx, pair, schedule.Portion(part, first, 1-first))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (v *verifier) prime(ctx context.Context, p uint32, progress func(float64)) error {
	first := v.firstShare()
	v.opts.Progress = schedule.Portion(progress, 0, first)
	report, err := cyclotomic.VerifyPrimeContext(ctx, p, v.opts)
	if err != nil {
		return err
	}
	if !v.asJSON && len(report.Indices) == 0 {
		v.Printf("p = %d is regular: i_p = 0\n", p)
	} else if !v.asJSON {
		v.Printf("p = %d is irregular: i_p = %d, r = %s\n", p, len(report.Indices), display.Join(report.Indices, ", "))
	}
	for i, pair := range report.Pairs {
		each := (1 - first) / float64(len(report.Pairs))
		if err := v.finish(ctx, pair, schedule.Portion(progress, first+float64(i)*each, each)); err != nil {
			return err
		}
	}
	if v.asJSON {
		return nil
	}
	v.Printf("Kummer–Vandiver conjecture for p = %d: %s\n", p, report.Vandiver)
	if found := report.Conclusion; found != nil {
		v.Printf("Iwasawa invariants for p = %d: verified, λ = ν = i_p = %d\n", p, found.Lambda)
		v.Printf("For every n ≥ 1, the %d-part of the class group of Q(ζ_{%[1]d^n}) is %s\n", p, found.ClassGroup)
	} else {
		v.Printf("Iwasawa invariants for p = %d: %s\n", p, report.Iwasawa)
	}
	return nil
}

// finish rechecks a pair if that was asked for, and prints it.
func (v *verifier) finish(ctx context.Context, pair cyclotomic.Report, progress func(float64)) error {
	if v.recheck {
		if err := cyclotomic.Recheck(ctx, pair, cyclotomic.Options{Threads: v.opts.Threads, Progress: progress}); err != nil {
			return err
		}
	}
	if results.Inconclusive(pair) {
		v.undecided++
	}
	if v.asJSON {
		if err := v.PrintJSON(struct {
			cyclotomic.Report
			Rechecked bool `json:"rechecked"`
		}{pair, v.recheck}); err != nil {
			return err
		}
	} else {
		v.Printf("%s", display.Pair(pair, v.recheck))
	}
	return v.Flush()
}
