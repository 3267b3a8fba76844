//go:build unix

package slurm

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSubmitSendsWhatTheQueueTakesAndThenTheRest(t *testing.T) {
	m := newMock(t, 7, 3)
	m.submit(75, "0 finished, 0 in the queue, 3 submitted now, 4 left")
	m.write("kummer")
	m.submit(75, "0 finished, 3 in the queue, 0 submitted now, 4 left")
	m.with("FAILURE=1").drain("10 11 12")
	m.submit(75, "1 ran and have to run again")
	m.drain("13 14 15")
	m.with("MAX_QUEUED=1").submit(75, "5 finished, 0 in the queue, 1 submitted now, 1 left")
	m.with("MAX_QUEUED=").submit(0, "5 finished, 1 in the queue, 1 submitted now, 0 left")
	m.drain("16 10")
	m.submit(0, "all 7 tasks have finished")
	m.drain("")

	require.NoError(t, m.campaign().Dir.Notes.Withdraw("node1", time.Now()))
	m.submit(75, "0 finished, 0 in the queue, 3 submitted now, 4 left")
}

func TestOnlyALimitOnSubmittedJobsMeansAFullQueue(t *testing.T) {
	for _, limit := range []string{"MaxJobCount", "AssocMaxSubmitJobLimit", "AssocGrpSubmitJobsLimit",
		"QOSMaxSubmitJobPerUserLimit", "QOSGrpSubmitJobsLimit", "MaxSubmitJobsPerAccount"} {
		m := newMock(t, 3, 2).with("LIMIT=" + limit)
		assert.Contains(t, m.submit(75, "2 submitted now, 1 left"), limit)
	}
	m := newMock(t, 3, 0)
	m.with("LIMIT=AssocMaxWallDurationPerJobLimit").submit(1, "AssocMaxWallDurationPerJobLimit")
	m.with("ROOM=3", "FILLS_LATE=yes").submit(75, "0 submitted now, 3 left")
	m.with("ROOM=3", "SBATCH_PARTITION=none", "SLURM_EXIT_ERROR=75").submit(1, "Invalid partition name specified")
}

func TestTasksAreQueuedForDrainedNodes(t *testing.T) {
	newMock(t, 3, 2).with("DRAINED=yes").submit(75, "2 submitted now, 1 left")
}

func TestTasksAreQueuedOnce(t *testing.T) {
	for words, receipt := range map[string]string{
		"--quiet": "", "--qui": "", "-Q": "", "-HQ": "", "--parsable": "1\n", "SBATCH_WAIT=1": "Submitted batch job 1\n",
		"--clusters=far": "Submitted batch job 1 on cluster far\n", "--clusters=far --parsable": "1;far\n",
		"SLURM_CLUSTERS=far --quiet": "", "SBATCH_CLUSTERS=far --quiet": "",
	} {
		t.Run(words, func(t *testing.T) {
			m := newMock(t, 2, 9)
			first, args := m, strings.Fields(words)
			if !strings.HasPrefix(words, "-") {
				first, args = m.with(args[0]), args[1:]
			}
			assert.Equal(t, receipt, first.shell(0, `sh "$DIR/slurm/submit.sh" "$@" 2>/dev/null`, args...))
			m.with("SQUEUE_PARTITION=other", "SQUEUE_STATES=R", "SLURM_CLUSTERS=third").submit(0, "2 in the queue, 0 submitted now")
			m.drain("10 11")
		})
	}
}

func TestAJobOfTheSameNumberOnAnotherClusterIsNotOurs(t *testing.T) {
	m := newMock(t, 1, 9)
	m.submit(0, "Submitted batch job 1 on cluster far", "--clusters=far")
	m.shell(0, `echo 1 0 local >queue`)
	m.submit(0, "0 in the queue, 1 submitted now")
}

func TestArgumentsThatChangeWhatSbatchDoes(t *testing.T) {
	m := newMock(t, 2, 9)
	for _, word := range []string{"--array=0-1%1", "-a", "-Ha1"} {
		m.submit(2, "MAX_QUEUED limits their number", word)
	}
	m.submit(0, "2 would be submitted now", "--test-only")
	m.submit(1, "no job was recorded", "--version")
	m.submit(1, "sbatch failed with code 7", "--wait", "-QHpa", "--account=a b")
	assert.Equal(t, "-Hpa\n--account=a b\n", m.shell(0, "tail -n 2 options"))
	m.submit(0, "2 in the queue, 0 submitted now")
}

func TestVariablesOfASiteHoldUnlessTheScriptSaysOtherwise(t *testing.T) {
	const kept = "SBATCH_ACCOUNT=a\nSBATCH_CONSTRAINT=avx2\nSBATCH_PARTITION=long\nSBATCH_QOS=low\n"
	m := newMock(t, 1, 9).with(strings.Fields(kept)...)
	for name := range strings.FieldsSeq(`MEM_PER_NODE MEM_PER_CPU MEM_PER_GPU TIMELIMIT CPUS_PER_GPU TRES_PER_TASK
		OVERCOMMIT JOB_NAME NO_REQUEUE REQUEUE OUTPUT ERROR OPEN_MODE SIGNAL WAIT`) {
		m = m.with("SBATCH_" + name + "=1")
	}
	m.submit(0, "1 submitted now")
	assert.Equal(t, kept, m.shell(0, "cat variables"))
}

// The first release named the state after shards.txt, and kept only the file "sent" in it.
func TestJobsOfTheFirstReleaseStayInTheQueue(t *testing.T) {
	m := newMock(t, 1, 9)
	list := "/old/kummer sweep 10 11 --out '" + m.dir + "' --threads 1 --memory 216MiB\n"
	state := filepath.Join(m.dir, "slurm", "state", digest("array-000-512M.sbatch 1\n"+list))
	m.shell(0, `rm -r "$DIR/slurm" && mkdir -p "$1" && echo 41 array-000-512M.sbatch 0 >"$1/sent" && echo 41 0 local >queue`, state)
	require.NoError(t, os.WriteFile(filepath.Join(m.dir, "slurm", ShardList), []byte(list), 0o666))

	copied := m.after("cp -R")
	for range 2 {
		m.write("kummer")
		m.submit(0, "1 in the queue, 0 submitted now")
	}
	m.shell(0, `touch "$1/array-000-512M.sbatch.0.done"`, state)
	m.submit(0, "all 1 tasks have finished")
	copied.write("kummer")
	copied.submit(0, "0 in the queue, 1 submitted now")
}

func TestMaxQueuedWithLeadingZerosIsDecimal(t *testing.T) {
	m := newMock(t, 12, 20)
	m.with("MAX_QUEUED=08").submit(75, "8 submitted now, 4 left")
	m.with("MAX_QUEUED=010").submit(75, "2 submitted now, 2 left")
}
