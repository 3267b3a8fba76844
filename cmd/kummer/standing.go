package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/kummer/kummer/cmd/kummer/internal/sweep"
	"github.com/kummer/kummer/cyclotomic"
)

// printStanding states what a range establishes. It prints nothing for nil.
func printStanding(c *console, s *sweep.Standing) {
	if s == nil {
		return
	}
	subject := fmt.Sprintf("the %s with %d ≤ p < %d", count(s.Primes, "odd prime", "odd primes"), s.From, s.To)
	if s.Conclusion == nil {
		c.printf("\nNothing is established for %s:\n", subject)
		for _, obstacle := range s.Obstacles {
			c.printf("  %s\n", obstacle)
		}
	} else {
		c.printf("\nEstablished for %s:\n", subject)
		printConclusion(c, s.Conclusion)
	}
	c.printf("  Audited: the residues and pairs of %s; %s computed again in full\n", portion(s.Audited, s.Primes), portion(s.AuditedInFull, s.Primes))
}

func printConclusion(c *console, found *sweep.Conclusion) {
	var vandiverOpen, iwasawaOpen []uint32
	for _, pair := range found.Inconclusive {
		iwasawaOpen = append(iwasawaOpen, pair.P)
		if pair.Vandiver != cyclotomic.Verified {
			vandiverOpen = append(vandiverOpen, pair.P)
		}
	}
	c.printf("  The Kummer–Vandiver conjecture holds for %s\n", allBut(vandiverOpen))
	c.printf("  The Iwasawa invariants are λ = ν = i_p for %s\n", allBut(iwasawaOpen))
	c.printf("  Pairs with 2^r ≡ 1, tested by β₀ and β₁: %s\n", listPairs(found.Exceptional))
	c.printf("  Inconclusive pairs: %s\n", listPairs(found.Inconclusive))
}

func allBut(undecided []uint32) string {
	if len(undecided) == 0 {
		return "every one"
	}
	return "all but p = " + join(slices.Compact(undecided), ", ") + ", where it is undecided"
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

// portion rounds down, so that only all is 100%.
func portion(part, whole uint64) string {
	return fmt.Sprintf("%s (%g%%)", count(part, "prime", "primes"), math.Floor(1e4*float64(part)/float64(whole))/100)
}
