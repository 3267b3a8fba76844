package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A stoppedStream takes nothing until it is resumed, like a terminal after Ctrl-S.
type stoppedStream struct {
	resumed chan struct{}
	resume  func()
	text    bytes.Buffer
}

func newStoppedStream(t *testing.T) *stoppedStream {
	s := &stoppedStream{resumed: make(chan struct{})}
	s.resume = sync.OnceFunc(func() { close(s.resumed) })
	t.Cleanup(s.resume)
	return s
}

func (s *stoppedStream) Write(text []byte) (int, error) {
	<-s.resumed
	return s.text.Write(text)
}

// The tests in a bubble fail at once if they deadlock, and their clock is not the real one.

func TestStoppedStreamHoldsUpNoWarningOrFinding(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		screen := newStoppedStream(t)
		c := newConsole(nil, screen, screen)
		begin := time.Now()
		for range 1000 {
			c.warn("warning")
			c.printf("finding\n")
			require.NoError(t, c.flush())
		}
		assert.Equal(t, stallAfter, time.Since(begin), "only the first write is waited for")
		screen.resume()
		assert.Equal(t, exitOK, conclude(c, nil))
		assert.Equal(t, strings.Repeat("kummer: warning\nfinding\n", 1000), screen.text.String())
	})
}

func TestFullStandardErrorHoldsUpNoResult(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out bytes.Buffer
		log := newStoppedStream(t)
		c := newConsole(nil, &out, log)
		c.warn("warning")
		c.printf("result\n")
		require.NoError(t, c.drain())
		assert.Equal(t, "result\n", out.String())
	})
}

// showBar draws a bar on a stream, as if that were a terminal.
func showBar(t *testing.T, screen io.Writer) (c *console, report func(float64)) {
	c = newConsole(nil, io.Discard, screen)
	c.terminal = os.Stdin // only its width is asked for
	report = c.startProgress("sweep")
	t.Cleanup(c.stopProgress)
	time.Sleep(barDelay + barPeriod*3/4)
	return c, report
}

func TestStoppedTerminalHoldsUpNoWorker(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		screen := newStoppedStream(t)
		c, report := showBar(t, screen)
		report(0.5)
		time.Sleep(time.Minute)
		c.warn("warning")
		c.stopProgress()
		screen.resume()
		assert.Equal(t, exitOK, conclude(c, nil))
		assert.Contains(t, screen.text.String(), "sweep")
		assert.NotContains(t, screen.text.String(), "50%", "frames pile up")
		assert.Regexp(t, "\rkummer: warning\n$", screen.text.String())
	})
}

func TestEscapeCodesOnlyForATerminalThatKnowsThem(t *testing.T) {
	for name, want := range map[string]bool{"dumb": false, "": false, "xterm": runtime.GOOS != "windows"} {
		t.Setenv("TERM", name)
		synctest.Test(t, func(t *testing.T) {
			var screen bytes.Buffer
			c, _ := showBar(t, &screen)
			assert.Equal(t, exitOK, conclude(c, nil))
			assert.Contains(t, screen.String(), "sweep")
			assert.Equal(t, want, strings.Contains(screen.String(), "\x1b"), name)
		})
	}
}

func TestBacklogIsBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
		defer cancel()
		o := outlet{stream: newStoppedStream(t), interrupted: ctx.Done()}
		half := make([]byte, maxBacklog/2)
		for _, want := range []error{nil, nil, context.Canceled} {
			_, err := o.Write(half)
			assert.Equal(t, want, err)
		}
	})
}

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
				assert.Equal(t, want, run(ctx, strings.Fields(args), nil, newStoppedStream(t), newStoppedStream(t)))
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
	c := newConsole(nil, fullDevice{}, &log)
	c.printf("result\n")
	assert.Equal(t, exitFailed, conclude(c, inconclusive(1)))
	assert.Regexp(t, "inconclusive.*\n.*no space left", log.String())
}

func TestFullStandardErrorIsNoFailure(t *testing.T) {
	assert.Equal(t, exitOK, run(t.Context(), []string{"indices", "--file", "-"}, strings.NewReader("Title\n37"), io.Discard, fullDevice{}))
}
