//go:build unix

package slurm

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// The queue of this mock is a file of lines "JOB TASK SCRIPT". It takes three.
var mock = map[string]string{
	"sbatch": `for word; do case $word in --array=*) list=${word#*=} ;; --test-only) dry=1 ;; --bad) echo 'no such partition' >&2; exit 1 ;; esac; done
tasks=$(echo "$list" | tr , '\n' | awk -F- '{ for (i = $1; i <= $NF; i++) print i }')
[ $(($(wc -l <"$QUEUE") + $(echo "$tasks" | wc -l))) -le 3 ] || { echo 'Resource temporarily unavailable' >&2; exit 1; }
[ -z "$dry" ] || exit 0
for task in $tasks; do echo "$$ $task $PWD/$word"; done >>"$QUEUE"
echo "Submitted batch job $$"`,
	"squeue": `awk '{ print "queued", $1, $2 }' "$QUEUE"`,
	"drain":  `while read -r job task script; do sh "$script" "$task"; done <"$QUEUE"; : >"$QUEUE"`,
	// The task for 10 fails, and the one for 11 has an inconclusive pair.
	"kummer": `echo "$2" >>"$QUEUE.ran"; case $2 in 10) exit "$FAILURE" ;; 11) exit 3 ;; esac`,
}

func TestSubmitSendsWhatTheQueueTakesAndThenTheRest(t *testing.T) {
	bin := t.TempDir()
	for name, text := range mock {
		require.NoError(t, os.WriteFile(filepath.Join(bin, name), []byte("#!/bin/sh\n"+text+"\n"), 0o777))
	}
	queue := filepath.Join(bin, "queue")
	require.NoError(t, os.WriteFile(queue, nil, 0o666))
	t.Setenv("PATH", bin+":"+os.Getenv("PATH"))
	t.Setenv("QUEUE", queue)
	t.Setenv("FAILURE", "1")

	c := newCampaign(t, "a b", 10, 17)
	var shards []Shard
	for from := c.Range.From; from < c.Range.To; from++ {
		shards = append(shards, Shard{Range: sieve.Range{From: from, To: from + 1}, Memory: leastClass})
	}
	write := func() { require.NoError(t, c.Write(c.Arrays(shards, 5), "kummer")) }
	submit := func(wantCode int, wantText string, args ...string) {
		t.Helper()
		var log bytes.Buffer
		cmd := exec.Command("sh", append([]string{filepath.Join(c.ScriptFolder(), SubmitScript)}, args...)...)
		cmd.Stderr = &log
		_ = cmd.Run() // the code says it
		assert.Equal(t, wantCode, cmd.ProcessState.ExitCode(), log.String())
		assert.Contains(t, log.String(), wantText)
	}
	drain := func(want string) {
		t.Helper()
		require.NoError(t, os.WriteFile(queue+".ran", nil, 0o666))
		require.NoError(t, exec.Command("sh", filepath.Join(bin, "drain")).Run())
		ran, err := os.ReadFile(queue + ".ran")
		require.NoError(t, err)
		assert.Equal(t, want, strings.Join(strings.Fields(string(ran)), " "))
	}
	write()
	submit(1, "no such partition", "--bad")
	submit(75, "0 finished, 0 in the queue, 3 submitted now, 4 left")
	write()
	submit(75, "0 finished, 3 in the queue, 0 submitted now, 4 left")
	drain("10 11 12")
	submit(75, "1 ran and have to run again")
	drain("13 14 15")
	t.Setenv("MAX_QUEUED", "1")
	submit(75, "5 finished, 0 in the queue, 1 submitted now, 1 left")
	t.Setenv("MAX_QUEUED", "")
	submit(0, "5 finished, 1 in the queue, 1 submitted now, 0 left")
	t.Setenv("FAILURE", "0")
	drain("16 10")
	submit(0, "all 7 tasks have finished")
	drain("")

	require.NoError(t, c.Dir.Withdraw("node1", time.Now()))
	submit(75, "0 finished, 0 in the queue, 3 submitted now, 4 left")
}
