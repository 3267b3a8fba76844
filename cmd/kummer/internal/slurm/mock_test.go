//go:build unix

package slurm

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// A mock is a directory of results with a task for each number from 10 on,
// and the programs of testdata in place of Slurm and kummer.
type mock struct {
	t *testing.T
	// dir is the directory of results, and files that of the mock programs' own files.
	dir, files string
	tasks      uint64
	env        []string
}

// newMock returns a mock for an array of tasks, of which its queue holds at most room.
func newMock(t *testing.T, tasks uint64, room int) mock {
	programs, err := filepath.Abs("testdata")
	require.NoError(t, err)
	m := mock{t: t, dir: filepath.Join(t.TempDir(), "a b"), files: t.TempDir(), tasks: tasks}
	m.env = []string{"PATH=" + programs + ":" + os.Getenv("PATH"), "HOME=" + m.files, "MOCK=" + m.files, "ROOM=" + strconv.Itoa(room)}
	require.NoError(t, os.WriteFile(filepath.Join(m.files, "queue"), nil, 0o666))
	m.write("kummer")
	return m
}

func (m mock) campaign() Campaign {
	dir, err := results.Create(m.dir)
	require.NoError(m.t, err)
	return Campaign{Dir: dir, Range: sieve.Range{From: 10, To: 10 + m.tasks}}
}

// write writes the scripts, with five tasks to an array.
func (m mock) write(program string) {
	c := m.campaign()
	var shards []Shard
	for from := c.Range.From; from < c.Range.To; from++ {
		shards = append(shards, Shard{Range: sieve.Range{From: from, To: from + 1}, Memory: leastClass})
	}
	require.NoError(m.t, c.Write(c.Arrays(shards, 5), program))
}

// with returns a mock with more variables in its environment.
func (m mock) with(variables ...string) mock {
	m.env = append(m.env[:len(m.env):len(m.env)], variables...)
	return m
}

// after returns the mock for the directory that a command such as mv makes of this one.
func (m mock) after(command string) mock {
	m.t.Helper()
	to := filepath.Join(m.t.TempDir(), "new 100%j")
	m.shell(0, command+` "$DIR" "$1"`, to)
	m.dir = to
	return m
}

// shell runs shell code, with the directory as $DIR, and returns all that it prints.
func (m mock) shell(wantCode int, code string, args ...string) string {
	m.t.Helper()
	cmd := exec.Command("sh", append([]string{"-c", code, "sh"}, args...)...)
	cmd.Env, cmd.Dir = m.with("DIR="+m.dir).env, m.files
	out, _ := cmd.CombinedOutput() // the code says it
	assert.Equal(m.t, wantCode, cmd.ProcessState.ExitCode(), "%s\n%s", code, out)
	return string(out)
}

func (m mock) submit(wantCode int, wantText string, args ...string) string {
	m.t.Helper()
	out := m.shell(wantCode, `sh "$DIR/slurm/submit.sh" "$@"`, args...)
	assert.Contains(m.t, out, wantText)
	return out
}

// ran checks which tasks have worked in the directory since the last call.
func (m mock) ran(want string) {
	m.t.Helper()
	assert.Equal(m.t, want, strings.Join(strings.Fields(m.shell(0, `cd "$DIR" && touch ran && cat ran && rm ran`)), " "))
}

// drain runs the queue, and checks which tasks that was.
func (m mock) drain(want string) {
	m.t.Helper()
	m.shell(0, "slurmd")
	m.ran(want)
}
