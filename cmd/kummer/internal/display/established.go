package display

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/kummer/kummer/cmd/kummer/internal/audit"
	"github.com/kummer/kummer/cmd/kummer/internal/console"
	"github.com/kummer/kummer/cyclotomic"
)

// Established states what a range establishes. It prints nothing for nil.
func Established(c *console.Console, s *audit.Established) {
	if s == nil {
		return
	}
	subject := fmt.Sprintf("the %s with %d ≤ p < %d", Count(s.Primes, "odd prime", "odd primes"), s.From, s.To)
	if s.Conclusion == nil {
		c.Printf("\nNothing is established for %s:\n", subject)
		for _, obstacle := range s.Obstacles {
			c.Printf("  %s\n", obstacle)
		}
	} else {
		c.Printf("\nEstablished for %s:\n", subject)
		printConclusion(c, s.Conclusion)
	}
	c.Printf("  Audited: the residues and pairs of %s; %s computed again in full\n", primesWithShare(s.Audited, s.Primes), primesWithShare(s.AuditedInFull, s.Primes))
}

func printConclusion(c *console.Console, found *audit.Conclusion) {
	var vandiverOpen, iwasawaOpen []uint32
	for _, pair := range found.Inconclusive {
		iwasawaOpen = append(iwasawaOpen, pair.P)
		if pair.Vandiver != cyclotomic.Verified {
			vandiverOpen = append(vandiverOpen, pair.P)
		}
	}
	c.Printf("  The Kummer–Vandiver conjecture holds for %s\n", allBut(vandiverOpen))
	c.Printf("  The Iwasawa invariants are λ = ν = i_p for %s\n", allBut(iwasawaOpen))
	c.Printf("  Pairs with 2^r ≡ 1, tested by β₀ and β₁: %s\n", listPairs(found.Exceptional))
	c.Printf("  Inconclusive pairs: %s\n", listPairs(found.Inconclusive))
}

func allBut(undecided []uint32) string {
	if len(undecided) == 0 {
		return "every one"
	}
	return "all but p = " + Join(slices.Compact(undecided), ", ") + ", where it is undecided"
}

func listPairs(pairs []cyclotomic.Report) string {
	if len(pairs) == 0 {
		return "none"
	}
	names := make([]string, len(pairs))
	for i, pair := range pairs {
		names[i] = fmt.Sprintf("(%d, %d)", pair.P, pair.R)
	}
	return strings.Join(names, ", ")
}

// primesWithShare rounds down, so that only all is 100%.
func primesWithShare(part, whole uint64) string {
	return fmt.Sprintf("%s (%g%%)", Count(part, "prime", "primes"), math.Floor(1e4*float64(part)/float64(whole))/100)
}
