package main

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/kummer/kummer/internal/sweep"
)

const (
	// A run shorter than barDelay shows no bar.
	barDelay  = 500 * time.Millisecond
	barPeriod = 200 * time.Millisecond
	barSteps  = 10_000
	// barText is the most columns that the words around the bar take.
	barText = 48
)

// A bar shows the fraction done and the time left. A nil bar shows nothing.
type bar struct {
	mu      sync.Mutex
	view    *progressbar.ProgressBar
	timer   *time.Timer // nil once stopped
	label   string
	visible bool
	done    float64
	// The rate is measured from the first report, as a run may begin by reading.
	since     time.Time
	doneSince float64
}

// startProgress replaces the bar, and returns the function that moves it. That
// is nil unless standard error is a terminal.
func (c *console) startProgress(label string) func(done float64) {
	c.stopProgress()
	file, ok := c.log.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return nil
	}
	width := 30
	if columns, _, err := term.GetSize(int(file.Fd())); err == nil && columns > 0 {
		width = max(min(width, columns-barText), 1)
	}
	b := &bar{label: label, view: progressbar.NewOptions(barSteps,
		progressbar.OptionSetWriter(file), progressbar.OptionSetWidth(width), progressbar.OptionShowDescriptionAtLineEnd(),
		progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
		progressbar.OptionUseANSICodes(runtime.GOOS != "windows"))}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.timer, c.bar = time.AfterFunc(barDelay, b.draw), b
	return b.report
}

func (c *console) stopProgress() {
	b := c.bar
	b.aside(func() {
		if b != nil {
			b.timer.Stop()
			b.timer = nil
		}
	})
	c.bar = nil
}

func (b *bar) report(done float64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.done = done; b.since.IsZero() {
		b.since, b.doneSince = time.Now(), done
	}
}

func (b *bar) draw() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.timer == nil {
		return
	}
	text := b.label
	if b.done > b.doneSince {
		text += ", " + formatSeconds(time.Since(b.since).Seconds()*(1-b.done)/(b.done-b.doneSince)) + " left"
	}
	// A full bar would count as finished and never be drawn again.
	_ = b.view.Set(min(int(b.done*barSteps), barSteps-1)) // a bar that cannot be drawn stops nothing
	b.view.Describe(text)
	b.visible = true
	b.timer.Reset(barPeriod)
}

// aside takes the bar off the screen while something else is written.
func (b *bar) aside(write func()) {
	if b != nil {
		b.mu.Lock()
		defer b.mu.Unlock()
		if b.visible {
			_ = b.view.Clear()
			b.visible = false
		}
	}
	write()
}

// formatSeconds returns a time in a unit that suits it.
func formatSeconds(s float64) string {
	const minute, hour, day, year = 60, 3600, 24 * 3600, 365.25 * 24 * 3600
	switch {
	case s < 0.9995:
		return fmt.Sprintf("%.3g ms", s*1000)
	case s < 100:
		return fmt.Sprintf("%.0f s", s)
	case s < 100*minute:
		return fmt.Sprintf("%.0f min", s/minute)
	case s < 2*day:
		return fmt.Sprintf("%.1f h", s/hour)
	case s < 2*year:
		return fmt.Sprintf("%.0f days", s/day)
	}
	return fmt.Sprintf("%.1f years", s/year)
}

// inTurn runs the items under one bar, each weighted by its prime, and shows
// the results of each as it ends.
func inTurn[T any](c *console, label string, items []T, prime func(T) uint32, do func(item T, progress func(float64)) error) error {
	var total, done float64
	for _, item := range items {
		total += float64(prime(item))
	}
	progress := c.startProgress(label)
	for _, item := range items {
		share := float64(prime(item)) / total
		if err := do(item, sweep.Stage(progress, done, share)); err != nil {
			return err
		}
		if err := c.flush(); err != nil {
			return err
		}
		done += share
	}
	return nil
}

// A meteredReader reports how much of a file has been read. report may be nil.
type meteredReader struct {
	source     io.Reader
	read, size int64
	report     func(done float64)
}

func (r *meteredReader) Read(p []byte) (int, error) {
	n, err := r.source.Read(p)
	if r.read += int64(n); r.report != nil {
		r.report(min(float64(r.read)/float64(r.size), 1))
	}
	return n, err
}
