package sieve

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/word"
)

func TestPrimesAndFactors(t *testing.T) {
	const square, primorial = 65521 * 65521, 3 * 5 * 7 * 11 * 13 * 17 * 19 * 23
	ranges := []Range{{0, segment + 2000}, {square - 500, square + 500}, {Limit - 3000, Limit}, {7, 3}}
	for k := uint64(1); k < 20; k++ { // the most factors that (p−1)/2 can have
		ranges = append(ranges, Range{2 * k * primorial, 2*k*primorial + 2})
	}
	for from := range uint64(12) {
		for to := from; to < 28; to++ {
			ranges = append(ranges, Range{from, to})
		}
	}
	for _, r := range ranges {
		var want, factored []uint32
		for n := max(r.From, 3); n < r.To; n++ {
			if word.IsPrime(n) {
				want = append(want, uint32(n))
			}
		}
		require.Equal(t, want, slices.Collect(r.Primes()), r)
		for p, half := range r.Factored() {
			factored = append(factored, p)
			require.True(t, slices.Equal(word.Factor(uint64(p/2)), half), p)
		}
		require.Equal(t, want, factored, r)
	}
}

func TestHullIgnoresEmptyRanges(t *testing.T) {
	assert.Equal(t, Range{5, 30}, Range{20, 30}.Hull(Range{5, 10}))
	assert.Equal(t, Range{5, 10}, Range{}.Hull(Range{5, 10}).Hull(Range{}))
}
