package compute

import (
	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/internal/rader"
	"github.com/kummer/kummer/internal/word"
)

// A Band is the primes whose [Need] is above Over and at most UpTo. A zero
// leaves that side open.
type Band struct{ Over, UpTo uint64 }

// Holds reports whether a need is in the band.
func (b Band) Holds(need uint64) bool { return need > b.Over && (b.UpTo == 0 || need <= b.UpTo) }

// Has reports whether a prime is in the band.
func (b Band) Has(p uint32, method bernoulli.Method) bool {
	return b == Band{} || b.Holds(Need(p, method))
}

const (
	// rowFactor is the largest prime that makes rows of the matrix, which are convolved one at a time.
	// shortFactor is the largest that two other factors may share for Rader's algorithm.
	// They do not follow the planner, so that bands keep their meaning.
	rowFactor, shortFactor = 61, 13
	// The bytes per unit of p that the convolution of a single row takes.
	raderBytes, umbrellaBytes = 7, 14
)

// Need returns the nominal memory of a prime: enough for some plan. A plan depends
// on the CPU and the nominal memory does not, so that hosts of all kinds put a prime
// in the same band.
func Need(p uint32, method bernoulli.Method) uint64 {
	rows, hasRader := shape(p)
	if rows < uint64(p/2) && (method == bernoulli.Umbrella || !hasRader) {
		return nominal(p, umbrellaBytes, rows)
	}
	return nominal(p, raderBytes, rows)
}

// shape returns the most rows that the matrix of p can have, and whether they count
// as those of Rader's algorithm.
func shape(p uint32) (rows uint64, hasRader bool) {
	half := word.Factor(uint64(p / 2))
	rows = 1
	var others []word.PrimePower
	for i, f := range half {
		if f.Prime <= 7 || f.Prime <= rowFactor && i < len(half)-1 {
			rows *= f.Value()
		} else {
			others = append(others, f)
		}
	}
	return rows, len(others) > 0 && rader.SharedPrime(others) <= shortFactor
}

// MaxNeed bounds the [Need] of every prime up to p.
func MaxNeed(p uint32) uint64 { return nominal(p, umbrellaBytes, 1) }

// nominal adds up the process, the matrix with an eighth to spare, and a row.
func nominal(p uint32, rowBytes, rows uint64) uint64 {
	return 40<<20 + uint64(p)*9/4 + rowBytes*uint64(p)/rows
}

// FullNeed is [Need] for computing a prime afresh.
func FullNeed(p uint32) uint64 {
	if rows, hasRader := shape(p); hasRader {
		return nominal(p, umbrellaBytes, rows)
	}
	return MaxNeed(p)
}
