//go:build unix

package main

import (
	"fmt"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const awkwardName = `Kummer's "results" 100%j \ $HOME {}`

func needCluster(t *testing.T) {
	if os.Getenv("KUMMER_TEST_SLURM") == "" {
		t.Skip("needs a Slurm cluster; run .ci/slurm, which starts one")
	}
}

// slurmTool returns the standard output of a command that has to succeed.
func slurmTool(t *testing.T, name string, args ...string) string {
	var log strings.Builder
	cmd := exec.Command(name, args...)
	cmd.Stderr = &log
	out, err := cmd.Output()
	require.NoError(t, err, log.String())
	return strings.TrimSpace(string(out))
}

// awaitQueue waits until no job is left to run.
func awaitQueue(t *testing.T) {
	require.Eventually(t, func() bool { return slurmTool(t, "squeue", "--noheader") == "" }, 2*time.Minute, 50*time.Millisecond)
}

// submit runs the submit.sh of a folder, and returns all that it prints.
func submit(t *testing.T, wantCode int, folder string, args ...string) string {
	t.Helper()
	cmd := exec.Command("sh", append([]string{filepath.Join(folder, "submit.sh")}, args...)...)
	out, _ := cmd.CombinedOutput() // the code says it
	require.Equal(t, wantCode, cmd.ProcessState.ExitCode(), string(out))
	return string(out)
}

// submitJob submits the one array of a sweep, and returns the number of its job.
func submitJob(t *testing.T, dir string) string {
	job := slurmTool(t, "sh", filepath.Join(dir, "slurm", "submit.sh"), "--parsable")
	t.Cleanup(func() {
		if t.Failed() { // its tasks would hold up the next test
			slurmTool(t, "scancel", job)
			awaitQueue(t)
		}
	})
	return job
}

func TestSlurmClusterStopsCancelledTasksCleanly(t *testing.T) {
	needCluster(t)
	const tasks = 12
	dir := filepath.Join(t.TempDir(), awkwardName)
	kummer(t, "slurm", "100003", "2000000", "--out", dir, "--tasks", strconv.Itoa(tasks), "--program", program(t))
	job := submitJob(t, dir)
	// Each task has work for minutes. The file of its first result is named after its first prime.
	for _, from := range regexp.MustCompile(` sweep (\d+) `).FindAllStringSubmatch(readFile(t, filepath.Join(dir, "slurm", "shards.txt")), -1) {
		p, err := strconv.ParseInt(from[1], 10, 64)
		require.NoError(t, err)
		for !big.NewInt(p).ProbablyPrime(0) {
			p++
		}
		require.Eventually(t, func() bool { return len(glob(t, dir, fmt.Sprintf("000/%010d-*", p))) > 0 }, 30*time.Second, 20*time.Millisecond)
	}
	slurmTool(t, "scancel", job)
	awaitQueue(t)

	logs, computed := glob(t, dir, "slurm/logs/*"), 0
	require.Len(t, logs, tasks)
	for _, log := range logs {
		text := readFile(t, log)
		assert.Contains(t, text, "kummer: interrupted")
		if match := regexp.MustCompile(`: (\d+) primes? computed`).FindStringSubmatch(text); assert.NotNil(t, match, text) {
			n, _ := strconv.Atoi(match[1])
			computed += n
		}
	}
	assert.Len(t, stored(t, dir), computed)
}

func TestSlurmClusterContinuesACancelledTaskInAMovedDirectory(t *testing.T) {
	needCluster(t)
	const from, to = "2000003", "2001000" // a task lasts long enough to be cancelled in mid-work
	old, dir := filepath.Join(t.TempDir(), "old"), filepath.Join(t.TempDir(), `Kummer's "results" #1 100%j`)
	kummer(t, "slurm", from, to, "--out", old, "--tasks", "1", "--program", program(t))
	job := submitJob(t, old)
	require.Eventually(t, func() bool { return len(glob(t, old, "000/*.part")) > 0 }, 30*time.Second, 5*time.Millisecond)
	slurmTool(t, "scancel", job)
	awaitQueue(t)
	assert.Contains(t, readFile(t, filepath.Join(old, "slurm", "logs", "kummer-"+job+"_0.log")), "CANCELLED", "Slurm's own messages")
	require.Equal(t, exitFailed, call(t, "", "export", old).code, "the cancelled task leaves a gap")
	before := stored(t, old)

	require.NoError(t, os.Rename(old, dir))
	t.Setenv("KUMMER_HOST", "second")
	job = submitJob(t, dir)
	plain := t.TempDir()
	kummer(t, "sweep", from, to, "--out", plain)
	awaitQueue(t)
	after := stored(t, dir)
	for record := range before {
		require.True(t, after[record], "lost or done again: %s", record)
	}
	assert.Regexp(t, `: [1-9]\d* primes? computed, [1-9]`, readFile(t, filepath.Join(dir, "slurm", "logs", "kummer-"+job+"_0.log")))
	assert.Equal(t, kummer(t, "export", plain), kummer(t, "export", dir))
	assert.Contains(t, submit(t, 0, filepath.Join(dir, "slurm")), "all 1 tasks have finished")
	assert.NoDirExists(t, old)
}

func TestSlurmClusterWithPlainSbatchInACopy(t *testing.T) {
	needCluster(t)
	original, dir := t.TempDir(), filepath.Join(t.TempDir(), "a copy")
	kummer(t, "slurm", "3", "1000", "--out", original, "--tasks", "1", "--threads", "2", "--program", program(t))
	require.NoError(t, os.CopyFS(dir, os.DirFS(original)))
	job := slurmTool(t, "sbatch", "--parsable", "--hold", "--chdir", t.TempDir(), glob(t, dir, "slurm/*.sbatch")[0])
	log := filepath.Join(dir, "slurm", "logs", "kummer-"+job+"_0.log")
	require.NoError(t, os.WriteFile(log, []byte("before a requeue\n"), 0o666))
	slurmTool(t, "scontrol", "release", job)
	awaitQueue(t)
	assert.Regexp(t, "^before a requeue\n.*167 primes computed", readFile(t, log))
	assert.Equal(t, knownTable(t, 1000), kummer(t, "export", dir))
	assert.Empty(t, glob(t, original, "000/*"))
}

func TestSlurmClusterWithDrainedNodesAndVariablesOfASite(t *testing.T) {
	needCluster(t)
	dir := t.TempDir()
	kummer(t, "slurm", "3", "1000", "--out", dir, "--tasks", "2", "--program", program(t))
	for name, value := range map[string]string{"SBATCH_PARTITION": "drained", "SBATCH_ACCOUNT": "maths", "SBATCH_MEM_PER_NODE": "100", "SBATCH_TIMELIMIT": "1", "SQUEUE_PARTITION": "test"} {
		t.Setenv(name, value)
	}
	assert.Contains(t, submit(t, 0, filepath.Join(dir, "slurm"), "--quiet"), "2 submitted now")
	assert.Contains(t, submit(t, 0, filepath.Join(dir, "slurm")), "2 in the queue, 0 submitted now")
	assert.Equal(t, "0-1 512M 6:00 maths", slurmTool(t, "squeue", "--noheader", "--partition=drained", "--format=%K %m %l %a"))
	slurmTool(t, "scancel", "--partition=drained")
}

func TestSlurmClusterWithMoreTasksThanItsQueueTakes(t *testing.T) {
	needCluster(t)
	dir := t.TempDir()
	finish := func(folder string, args ...string) {
		kummer(t, append([]string{"slurm", "3", "20000", "--out", dir, "--tasks", "10", "--max-array-size", "6", "--program", program(t)}, args...)...)
		// A held array leaves room for seven or eight tasks, as Slurm's versions differ by one.
		// Finished jobs take room for minutes, but tasks cancelled from an array do not.
		const maxJobCount = 200 // as in .ci/slurm
		last := maxJobCount - 8 - len(strings.Fields(slurmTool(t, "squeue", "--noheader", "--states=all", "--format=%A")))
		filler := slurmTool(t, "sbatch", "--parsable", "--hold", "--output=/dev/null", fmt.Sprintf("--array=1-%d", last), "--wrap=true")
		assert.Regexp(t, `0 in the queue, [78] submitted now`, submit(t, 75, filepath.Join(dir, folder)))
		slurmTool(t, "scancel", fmt.Sprintf("%s_[2-%d]", filler, last))
		slurmTool(t, "scancel", filler)
		assert.Contains(t, submit(t, 0, filepath.Join(dir, folder)), "0 left")
		awaitQueue(t)
		assert.Contains(t, submit(t, 0, filepath.Join(dir, folder)), "tasks have finished")
		tasks := strings.Count(readFile(t, filepath.Join(dir, folder, "shards.txt")), "\n")
		assert.Len(t, glob(t, dir, folder+"/logs/*"), tasks, "each task ran once")
	}
	finish("slurm")
	assert.Equal(t, knownTable(t, 20000), kummer(t, "export", dir))
	finish("slurm/audit", "--audit", "--full", "10%")
	assert.Contains(t, kummer(t, "stats", dir), "2261 primes (100%); 227 primes (10.03%) computed again in full")
}
