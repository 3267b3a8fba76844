package main

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/kummer/kummer/internal/input"
	"github.com/kummer/kummer/internal/sweep"
)

// parseSample reads a number of primes, or a percentage of those stored.
func parseSample(text string) (func(stored uint64) uint64, error) {
	number, isPercentage := strings.CutSuffix(text, "%")
	if !isPercentage {
		n, err := input.Number(text)
		return func(uint64) uint64 { return n }, err
	}
	percent, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if inRange := percent >= 0 && percent <= 100; err != nil || !inRange {
		return nil, errors.New("use a percentage from 0% to 100%, or a number of primes")
	}
	return func(stored uint64) uint64 { return uint64(math.Ceil(float64(stored) * percent / 100)) }, nil
}

func auditCommand(c *console) *cobra.Command {
	var (
		audit = sweep.Audit{Seed: uint64(rand.Uint32())}
		part  selection
	)
	cmd := &cobra.Command{
		Use:   "audit DIR",
		Short: "Check stored results by computing them in other ways",
		Long: `Compute the stored residues again without transforms, and the stored pairs by
another route. Print a line for each gap, damaged line, duplicate, mismatch, failed
checksum and inconclusive pair. DIR is not changed.`,
		Example: "  kummer audit results\n  kummer audit results --sample 1%",
		Args:    wantArgs("DIR"),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if audit.Dir, audit.Range, err = part.open(args[0]); err != nil {
				return err
			}
			audit.Progress = c.startProgress("audit")
			audit.Found = func(kind sweep.Kind, message string) {
				c.printf("%s: %s\n", kind, message)
				_ = c.flush() // the last flush reports it
			}
			report, err := audit.Run(cmd.Context())
			if err != nil && !errors.Is(err, sweep.ErrCheck) {
				return err
			}
			c.printf("%s: %s stored, %d audited", audit.Range, count(report.Stored, "prime", "primes"), report.Audited)
			if audit.Sample != nil {
				c.printf(" with seed %d", audit.Seed)
			}
			c.printf(" (%s, %s)", count(report.Residues, "residue", "residues"), count(report.Pairs, "pair", "pairs"))
			if len(report.Findings) == 0 {
				c.printf(": nothing wrong")
			}
			c.printf("\n")
			return cmp.Or(err, inconclusive(report.Findings[sweep.Inconclusive]))
		},
	}
	addThreads(cmd, &audit.Threads)
	addSelection(cmd, &part)
	addFlag(cmd, &audit.Sample, "sample", parseSample, "compute again only `N` primes chosen at random, or N% of them (default: all)")
	addFlag(cmd, &audit.Seed, "seed", input.Number, "choose the sample by the number `S` (default: a new one each time)")
	return cmd
}
