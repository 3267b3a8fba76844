package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestStatsWarnsOfPrimesMissingAtEachEndOfATable(t *testing.T) {
	const (
		start = "kummer: the primes from --from 3 up to the table's least, 79, are missing, starting with 3; the counts leave those out\n"
		end   = "kummer: the primes after the table's greatest, 233, up to --to 600 are missing, starting with 239; the counts leave those out\n"
	)
	lines := strings.SplitAfter(knownTable(t, 600), "\n")
	for _, c := range []struct {
		lines       []string
		flags, want string
	}{
		{lines, "--from 0 --to 601", ""},
		{lines[20:], "--from 3 --to 600", start},
		{lines[:50], "--from 3 --to 600", end},
		{lines[20:50], "--from 3 --to 600 --json", start + end},
		{lines[20:50], "--to 600", end},
		{lines[20:50], "--from 74 --to 239", ""},
		{lines[20:50], "", ""},
	} {
		o := call(t, strings.Join(c.lines, ""), strings.Fields("stats - "+c.flags)...)
		assert.Equal(t, outcome{out: o.out, log: c.want}, o, c.flags)
	}
}
