//go:build unix

package main

import (
	"bytes"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/cmd/kummer/internal/display"
)

// The sweep of these tests crosses the end of a work unit.
const testFrom, testTo = "5000", "15000"

// program returns the path that runs kummer in a process of its own.
func program(t *testing.T) string {
	if testing.Short() {
		t.Skip("starts processes")
	}
	t.Setenv(asProgram, "1")
	path, err := os.Executable()
	require.NoError(t, err)
	return path
}

func startSweep(t *testing.T, dir string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), program(t), "sweep", testFrom, testTo, "--out", dir)
	require.NoError(t, cmd.Start())
	return cmd
}

func glob(t *testing.T, dir, pattern string) []string {
	files, err := filepath.Glob(filepath.Join(strings.ReplaceAll(dir, `\`, `\\`), pattern))
	require.NoError(t, err)
	return files
}

// stored returns the whole record of each prime that is there, with the time of its run.
func stored(t *testing.T, dir string) map[string]bool {
	records := map[string]bool{}
	for line := range strings.Lines(call(t, "", "export", dir, "--allow-gaps", "--json").out) {
		records[line] = true
	}
	return records
}

// requireFinished checks a directory against the published table.
func requireFinished(t *testing.T, dir string) {
	from, _ := strconv.Atoi(testFrom)
	to, _ := strconv.Atoi(testTo)
	require.Equal(t, strings.TrimPrefix(knownTable(t, to), knownTable(t, from)), kummer(t, "export", dir))
	assert.Contains(t, kummer(t, "audit", dir, "--sample", "20"), "nothing wrong")
	assert.Len(t, glob(t, dir, "000/*"), 2)
}

func TestSweepKilledTwentyTimes(t *testing.T) {
	program(t)
	plain, begin := t.TempDir(), time.Now()
	require.NoError(t, startSweep(t, plain).Wait())
	whole := time.Since(begin)
	requireFinished(t, plain)

	// Only a kill that interrupts work counts. A sweep that gets to its end is
	// checked, and another begun.
	dir, before := t.TempDir(), map[string]bool{}
	for kills, rounds := 0, 0; kills < 20; rounds++ {
		t.Setenv("KUMMER_HOST", "round"+strconv.Itoa(rounds))
		cmd := startSweep(t, dir)
		timer := time.AfterFunc(rand.N(whole/10)+time.Duration(rounds-kills)*time.Millisecond, func() { _ = cmd.Process.Kill() })
		err := cmd.Wait()
		timer.Stop()
		after := stored(t, dir)
		for record := range before {
			require.True(t, after[record], "lost or done again: %s", record)
		}
		if err == nil {
			requireFinished(t, dir)
			dir, after = t.TempDir(), map[string]bool{}
		} else {
			require.False(t, cmd.ProcessState.Exited(), err)
			kills += min(len(after)-len(before), 1)
		}
		before = after
	}
	require.NoError(t, startSweep(t, dir).Wait())
	requireFinished(t, dir)
}

func TestTwoProcessesOnOneDirectory(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "results")
	first, second := startSweep(t, dir), startSweep(t, dir)
	require.NoError(t, first.Wait())
	require.NoError(t, second.Wait())
	requireFinished(t, dir)
}

// A limit on the size of files fails a write halfway, as a full disk does.
func TestFullDisk(t *testing.T) {
	dir, before, failures := t.TempDir(), 0, 0
	for {
		cmd := exec.Command("sh", "-c", `ulimit -f 4; exec "$0" sweep 3 200 --out "$1"`, program(t), dir)
		out, err := cmd.CombinedOutput()
		require.Error(t, err)
		require.Equal(t, exitFailed, cmd.ProcessState.ExitCode(), string(out))
		require.Contains(t, string(out), "file too large")
		failures++
		after := len(stored(t, dir))
		require.GreaterOrEqual(t, after, before)
		if after == before { // all are in journals, and there is no room to seal them
			break
		}
		before = after
	}
	assert.Greater(t, failures, 2)
	assert.Equal(t, knownTable(t, 200), kummer(t, "export", dir))
	assert.Contains(t, kummer(t, "sweep", "3", "200", "--out", dir), "0 primes computed")
	assert.Len(t, glob(t, dir, "000/*"), 1)
}

func TestCtrlCStopsASweepAndKeepsItsWork(t *testing.T) {
	dir := t.TempDir()
	var out bytes.Buffer
	cmd := exec.CommandContext(t.Context(), program(t), "sweep", "3", "1e7", "--out", dir)
	cmd.Stdout, cmd.Stderr = &out, &out
	require.NoError(t, cmd.Start())
	require.Eventually(t, func() bool { return len(glob(t, dir, "000/*")) > 0 }, 20*time.Second, time.Millisecond)
	require.NoError(t, cmd.Process.Signal(os.Interrupt))
	begin := time.Now()
	require.Error(t, cmd.Wait())
	assert.Less(t, time.Since(begin), 5*time.Second)
	assert.Equal(t, exitFailed, cmd.ProcessState.ExitCode())
	assert.Contains(t, out.String(), "interrupted")
	assert.Contains(t, out.String(), ": "+display.Count(len(stored(t, dir)), "prime", "primes")+" computed")
}

func TestShardsWithoutSlurm(t *testing.T) {
	for _, runner := range []string{"sh", "parallel --will-cite"} {
		t.Run(runner, func(t *testing.T) {
			words := strings.Fields(runner)
			if _, err := exec.LookPath(words[0]); err != nil {
				t.Skip(err)
			}
			dir := filepath.Join(t.TempDir(), awkwardName)
			kummer(t, "slurm", "3", "1000", "--out", dir, "--tasks", "5", "--program", program(t))
			shards, err := os.ReadFile(filepath.Join(dir, "slurm", "shards.txt"))
			require.NoError(t, err)
			assert.Equal(t, 5, bytes.Count(shards, []byte("\n")))
			cmd := exec.Command(words[0], words[1:]...)
			cmd.Stdin = bytes.NewReader(shards)
			out, err := cmd.CombinedOutput()
			require.NoError(t, err, string(out))
			assert.Equal(t, knownTable(t, 1000), kummer(t, "export", dir))
		})
	}
}

func TestAuditKilledAndResumed(t *testing.T) {
	program(t)
	dir := t.TempDir()
	kummer(t, "sweep", testFrom, testTo, "--out", dir)
	audited := func() int {
		return int(decode(t, kummer(t, "stats", dir, "--json", "--from", testFrom))["established"].(map[string]any)["audited"].(float64))
	}
	args := []string{"audit", dir, "--from", testFrom, "--record", "--sample", "600", "--full", "200"}
	for range 3 {
		before := audited()
		cmd := exec.CommandContext(t.Context(), program(t), append(args, "--threads", "1")...)
		require.NoError(t, cmd.Start())
		require.Eventually(t, func() bool { return audited() > before || before == 600 }, time.Minute, time.Millisecond)
		_ = cmd.Process.Kill() // it may have ended
		_ = cmd.Wait()
	}
	kept := audited()
	assert.Contains(t, kummer(t, args...), ", "+strconv.Itoa(kept)+" already audited")
	assert.Equal(t, 600, audited())
}

func TestAuditShardsMakeTheSameAuditAsOneProcess(t *testing.T) {
	dir := t.TempDir()
	kummer(t, "sweep", "3", "2000", "--out", dir)
	samples := []string{"--sample", "50%", "--full", "40", "--seed", "7"}
	plan := append([]string{"slurm", "3", "2000", "--out", dir, "--audit", "--tasks", "4", "--program", program(t)}, samples...)
	kummer(t, plan...)
	out, err := exec.Command("sh", "-e", filepath.Join(dir, "slurm", "audit", "shards.txt")).CombinedOutput()
	require.NoError(t, err, string(out))
	assert.Contains(t, kummer(t, "stats", dir), "151 primes (50%); 40 primes")
	assert.Contains(t, kummer(t, append([]string{"audit", dir, "--record"}, samples...)...), "0 audited with seed 7 (0 residues, 0 pairs), 151 already audited")
	assert.Contains(t, kummer(t, plan...), "nothing is missing")
}
