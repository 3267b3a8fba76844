package main

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/kummer/kummer/cmd/kummer/internal/console"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cyclotomic"
)

type recordJSON struct {
	indicesJSON
	Pairs   []cyclotomic.Report `json:"pairs"`
	Host    string              `json:"host"`
	Version string              `json:"version"`
	Run     time.Time           `json:"run"`
}

func exportCommand(c *console.Console) *cobra.Command {
	var (
		export = results.Export{Warn: c.Warn}
		part   selection
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "export DIR",
		Short: "Print the stored indices in ascending order",
		Long: `Print a line "p r1 r2 …" for each prime in DIR, in ascending order. If a prime is
missing, or has results that disagree, print nothing and fail.`,
		Example: "  kummer export results > table.txt\n  kummer export results --to 1e5 --json",
		Args:    wantArgs("DIR"),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if export.Dir, export.Range, err = part.open(args[0]); err != nil {
				return err
			}
			export.Progress = c.StartProgress("export")
			var line []byte
			return export.Each(cmd.Context(), func(r *results.Record) error {
				if asJSON {
					return c.PrintJSON(recordJSON{newIndicesJSON(r), append([]cyclotomic.Report{}, r.Pairs...), r.Host, r.Version, r.Run})
				}
				line = results.AppendRow(line[:0], r.P, r.Indices)
				return c.Print(line)
			})
		},
	}
	addSelection(cmd, &part)
	addJSON(cmd, &asJSON)
	cmd.Flags().BoolVar(&export.AllowGaps, "allow-gaps", false, "print what is there, and name the gaps on standard error")
	return cmd
}
