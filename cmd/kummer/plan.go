package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/console"
	"github.com/kummer/kummer/cmd/kummer/internal/display"
)

type planJSON struct {
	P           uint32           `json:"p"`
	M           uint32           `json:"m"`
	N           uint32           `json:"n"`
	Rows        uint32           `json:"rows"`
	Columns     uint32           `json:"columns"`
	Method      bernoulli.Method `json:"method"`
	Rejected    string           `json:"rejected,omitempty"`
	C           uint32           `json:"c"`
	Axes        []int            `json:"axes"`
	Primes      []uint64         `json:"primes"`
	Bound       bernoulli.Bound  `json:"bound"`
	Cosets      int              `json:"cosets"`
	MemoryBytes uint64           `json:"memory_bytes"`
	Seconds     float64          `json:"seconds"`
	Refused     string           `json:"refused,omitempty"`
}

func planCommand(c *console.Console) *cobra.Command {
	var (
		opts    bernoulli.Options
		numbers family
		file    string
		asJSON  bool
	)
	cmd := &cobra.Command{
		Use:     "plan P...",
		Short:   "Print how primes would be computed, without computing them",
		Example: "  kummer plan 1767218027\n  kummer plan --memory 8GiB --json 2^31-1",
		Args:    argsOrFile(&file, math.MaxInt, "primes"),
		RunE: func(cmd *cobra.Command, args []string) error {
			primes, err := readPrimes(cmd, c, args, file)
			if err := cmp.Or(err, numbers.check(primes...)); err != nil {
				return err
			}
			var refusals []error
			for _, p := range primes {
				if err := cmd.Context().Err(); err != nil {
					return err
				}
				plan, refusal := numbers.plan(p, opts)
				if refusal != nil && !errors.Is(refusal, bernoulli.ErrMemory) && !errors.Is(refusal, bernoulli.ErrMethod) {
					return refusal
				}
				if err := printPlan(c, p, plan, refusal, asJSON); err != nil {
					return err
				}
				if refusal != nil {
					refusals = append(refusals, refusal)
				}
			}
			switch len(refusals) {
			case 0:
				return nil
			case 1:
				return refusals[0]
			}
			return fmt.Errorf("%d primes are refused, and the first so: %w", len(refusals), refusals[0])
		},
	}
	addOptions(cmd, &opts)
	addCharacter(cmd, &numbers)
	addFile(cmd, &file, "primes")
	addJSON(cmd, &asJSON)
	return cmd
}

// printPlan prints what there is of a plan, and why it is refused if it is.
func printPlan(c *console.Console, p uint32, plan bernoulli.Plan, refusal error, asJSON bool) error {
	refused := ""
	if refusal != nil {
		refused = refusal.Error()
	}
	switch {
	case !asJSON:
		return c.Print(display.Plan(p, plan, refused))
	case plan.P == 0:
		return c.PrintJSON(map[string]any{"p": p, "refused": refused})
	}
	return c.PrintJSON(planJSON{
		plan.P, plan.M, plan.N, plan.Rows, plan.Columns, plan.Method, plan.Rejected, plan.C,
		append([]int{}, plan.Axes...), append([]uint64{}, plan.Primes...), plan.Bound, plan.Cosets, plan.MemoryBytes, plan.EstimatedTime.Seconds(), refused,
	})
}
