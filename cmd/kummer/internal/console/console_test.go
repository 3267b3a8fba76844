package console

import (
	"bytes"
	"context"
	"io"
	"os"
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
		c := New(t.Context(), nil, screen, screen)
		begin := time.Now()
		for range 1000 {
			c.Warn("warning")
			c.Printf("finding\n")
			require.NoError(t, c.Flush())
		}
		assert.Equal(t, stallAfter, time.Since(begin), "only the first write is waited for")
		screen.resume()
		assert.NoError(t, c.Close(nil))
		assert.Equal(t, strings.Repeat("kummer: warning\nfinding\n", 1000), screen.text.String())
	})
}

func TestFullStandardErrorHoldsUpNoResult(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out bytes.Buffer
		log := newStoppedStream(t)
		c := New(t.Context(), nil, &out, log)
		c.Warn("warning")
		c.Printf("result\n")
		require.NoError(t, c.drain())
		assert.Equal(t, "result\n", out.String())
	})
}

// showBar draws a bar on a stream, as if that were a terminal.
func showBar(t *testing.T, screen io.Writer) (c *Console, report func(float64)) {
	c = New(t.Context(), nil, io.Discard, screen)
	c.terminal = os.Stdin // only its width is asked for
	report = c.StartProgress("sweep")
	t.Cleanup(c.StopProgress)
	time.Sleep(barDelay + barPeriod*3/4)
	return c, report
}

func TestStoppedTerminalHoldsUpNoWorker(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		screen := newStoppedStream(t)
		c, report := showBar(t, screen)
		report(0.5)
		time.Sleep(time.Minute)
		c.Warn("warning")
		c.StopProgress()
		screen.resume()
		assert.NoError(t, c.Close(nil))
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
			assert.NoError(t, c.Close(nil))
			assert.Contains(t, screen.String(), "sweep")
			assert.Equal(t, want, strings.Contains(screen.String(), "\x1b"), name)
		})
	}
}

func TestBacklogIsBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
		defer cancel()
		o := asyncWriter{stream: newStoppedStream(t), interrupted: ctx.Done()}
		half := make([]byte, maxBacklog/2)
		for _, want := range []error{nil, nil, context.Canceled} {
			_, err := o.Write(half)
			assert.Equal(t, want, err)
		}
	})
}

func TestFormatSeconds(t *testing.T) {
	for seconds, want := range map[float64]string{0.0123: "12.3 ms", 59: "59 s", 600: "10 min", 9000: "2.5 h", 864000: "10 days", 1e9: "31.7 years"} {
		assert.Equal(t, want, FormatSeconds(seconds))
	}
}
