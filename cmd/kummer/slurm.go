package main

import (
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/kummer/kummer/cmd/kummer/internal/console"
	"github.com/kummer/kummer/cmd/kummer/internal/display"
	"github.com/kummer/kummer/cmd/kummer/internal/input"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/slurm"
	"github.com/kummer/kummer/internal/memory"
)

func slurmCommand(c *console.Console) *cobra.Command {
	var (
		campaign     = slurm.Campaign{TimeLimit: 12 * time.Hour, MinTasks: 16}
		maxArraySize = slurm.DefaultMaxArraySize
		out, program string
		isAudit      bool
		chosen       samples
	)
	cmd := &cobra.Command{
		Use:   "slurm FROM TO --out DIR",
		Short: "Write Slurm job arrays for what is missing of a sweep or an audit",
		Long: `Cut what is missing of a sweep into shards, and write them to DIR/slurm as job
arrays grouped by predicted memory, with memory and time limits set. Nothing is
submitted: DIR/slurm/submit.sh does that, and passes its arguments to sbatch. It
submits what the queue takes, so run it again until all tasks have finished.

DIR/slurm/shards.txt has the same shards as commands, for a shell or GNU parallel.
A shard computes only what is missing, so it may be run any number of times.

With --audit the tasks make a recorded audit, and the scripts go to DIR/slurm/audit.`,
		Example: "  kummer slurm 3 2^31 --out results --memory 60GiB --time 24h\n  sh results/slurm/submit.sh --partition=long\n" +
			"  kummer slurm 3 2^31 --out results --audit --full 1%",
		Args: wantArgs("FROM", "TO"),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if campaign.Range, err = parseRange(args); err != nil {
				return err
			}
			if err := checkAuditFlags(cmd, isAudit); err != nil {
				return err
			}
			open := results.Create
			if isAudit {
				open = results.Open
				campaign.Audit = &slurm.Audit{Values: chosen.values, Full: chosen.full, Seed: chosen.seed}
			}
			if campaign.Dir, err = open(out); err != nil {
				return err
			}
			if err := campaign.Dir.WarnOfFaults(campaign.Range, c.Warn); err != nil {
				return err
			}
			campaign.Progress = c.StartProgress("planning")
			shards, err := campaign.Shards(cmd.Context())
			if err != nil {
				return err
			}
			if program, err = findProgram(c, campaign, program); err != nil {
				return err
			}
			if spare := campaign.Spare(); spare < slurm.StepBytes {
				c.Warn(fmt.Sprintf("so low a --memory leaves %s to Slurm, which may take %s", memory.Format(spare), memory.Format(slurm.StepBytes)))
			}
			arrays := campaign.Arrays(shards, maxArraySize)
			if err := campaign.Write(arrays, program); err != nil {
				return err
			}
			display.Arrays(c, campaign, arrays)
			return nil
		},
	}
	addRequired(cmd, &out, "out", "store the results and scripts in `DIR`")
	addMethod(cmd, &campaign.Options)
	addFlag(cmd, &campaign.Options.Threads, "threads", parseThreads, "give each task `N` CPUs (default: 1)")
	addFlag(cmd, &campaign.Options.MemoryLimit, "memory", input.Size, "ask for at most `SIZE` of memory for a task (default: what its fastest plans need)")
	addFlag(cmd, &campaign.TimeLimit, "time", input.Duration, "ask for at most the time `T` for a task, such as 90m or 2d (default: 12h)")
	addFlag(cmd, &campaign.MinTasks, "tasks", between(1, 1_000_000), "make at least about `N` tasks (default: 16)")
	addFlag(cmd, &maxArraySize, "max-array-size", between(1, 4_000_001), "put at most `N` tasks in an array: the cluster's MaxArraySize (default: 1001)")
	addFlag(cmd, &program, "program", parseName, "run kummer on the nodes as `PATH` (default: this executable)")
	cmd.Flags().BoolVar(&isAudit, "audit", false, "write the tasks of a recorded audit, for the samples of --sample and --full")
	addSamples(cmd, &chosen)
	return cmd
}

// checkAuditFlags refuses a flag that would have no effect.
func checkAuditFlags(cmd *cobra.Command, isAudit bool) error {
	idle, reason := []string{"sample", "full", "seed"}, "needs --audit"
	if isAudit {
		idle, reason = []string{"method", "exact"}, "is for a sweep: an audit chooses its own methods"
	}
	for _, name := range idle {
		if cmd.Flags().Changed(name) {
			return input.Errorf("--%s %s", name, reason)
		}
	}
	return nil
}

// findProgram makes a path absolute, and leaves a bare name to the nodes' PATH.
func findProgram(c *console.Console, campaign slurm.Campaign, program string) (string, error) {
	if program == "" {
		running, err := os.Executable()
		if err != nil {
			return "", err
		}
		lasting, err := campaign.LastingProgram(running)
		if err == nil && lasting != running {
			c.Warn("go run does not keep its program, so the scripts use a copy: " + lasting)
		}
		return lasting, err
	}
	if filepath.Base(program) == program {
		return program, nil
	}
	return filepath.Abs(program)
}
