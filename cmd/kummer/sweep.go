package main

import (
	"cmp"
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/kummer/kummer/cmd/kummer/internal/console"
	"github.com/kummer/kummer/cmd/kummer/internal/display"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/cmd/kummer/internal/sweep"
)

// hostName is what this machine is called in results.
func hostName() string {
	name, _ := os.Hostname() // stored as "unknown" if there is none
	return cmp.Or(os.Getenv("KUMMER_HOST"), name)
}

func sweepCommand(c *console.Console) *cobra.Command {
	var (
		cfg      = sweep.Config{Warn: withoutRepeats(c.Warn)}
		out      string
		takeBack bool
	)
	cmd := &cobra.Command{
		Use:   "sweep FROM TO --out DIR",
		Short: "Compute and verify every prime of a range into a directory",
		Long: `Find the irregular indices of every odd prime with FROM ≤ p < TO, verify each
pair, and store the results in DIR.

Only what is missing is computed, so the same command resumes a sweep that was
stopped in any way. Any number of processes and hosts may share DIR.`,
		Example: "  kummer sweep 3 1e6 --out results",
		Args:    wantArgs("FROM", "TO"),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if cfg.Range, err = parseRange(args); err != nil {
				return err
			}
			if err := checkBand(cfg.Band); err != nil {
				return err
			}
			if takeBack {
				return takeBackRange(c, out, cfg.Range)
			}
			dir, err := results.Create(out)
			if err != nil {
				return err
			}
			return runSweep(cmd.Context(), c, dir, cfg)
		},
	}
	addOptions(cmd, &cfg.Options)
	addRequired(cmd, &out, "out", "store the results in `DIR`")
	addBand(cmd, &cfg.Band, "take")
	cmd.Flags().BoolVar(&takeBack, "take-back", false, "compute nothing, and take back a mistyped range, so that its missing primes are no gap")
	return cmd
}

func takeBackRange(c *console.Console, path string, r sieve.Range) error {
	dir, err := results.Open(path)
	if err != nil {
		return err
	}
	if err := dir.Notes.TakeBack(r); err != nil {
		return err
	}
	c.Printf("%s is taken back; its results stay\n", r)
	if err := dir.WarnOfFaults(r, c.Warn); err != nil {
		return err
	}
	return dir.Notes.Mend(r)
}

// withoutRepeats passes each message on only once. Calls must not overlap.
func withoutRepeats(warn func(message string)) func(message string) {
	said := map[string]bool{}
	return func(message string) {
		if !said[message] {
			said[message] = true
			warn(message)
		}
	}
}

func runSweep(ctx context.Context, c *console.Console, dir results.Dir, cfg sweep.Config) error {
	cfg.Host, cfg.Version, cfg.Progress = hostName(), version(), c.StartProgress("sweep")
	summary, err := sweep.Run(ctx, dir, cfg)
	if err == nil || summary.Computed > 0 {
		c.Printf("%s: %s computed, %d already stored\n", cfg.Range, display.Count(summary.Computed, "prime", "primes"), summary.Reused)
	}
	if cfg.OnlyWithdrawn && summary.Computed > 0 {
		c.Printf("%s from the withdrawn results\n", display.Count(summary.Changed, "prime differs", "primes differ"))
	}
	return cmp.Or(err, inconclusive(summary.Inconclusive))
}

func recomputeCommand(c *console.Console) *cobra.Command {
	var (
		cfg          = sweep.Config{OnlyWithdrawn: true}
		host         string
		withdrawOnly bool
	)
	cmd := &cobra.Command{
		Use:   "recompute DIR --host NAME",
		Short: "Withdraw all results of a host and compute them again",
		Long: `Withdraw every result that the host has produced so far, and compute those primes
again on this machine. From the moment of withdrawal they count as missing in
every command, so "kummer sweep" or "kummer slurm" can also finish the work.`,
		Example: "  kummer recompute results --host node17",
		Args:    wantArgs("DIR"),
		RunE: func(cmd *cobra.Command, args []string) error {
			dir, err := results.Open(args[0])
			if err != nil {
				return err
			}
			cfg.Warn = withoutRepeats(c.Warn) // the withdrawal and the sweep both look over the directory
			resume := !withdrawOnly && format.Word(host) == format.Word(hostName())
			waiting, kept, err := sweep.Withdraw(cmd.Context(), dir, host, resume, c.StartProgress("reading"), cfg.Warn)
			if err != nil {
				return err
			}
			if kept > 0 {
				c.Warn(fmt.Sprintf("resuming an earlier withdrawal, and keeping the %s that host %s has stored since; --withdraw-only withdraws those too",
					display.Count(kept, "prime", "primes"), host))
			}
			c.Printf("host %s is withdrawn: %s to compute again\n", host, display.Count(waiting, "prime", "primes"))
			if err := c.Flush(); err != nil || withdrawOnly {
				return err
			}
			if cfg.Range, err = dir.Extent(); err != nil {
				return err
			}
			return runSweep(cmd.Context(), c, dir, cfg)
		},
	}
	addOptions(cmd, &cfg.Options)
	addRequired(cmd, &host, "host", "withdraw the results of the host `NAME`")
	cmd.Flags().BoolVar(&withdrawOnly, "withdraw-only", false, "leave the computing to a later sweep")
	return cmd
}
