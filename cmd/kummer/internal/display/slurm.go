package display

import (
	"fmt"
	"path/filepath"

	"github.com/kummer/kummer/cmd/kummer/internal/console"
	"github.com/kummer/kummer/cmd/kummer/internal/slurm"
	"github.com/kummer/kummer/internal/memory"
)

// Arrays prints a table of the job arrays of a campaign, and how to start them.
func Arrays(c *console.Console, campaign slurm.Campaign, arrays []slurm.Array) {
	c.StopProgress()
	if len(arrays) == 0 {
		c.Printf("%s: nothing is missing\n", campaign.Range)
		return
	}
	rows := []string{"script\ttasks\tmemory\ttime limit\tcore time"}
	row := func(name string, tasks int, size, limit string, seconds float64) {
		rows = append(rows, fmt.Sprintf("%s\t%d\t%s\t%s\t%s", name, tasks, size, limit, console.FormatSeconds(seconds)))
	}
	allTasks, allSeconds := 0, 0.0
	for _, a := range arrays {
		seconds := 0.0
		for _, s := range a.Shards {
			seconds += s.Seconds
		}
		row(a.Name, len(a.Shards), memory.Format(a.Memory), console.FormatSeconds(a.TimeLimit.Seconds()), seconds)
		allTasks, allSeconds = allTasks+len(a.Shards), allSeconds+seconds
	}
	row("total", allTasks, "", "", allSeconds)
	c.PrintTable(rows)
	path := func(name string) string { return slurm.Quote(filepath.Join(campaign.ScriptFolder(), name)) }
	c.Printf("\nWith Slurm:     sh %s\nWithout Slurm:  parallel < %s\n", path(slurm.SubmitScript), path(slurm.ShardList))
}
