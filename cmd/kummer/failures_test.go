package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/notes"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
)

// failChecksum notes a failure of a host, and returns the warning that it calls for.
func failChecksum(t *testing.T, path, host string) string {
	dir, err := results.Open(path)
	require.NoError(t, err)
	origin, err := dir.Notes.BeginRun(host, "devel")
	require.NoError(t, err)
	require.NoError(t, dir.Notes.RecordFailure(notes.Failure{P: 601, Origin: origin}, bernoulli.ErrChecksum))
	return "kummer: host " + host + " failed a checksum at p = 601; replace its results with: kummer recompute DIR --host " + host + "\n"
}

func TestEveryCommandWarnsOfAnOpenFailure(t *testing.T) {
	dir := twoHosts(t)
	warning := failChecksum(t, dir, "bad")
	for _, args := range []string{"export", "export --json --allow-gaps", "stats", "sweep 3 600 --out", "slurm 3 600 --program kummer --out"} {
		o := call(t, "", append(strings.Fields(args), dir)...)
		assert.Equal(t, outcome{out: o.out, log: warning}, o, args)
	}
	assert.Equal(t, warning, call(t, "", "recompute", dir, "--host", "good").log)
	kummer(t, "recompute", dir, "--host", "bad")
	assert.Equal(t, knownTable(t, 600), kummer(t, "export", dir))
}

func TestARenamedFailureKeepsItsHost(t *testing.T) {
	current := twoHosts(t)
	failChecksum(t, current, "bad")
	for host, dir := range map[string]string{"bad": current, "node3": fixture(t, "empty-notes")} {
		addEnding(t, dir, "failures/*", ".txt")
		o := call(t, "", "recompute", dir, "--host", host+".txt")
		assert.Equal(t, exitBadInput, o.code)
		assert.Contains(t, o.log, "has nothing from host "+host+".txt")
		assert.Contains(t, call(t, "", "audit", dir, "--sample", "0").out, "--host "+host+"\n")
	}
}

func TestTheAuditsOfAHostThatFailedDoNotCount(t *testing.T) {
	dir := twoHosts(t)
	t.Setenv("KUMMER_HOST", "auditor")
	kummer(t, "audit", dir, "--record")
	assert.Contains(t, kummer(t, "stats", dir), "pairs of 108 primes (100%)")
	warning := failChecksum(t, dir, "auditor")
	o := call(t, "", "stats", dir)
	assert.Contains(t, o.out, "pairs of 0 primes (0%)")
	assert.Equal(t, warning, o.log)

	o = call(t, "", "recompute", dir, "--host", "auditor", "--withdraw-only")
	assert.Equal(t, exitOK, o.code)
	assert.Regexp(t, "^kummer: host auditor has stored no result.*is the name right.*: bad, good\n$", o.log)
	assert.Contains(t, kummer(t, "stats", dir), "pairs of 0 primes (0%)")
}
