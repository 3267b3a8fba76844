package console

import (
	"bytes"
	"fmt"
	"os"
	"runtime"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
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
	label        string
	results, log *asyncWriter

	// screen is held while the bar or anything else is written. Workers that
	// report never need it.
	screen  sync.Mutex
	view    *progressbar.ProgressBar
	frame   bytes.Buffer // what view has drawn and log has yet to get
	timer   *time.Timer  // nil once stopped
	visible bool

	mu   sync.Mutex
	done float64
	// The rate is measured from the first report, as a run may begin by reading.
	since     time.Time
	doneSince float64
}

// StartProgress replaces the bar, and returns the function that moves it, or
// nil unless standard error is a terminal.
func (c *Console) StartProgress(label string) func(done float64) {
	c.StopProgress()
	if c.terminal == nil {
		return nil
	}
	width := 30
	if columns, _, err := term.GetSize(int(c.terminal.Fd())); err == nil && columns > 0 {
		width = max(min(width, columns-barText), 1)
	}
	b := &bar{label: label, results: c.results, log: c.log}
	b.view = progressbar.NewOptions(barSteps,
		progressbar.OptionSetWriter(&b.frame), progressbar.OptionSetWidth(width), progressbar.OptionShowDescriptionAtLineEnd(),
		progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
		progressbar.OptionUseANSICodes(knowsEscapeCodes()))
	b.screen.Lock()
	defer b.screen.Unlock()
	b.timer = time.AfterFunc(barDelay, b.draw)
	c.bar = b
	return b.report
}

// knowsEscapeCodes reports whether the terminal can be trusted with escape codes.
func knowsEscapeCodes() bool {
	name := os.Getenv("TERM")
	return runtime.GOOS != "windows" && name != "" && name != "dumb"
}

// StopProgress takes the bar off the screen, if one is running.
func (c *Console) StopProgress() {
	if b := c.bar; b != nil {
		b.whileHidden(func() {
			b.timer.Stop()
			b.timer = nil
		})
		c.bar = nil
	}
}

func (b *bar) report(done float64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.done = done
	if b.since.IsZero() {
		b.since, b.doneSince = time.Now(), done
	}
}

// status returns the fraction done and the words beside the bar.
func (b *bar) status() (done float64, text string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.done <= b.doneSince {
		return b.done, b.label
	}
	left := time.Since(b.since).Seconds() * (1 - b.done) / (b.done - b.doneSince)
	return b.done, b.label + ", " + FormatSeconds(left) + " left"
}

func (b *bar) draw() {
	b.screen.Lock()
	defer b.screen.Unlock()
	if b.timer == nil {
		return
	}
	b.timer.Reset(barPeriod)
	// Frames would pile up behind a stopped terminal, or be drawn over a pager.
	if b.log.busy() || b.results.busy() {
		return
	}
	done, text := b.status()
	// A full bar would count as finished and never be drawn again.
	_ = b.view.Set(min(int(done*barSteps), barSteps-1))
	b.view.Describe(text)
	b.show()
	b.visible = true
}

// show sends the frame to the terminal. A bar that cannot be drawn stops nothing.
func (b *bar) show() {
	_, _ = b.log.Write(b.frame.Bytes())
	b.frame.Reset()
}

// whileHidden takes the bar off the screen while something else is written.
func (b *bar) whileHidden(write func()) {
	if b != nil {
		b.screen.Lock()
		defer b.screen.Unlock()
		if b.visible {
			_ = b.view.Clear()
			b.show()
			b.visible = false
		}
	}
	write()
}

// FormatSeconds returns a time in a unit that suits it.
func FormatSeconds(s float64) string {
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
