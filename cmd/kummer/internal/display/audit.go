package display

import (
	"github.com/kummer/kummer/cmd/kummer/internal/audit"
	"github.com/kummer/kummer/cmd/kummer/internal/console"
)

// Audit prints the counts of an audit, and what to do about wrong results.
func Audit(c *console.Console, cfg audit.Config, report audit.Report, passed bool) {
	c.Printf("%s: %s stored, %d audited", cfg.Range, Count(report.Stored, "prime", "primes"), report.Audited)
	if cfg.Values.Amount != nil || cfg.Full.Amount != nil {
		c.Printf(" with seed %d", cfg.Seed)
	}
	c.Printf(" (%s, %s)", Count(report.Residues, "residue", "residues"), Count(report.Pairs, "pair", "pairs"))
	if report.Full > 0 {
		c.Printf(", %d of them in full", report.Full)
	}
	if report.Earlier > 0 {
		c.Printf(", %d already audited", report.Earlier)
	}
	if passed && len(report.Findings) == 0 {
		c.Printf(": nothing wrong")
	}
	c.Printf("\n")
	switch {
	case report.Rejected > 0:
		c.Printf("%s set aside; kummer sweep computes any prime that is now missing, and kummer recompute replaces all of a faulty host\n",
			Count(report.Rejected, "wrong result is", "wrong results are"))
	case report.Findings[audit.Mismatch] > 0 && !cfg.Record:
		c.Warn("the same audit with --record sets wrong results aside; add --from P --to P+1 for one prime")
	}
}
