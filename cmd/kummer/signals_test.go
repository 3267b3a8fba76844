//go:build unix

package main

import (
	"bytes"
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
	"golang.org/x/sys/unix"
)

// startWriting returns once a command has written its first byte to a pipe, which is both of its streams.
func startWriting(t *testing.T, name string, args ...string) (*exec.Cmd, *os.File) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	r, w, err := os.Pipe()
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, r.Close()) })
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Stdout, cmd.Stderr = w, w
	require.NoError(t, cmd.Start())
	require.NoError(t, w.Close())
	_, err = r.Read(make([]byte, 1))
	require.NoError(t, err)
	return cmd, r
}

// signalUntilItEnds repeats a signal to a command that takes a second to stop, as its pipe is full.
func signalUntilItEnds(t *testing.T, signal os.Signal) syscall.WaitStatus {
	cmd, _ := startWriting(t, program(t), "bernoulli", "100003")
	go func() {
		for cmd.Process.Signal(signal) == nil {
			time.Sleep(time.Millisecond)
		}
	}()
	require.Error(t, cmd.Wait())
	return cmd.ProcessState.Sys().(syscall.WaitStatus)
}

func TestSIGTERMEndsACommandOnAFullPipeAndNeverKills(t *testing.T) {
	assert.Equal(t, exitFailed, signalUntilItEnds(t, syscall.SIGTERM).ExitStatus())
}

func TestASecondCtrlCKills(t *testing.T) {
	assert.Equal(t, syscall.SIGINT, signalUntilItEnds(t, os.Interrupt).Signal())
}

func TestIgnoredSIGINTStaysIgnored(t *testing.T) {
	cmd, pipe := startWriting(t, "sh", "-c", `trap '' INT; exec "$0" bernoulli 1000003`, program(t))
	// The output is larger than a pipe, so a second signal finds the command still there.
	for range 2 {
		require.NoError(t, cmd.Process.Signal(os.Interrupt))
		_, err := io.CopyN(io.Discard, pipe, 1<<20)
		require.NoError(t, err)
	}
	_, err := io.Copy(io.Discard, pipe)
	require.NoError(t, err)
	assert.NoError(t, cmd.Wait())
}

func TestInterruptEndsAWaitForANamedPipe(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	require.NoError(t, unix.Mkfifo(path, 0o600))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var out bytes.Buffer
	assert.Equal(t, exitFailed, run(ctx, []string{"indices", "--file", path}, nil, &out, &out))
	assert.Equal(t, "kummer: interrupted\n", out.String())
}
