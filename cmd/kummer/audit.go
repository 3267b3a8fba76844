package main

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/audit"
	"github.com/kummer/kummer/cmd/kummer/internal/console"
	"github.com/kummer/kummer/cmd/kummer/internal/display"
	"github.com/kummer/kummer/cmd/kummer/internal/input"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
)

// parseSample reads a number of primes, or a percentage of those stored.
func parseSample(text string) (audit.Amount, error) {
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

// samples are the flags that choose the primes of an audit.
type samples struct {
	values, full audit.Sample
	seed         uint64
}

func addSamples(cmd *cobra.Command, s *samples) {
	s.values.RankBelow = audit.AllRanks
	addFlag(cmd, &s.values.Amount, "sample", parseSample, "check the values of only `N` primes chosen at random, or N% of them (default: all)")
	addFlag(cmd, &s.full.Amount, "full", parseSample, "also compute `N` primes, or N% of them, from nothing by another method (default: 0)")
	addFlag(cmd, &s.seed, "seed", input.Number, "choose the samples by the number `S` (default: 0 for a recorded audit, else a new one each time)")
}

func auditCommand(c *console.Console) *cobra.Command {
	var (
		cfg    = audit.Config{Host: hostName(), Version: version()}
		part   selection
		chosen samples
	)
	cmd := &cobra.Command{
		Use:   "audit DIR",
		Short: "Check stored results by computing them in other ways",
		Long: `Compute the stored residues again without transforms, and the stored pairs by
another route. With --full, compute primes again from nothing, which also finds an
index that was lost. Decide between results that disagree. Print a line for each
gap, damaged line, duplicate, mismatch, failed checksum and inconclusive pair.

DIR is not changed unless --record is given. Then what passes is stored, so that the
same command resumes and "kummer stats" counts it, and wrong results are set aside.`,
		Example: "  kummer audit results --sample 1%\n  kummer audit results --full 1% --record",
		Args:    wantArgs("DIR"),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if err := checkBand(cfg.Band); err != nil {
				return err
			}
			if cfg.Dir, cfg.Range, err = part.open(args[0]); err != nil {
				return err
			}
			cfg.Values, cfg.Full, cfg.Seed = chosen.values, chosen.full, chosen.seed
			if !cfg.Record && !cmd.Flags().Changed("seed") {
				cfg.Seed = uint64(rand.Uint32())
			}
			cfg.Progress = c.StartProgress("audit")
			cfg.Found = func(kind audit.Kind, message string) {
				c.Printf("%s: %s\n", kind, message)
				_ = c.Flush() // the last flush reports it
			}
			report, err := audit.Run(cmd.Context(), cfg)
			if err != nil && !errors.Is(err, results.ErrCheck) && !errors.Is(err, bernoulli.ErrMemory) {
				return err
			}
			display.Audit(c, cfg, report, err == nil)
			return cmp.Or(err, inconclusive(report.Findings[audit.Inconclusive]))
		},
	}
	addThreads(cmd, &cfg.Options.Threads)
	addMemory(cmd, &cfg.Options)
	addSelection(cmd, &part)
	addSamples(cmd, &chosen)
	cmd.Flags().BoolVar(&cfg.Record, "record", false, "store the audit in DIR, and spare the checks that are stored there")
	parseRank := between[uint64](0, audit.AllRanks)
	addFlag(cmd, &chosen.values.RankBelow, "sample-rank", parseRank, "for the tasks of an array: in place of --sample, the primes of rank below `R`")
	addFlag(cmd, &chosen.full.RankBelow, "full-rank", parseRank, "for the tasks of an array: in place of --full, the primes of rank below `R`")
	cmd.MarkFlagsMutuallyExclusive("sample", "sample-rank")
	cmd.MarkFlagsMutuallyExclusive("full", "full-rank")
	addBand(cmd, &cfg.Band, "compute in full")
	return cmd
}
