//go:build unix

package slurm

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/compute"
	"github.com/kummer/kummer/cmd/kummer/internal/input"
)

const byHand = `sh "$DIR"/slurm/array-000-*.sbatch `

func TestScriptsAndProgramFollowAMove(t *testing.T) {
	old := newMock(t, 3, 9)
	old.shell(0, `cp "$(command -v kummer)" "$DIR/slurm/program"`)
	old.write(filepath.Join(old.dir, "slurm", "program"))
	old.shell(0, byHand+"0")
	old.submit(0, "1 finished, 0 in the queue, 2 submitted now")

	m := old.after("mv")
	m.submit(0, "1 finished, 0 in the queue, 2 submitted now")
	assert.Equal(t, strings.ReplaceAll(m.dir, "%", "%%")+"/slurm/logs/kummer-%A_%a.log\n", m.shell(0, "cat output"))
	assert.Contains(t, m.shell(0, "slurmd"), old.dir+" was moved or deleted")
	m.ran("10 11 12")
	m.submit(0, "all 3 tasks have finished")
	m.shell(0, byHand+"2")
	m.ran("12")
	assert.Contains(t, m.shell(0, `! sh <"$DIR/slurm/shards.txt"`), old.dir)
	assert.NoDirExists(t, old.dir)
}

func TestARunningTaskFollowsARename(t *testing.T) {
	old := newMock(t, 1, 9)
	old.shell(0, `printf '%s\n' '#!/bin/sh' 'mv "$DIR" "$DIR.2" && exec kummer "$@"' >mover && chmod +x mover`)
	old.write(filepath.Join(old.files, "mover"))
	old.submit(0, "1 submitted now")
	old.shell(0, "slurmd")
	assert.NoDirExists(t, old.dir)
	old.dir += ".2"
	old.ran("10")
	old.submit(0, "all 1 tasks have finished")
}

func TestACopyTakesNeitherTheJobsNorTheFinishedTasksOfTheOriginal(t *testing.T) {
	for _, rewritten := range []bool{false, true} {
		original := newMock(t, 2, 9)
		original.shell(0, byHand+"0")
		original.ran("10")
		original.submit(0, "1 finished, 0 in the queue, 1 submitted now")

		m := original.after("cp -R")
		if rewritten {
			m.write("kummer")
		}
		m.submit(0, "0 finished, 0 in the queue, 2 submitted now")
		m.submit(0, "0 finished, 2 in the queue, 0 submitted now")
		original.submit(0, "1 finished, 1 in the queue, 0 submitted now")
		m.drain("10 11")
		original.ran("11")
		m.submit(0, "all 2 tasks have finished")
	}
}

func TestTheListOfACopyIsRefused(t *testing.T) {
	original := newMock(t, 1, 9)
	m := original.after("cp -R")
	ways := []string{`cd "$DIR/slurm" && cat shards.txt | sh`}
	if exec.Command("readlink", "/proc/self/fd/0").Run() == nil {
		ways = append(ways, `sh "$DIR/slurm/shards.txt"`, `sh <"$DIR/slurm/shards.txt"`)
		if _, err := exec.LookPath("parallel"); err == nil {
			ways = append(ways, `parallel --will-cite <"$DIR/slurm/shards.txt"`)
		}
	}
	for _, way := range ways {
		assert.Contains(t, m.shell(1, way), "shards.txt is a copy", way)
		original.ran("")
		original.shell(0, way)
		original.ran("10")
	}
	original.shell(0, `cp "$DIR/slurm/shards.txt" . && sh shards.txt`)
	original.ran("10")
}

func TestScriptsAreFoundByAnyPath(t *testing.T) {
	m := newMock(t, 1, 9)
	m.submit(0, "1 submitted now")
	for _, way := range []string{
		`cd "$DIR/slurm" && sh submit.sh`,
		`cd "$DIR" && CDPATH=$DIR sh slurm/submit.sh`,
		`ln -s "$DIR" a && sh a/slurm/submit.sh`,
		`ln -s "$DIR/slurm/logs" b && cd b && sh ../submit.sh`,
		`ln -s a/slurm/submit.sh c && sh c`,
	} {
		assert.Contains(t, m.shell(0, way), "1 in the queue, 0 submitted now", way)
	}
	m.shell(0, `: >queue && sh a/slurm/submit.sh`)
	assert.Contains(t, m.shell(0, "cat queue"), "--results="+m.dir+"\n", "the nodes get the path that the scripts were written for")
	assert.Contains(t, m.shell(1, `cp -R "$DIR/slurm" d && sh d/submit.sh`), "is not in the folder slurm of a directory of results")
}

func TestPathsStayPaths(t *testing.T) {
	const name = `it's "a" $HOME; \ %j *`
	m, c := newMock(t, 1, 9), newCampaign(t, name, 3, 100)
	m.dir = c.Dir.Path()
	program := filepath.Join(m.files, name)
	m.shell(0, `printf '%s\n' '#!/bin/sh' 'printf "%s|" "$PWD" "$@"' >"$1" && chmod +x "$1"`, program)
	arrays := c.Arrays([]Shard{{Range: c.Range, Band: compute.Band{Over: 1 << 20, UpTo: 5000000}, Memory: 1 << 30}}, 5)
	c.Options = bernoulli.Options{Method: bernoulli.Umbrella, Exact: true, Threads: 4}
	require.NoError(t, c.Write(arrays, program))
	want := func(out string) string {
		return "|sweep|3|100|--needs-over|1MiB|--needs-up-to|5000000|--out|" + out + "|--threads|4|--memory|728MiB|--method|umbrella|--exact|"
	}
	assert.Contains(t, m.shell(0, `sh "$DIR/slurm/shards.txt"`), want(m.dir))
	m.submit(0, "1 submitted now")
	assert.Equal(t, m.dir+want("."), m.shell(0, `slurmd >/dev/null && cat "$DIR/slurm/logs/kummer-1_0.log"`))
	assert.Equal(t, m.dir+want("."), m.shell(0, byHand+"0"))
	assert.Contains(t, m.shell(2, byHand+"1"), "give a task number from 0 to 0")

	require.NoError(t, c.Write(nil, program))
	assert.NoFileExists(t, filepath.Join(c.ScriptFolder(), arrays[0].Name), "old scripts are removed")
	assert.ErrorIs(t, c.Write(arrays, "two\nlines"), input.ErrInvalid)
}
