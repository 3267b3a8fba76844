package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/kummer/kummer/cmd/kummer/internal/console"
)

// fullPipe returns a stream that takes nothing until the test ends.
func fullPipe(t *testing.T) io.Writer {
	r, w := io.Pipe()
	t.Cleanup(func() { assert.NoError(t, r.Close()) })
	return w
}

// The tests in a bubble fail at once if they deadlock, and their clock is not the real one.

func TestInterruptEndsAWaitForOutput(t *testing.T) {
	for _, args := range []string{"bernoulli 10007", "indices 37", "plan 37", "--help", "indices 91"} {
		t.Run(args, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
				defer cancel()
				want := exitFailed
				if args == "indices 91" {
					want = exitBadInput // no result is lost
				}
				assert.Equal(t, want, run(ctx, strings.Fields(args), nil, fullPipe(t), fullPipe(t)))
			})
		})
	}
}

func TestHungRunIsAbandonedOnlyAfterAnInterrupt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		assert.Equal(t, exitInconclusive, runOrAbandon(t.Context(), time.Second, func() int {
			time.Sleep(time.Hour)
			return exitInconclusive
		}))
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		assert.Equal(t, exitFailed, runOrAbandon(ctx, time.Second, func() int {
			<-t.Context().Done()
			return exitOK
		}))
	})
}

type fullDevice struct{}

func (fullDevice) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestFullStandardOutputGivesExit1(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "results")
	t.Setenv("KUMMER_HOST", "here")
	for _, args := range [][]string{
		{}, {"--help"}, {"--version"}, {"help"}, {"help", "sweep"}, {"verify", "-h"}, {"completion"}, {"__complete", "ind"},
		{"completion", "bash"}, {"completion", "zsh"}, {"completion", "fish"}, {"completion", "powershell"},
		{"indices", "37"}, {"bernoulli", "10007"}, {"bernoulli", "37", "2"}, {"verify", "37"}, {"plan", "37"}, {"census", "3", "100"},
		{"sweep", "3", "100", "--out", dir}, {"export", dir}, {"audit", dir}, {"stats", dir}, {"recompute", dir, "--host", "here"},
	} {
		var log bytes.Buffer
		assert.Equal(t, exitFailed, run(t.Context(), args, nil, fullDevice{}, &log), args)
		assert.Equal(t, 1, strings.Count(log.String(), "kummer: writing the results: no space left\n"), "%v: %s", args, &log)
	}
}

func TestLostResultsOutrankAnInconclusivePair(t *testing.T) {
	var log bytes.Buffer
	c := console.New(t.Context(), nil, fullDevice{}, &log)
	c.Printf("result\n")
	assert.Equal(t, exitFailed, exitCode(c.Close(inconclusive(1))))
	assert.Regexp(t, "inconclusive.*\n.*no space left", log.String())
}

func TestFullStandardErrorIsNoFailure(t *testing.T) {
	assert.Equal(t, exitOK, run(t.Context(), []string{"indices", "--file", "-"}, strings.NewReader("Title\n37"), io.Discard, fullDevice{}))
}
