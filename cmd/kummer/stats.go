package main

import (
	"bytes"
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/kummer/kummer/cmd/kummer/internal/audit"
	"github.com/kummer/kummer/cmd/kummer/internal/console"
	"github.com/kummer/kummer/cmd/kummer/internal/display"
	"github.com/kummer/kummer/cmd/kummer/internal/input"
	"github.com/kummer/kummer/cmd/kummer/internal/lists"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/cmd/kummer/internal/stats"
)

type statsJSON struct {
	stats.Report
	Established *audit.Established `json:"established,omitempty"`
}

func statsCommand(c *console.Console) *cobra.Command {
	var (
		part        selection
		width       uint64
		file, chart string
		asJSON      bool
	)
	cmd := &cobra.Command{
		Use:   "stats DIR|FILE",
		Short: "Compare the indices of irregularity with the Poisson law",
		Long: `Count the primes by their index of irregularity, test the counts against the
Poisson law of mean 1/2, overall and by subinterval, and list the record primes.
For a directory, also say what is established for the range, and how much is audited.

The source is a directory of results, or a table of lines "p r1 r2 …" with a line
for every prime, regular or not. - is standard input.`,
		Example: "  kummer stats results --svg chart.svg\n  xzcat table.txt.xz | kummer stats -",
		Args:    argsOrFile(&file, 1, "one directory or file"),
		RunE: func(cmd *cobra.Command, args []string) error {
			source := append(args, file)[0]
			tally := stats.NewTally(width)
			established, err := tallySource(cmd.Context(), c, tally, source, &part)
			if err != nil {
				return err
			}
			report := tally.Report()
			if report.Primes == 0 {
				return input.Errorf("%s has no primes in the range", source)
			}
			if report.FirstAbsent != 0 {
				c.Warn(fmt.Sprintf("not every prime from %d to %d is there, starting with %d; the counts leave those out", report.First, report.Last, report.FirstAbsent))
			}
			if established == nil {
				warnOfMissingEnds(c, report, &part)
			}
			if !asJSON {
				display.Stats(c, report)
				display.Established(c, established)
			} else if err := c.PrintJSON(statsJSON{report, established}); err != nil {
				return err
			}
			if chart == "" {
				return nil
			}
			var svg bytes.Buffer
			if err := report.WriteSVG(&svg); err != nil {
				return err
			}
			return os.WriteFile(chart, svg.Bytes(), 0o666)
		},
	}
	addSelection(cmd, &part)
	addFile(cmd, &file, "the table")
	addJSON(cmd, &asJSON)
	addFlag(cmd, &width, "width", between[uint64](1, sieve.Limit), "test subintervals of width `W` (default: the least power of two that gives at most 16)")
	addFlag(cmd, &chart, "svg", parseName, "write a chart to the file `F`")
	return cmd
}

// tallySource counts the primes of a directory or a table. For a directory it also returns what is established.
func tallySource(ctx context.Context, c *console.Console, tally *stats.Tally, source string, part *selection) (*audit.Established, error) {
	if info, err := os.Stat(source); err != nil || !info.IsDir() || source == "-" {
		return nil, tallyTable(ctx, c, tally, source, part)
	}
	dir, r, err := part.open(source)
	if err != nil {
		return nil, err
	}
	assessor, err := audit.NewAssessor(dir, r)
	if err != nil {
		return nil, err
	}
	export := results.Export{Dir: dir, Range: r, AllowGaps: true, Warn: c.Warn, Progress: c.StartProgress("reading"), Observe: assessor.See}
	err = export.Each(ctx, func(r *results.Record) error { return tally.Add(r.P, r.Indices) })
	established := assessor.Established()
	return &established, err
}

func tallyTable(ctx context.Context, c *console.Console, tally *stats.Tally, source string, part *selection) error {
	r, err := part.within(sieve.Range{To: sieve.Limit})
	if err != nil {
		return err
	}
	_, err = readList(ctx, c, source, func(list lists.List) (*stats.Tally, error) {
		return tally, list.Table(func(row lists.Row) error {
			if !r.Has(row.P) {
				return nil
			}
			return tally.Add(row.P, row.Indices)
		})
	})
	return err
}

// warnOfMissingEnds names the first prime that a table lacks at each end of the
// range. An end that was not given is wherever the table stops.
func warnOfMissingEnds(c *console.Console, r stats.Report, part *selection) {
	warn := func(flag string, absent sieve.Range, where string) {
		if !part.cmd.Flags().Changed(flag) {
			return
		}
		for p := range absent.Primes() {
			c.Warn(fmt.Sprintf("%s are missing, starting with %d; the counts leave those out", where, p))
			break
		}
	}
	warn("from", sieve.Range{From: part.from, To: uint64(r.First)}, fmt.Sprintf("the primes from --from %d up to the table's least, %d,", part.from, r.First))
	warn("to", sieve.Range{From: uint64(r.Last) + 1, To: part.to}, fmt.Sprintf("the primes after the table's greatest, %d, up to --to %d", r.Last, part.to))
}
