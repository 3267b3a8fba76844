package bernoulli

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/planner"
	"github.com/kummer/kummer/modarith"
)

// runPlanned runs a request that the options cannot express, and returns every residue.
func runPlanned(t *testing.T, req planner.Request) ([]uint32, Result) {
	t.Helper()
	req.Threads = max(req.Threads, 1)
	if req.Memory == 0 {
		req.Memory = math.MaxUint64
	}
	plan, err := planner.Choose(req)
	require.NoError(t, err)
	r := &computation{Plan: plan, all: make([]uint32, req.P/2)}
	result, err := r.execute(t.Context(), Options{})
	require.NoError(t, err, "%+v", req)
	return r.all, result
}

func primesBetween(from, to uint32) (primes []uint32) {
	for p := from; p < to; p++ {
		if p > 2 && modarith.IsPrime(uint64(p)) {
			primes = append(primes, p)
		}
	}
	return primes
}

// leastWith returns the least prime above from with (p−1)/2 = m·n, for a prime
// cofactor k in n = given·k, that satisfies the condition.
func leastWith(m, given, from uint64, condition func(p uint32) bool) uint32 {
	for k := max(from/(2*m*given), 62) + 1; ; k++ {
		if p := 2*m*given*k + 1; modarith.IsPrime(k) && modarith.IsPrime(p) && (condition == nil || condition(uint32(p))) {
			return uint32(p)
		}
	}
}

func readLines(t *testing.T, name string) (lines []string) {
	text, err := os.ReadFile("testdata/" + name)
	require.NoError(t, err)
	for line := range strings.Lines(string(text)) {
		line = strings.TrimSpace(line)
		if line != "" && line[0] != '#' {
			lines = append(lines, line)
		}
	}
	return lines
}

func firstNumber(t *testing.T, line string) uint32 {
	p, err := strconv.ParseUint(strings.Fields(line)[0], 10, 32)
	require.NoError(t, err)
	return uint32(p)
}
