package main

import (
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/kummer/kummer/internal/input"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/results"
	"github.com/kummer/kummer/internal/slurm"
)

func slurmCommand(c *console) *cobra.Command {
	var (
		campaign     = slurm.Campaign{TimeLimit: 12 * time.Hour, MinTasks: 16}
		maxArraySize = slurm.DefaultMaxArraySize
		out, program string
	)
	cmd := &cobra.Command{
		Use:   "slurm FROM TO --out DIR",
		Short: "Write Slurm job arrays for what is missing of a sweep",
		Long: `Cut what is missing of a sweep into shards, and write them to DIR/slurm as job
arrays grouped by predicted memory, with memory and time limits set. Nothing is
submitted: DIR/slurm/submit.sh does that, and passes its arguments to sbatch.

DIR/slurm/shards.txt has the same shards as commands, for a shell or GNU parallel.
A shard computes only what is missing, so it may be run any number of times.`,
		Example: "  kummer slurm 3 2^31 --out results --memory 60GiB --time 24h\n  sh results/slurm/submit.sh --partition=long",
		Args:    wantArgs("FROM", "TO"),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if campaign.Range, err = parseRange(args); err != nil {
				return err
			}
			if program, err = findProgram(program); err != nil {
				return err
			}
			if campaign.Dir, err = results.Create(out); err != nil {
				return err
			}
			campaign.Progress = c.startProgress("planning")
			shards, err := campaign.Shards(cmd.Context())
			if err != nil {
				return err
			}
			arrays := campaign.Arrays(shards, maxArraySize)
			if err := campaign.Write(arrays, program); err != nil {
				return err
			}
			printArrays(c, campaign, arrays)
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
	return cmd
}

// findProgram makes a path absolute, and leaves a bare name to the nodes' PATH.
func findProgram(program string) (string, error) {
	if program == "" {
		return os.Executable()
	} else if filepath.Base(program) == program {
		return program, nil
	}
	return filepath.Abs(program)
}

func printArrays(c *console, campaign slurm.Campaign, arrays []slurm.Array) {
	c.stopProgress()
	if len(arrays) == 0 {
		c.printf("%s: nothing is missing\n", campaign.Range)
		return
	}
	rows := []string{"script\ttasks\tmemory\ttime limit\tcore time"}
	row := func(name string, tasks int, size, limit string, seconds float64) {
		rows = append(rows, fmt.Sprintf("%s\t%d\t%s\t%s\t%s", name, tasks, size, limit, formatSeconds(seconds)))
	}
	allTasks, allSeconds := 0, 0.0
	for _, a := range arrays {
		seconds := 0.0
		for _, s := range a.Shards {
			seconds += s.Seconds
		}
		row(a.Name, len(a.Shards), memory.Format(a.Memory), formatSeconds(a.TimeLimit.Seconds()), seconds)
		allTasks, allSeconds = allTasks+len(a.Shards), allSeconds+seconds
	}
	row("total", allTasks, "", "", allSeconds)
	c.printTable(rows)
	path := func(name string) string { return slurm.Quote(filepath.Join(campaign.Dir.Path(), slurm.Folder, name)) }
	c.printf("\nWith Slurm:     sh %s\nWithout Slurm:  parallel < %s\n", path(slurm.SubmitScript), path(slurm.ShardList))
}
