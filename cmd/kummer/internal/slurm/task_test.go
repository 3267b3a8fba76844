//go:build unix

package slurm

import (
	"bufio"
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// slowToStop ends well, but only after a second SIGTERM.
const slowToStop = `#!/bin/sh
trap 'trap "echo stopped; exit 0" TERM; echo stopping' TERM
echo started
for i in $(seq 500); do sleep 0.02; done
echo outlived
`

func TestATaskGetsTheSignalsOfItsScript(t *testing.T) {
	for signal, last := range map[syscall.Signal]string{syscall.SIGTERM: "stopped\n", syscall.SIGHUP: "stopped\n", syscall.SIGINT: ""} {
		m := newMock(t, 1, 9)
		program := filepath.Join(m.files, "slow")
		require.NoError(t, os.WriteFile(program, []byte(slowToStop), 0o777))
		m.write(program)
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		t.Cleanup(cancel)
		cmd := exec.CommandContext(ctx, "sh", filepath.Join(m.dir, "slurm", "array-000-512M.sbatch"), "0")
		pipe, err := cmd.StdoutPipe()
		require.NoError(t, err)
		require.NoError(t, cmd.Start())
		out := bufio.NewReader(pipe)
		for _, want := range []string{"started\n", "stopping\n"} {
			line, _ := out.ReadString('\n')
			require.Equal(t, want, line, signal)
			require.NoError(t, cmd.Process.Signal(signal))
		}
		rest, err := io.ReadAll(out)
		require.NoError(t, err)
		assert.Equal(t, last, string(rest), signal)
		require.Error(t, cmd.Wait())
		assert.Equal(t, 1, cmd.ProcessState.ExitCode(), signal)
		m.submit(0, "0 finished")
	}
}

func TestScriptsPassShellcheck(t *testing.T) {
	if _, err := exec.LookPath("shellcheck"); err != nil {
		t.Skip(err)
	}
	newMock(t, 1, 9).shell(0, `shellcheck --severity=warning "$DIR"/slurm/*.sh "$DIR"/slurm/*.sbatch`)
}
