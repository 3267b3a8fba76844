package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestListsOfOtherProgramsGiveTheSameResults(t *testing.T) {
	for _, c := range []struct{ command, plain, printed, note string }{
		{"bernoulli", "37 32\n59 44", "[[37,32],[59,44]]", ""},
		{"verify", "37 32\n59 44", "Out[1]= {{37,\n32}, {59, 44}}", ""},
		{"verify", "31\n37", "1 31\n2 37", "b-file"},
		{"indices", "37 59 67", "\x1b[0;35m%1 = \x1b[0;36m[37, 59, 67]\x1b[0m", ""},
		{"plan", "37 59 67", "[[37, 59],\n [67]]", ""},
		{"bernoulli", "353 186 300", "p,indices\n353,\"186,300\"", ""},
		{"verify", "353 186 300", "p,indices\n353,\"[186, 300]\"", ""},
		{"indices", "37 59 67 101 103", "Irregular primes: 37, 59, 67,\n101, 103", "skipping the name"},
		{"stats", knownTable(t, 200), strings.TrimSpace(knownTable(t, 200)), "the last line has no newline"},
		{"stats", knownTable(t, 200), "2\n" + knownTable(t, 200) + "end.\n", "skipping 2"},
	} {
		want, got := call(t, c.plain, c.command, "--file", "-"), call(t, c.printed, c.command, "--file", "-")
		assert.Equal(t, outcome{out: want.out, log: got.log}, got, c.printed)
		assert.NotEmpty(t, got.out, c.printed)
		assert.Contains(t, got.log, c.note, c.printed)
	}
}

func TestPairThatIsNotIrregularNamesItsLine(t *testing.T) {
	o := call(t, "# pairs\n[[37, 32],\n [59,\n 42]]", "verify", "--file", "-")
	assert.Equal(t, exitBadInput, o.code)
	assert.Regexp(t, `standard input, line 3: \(59, 42\) is not an irregular pair.*expected one prime and then`, o.log)
	assert.NotContains(t, call(t, "", "verify", "59", "42").log, "line")
}
