// Package console writes results, warnings and a progress bar to the standard
// streams, and lets no stalled terminal or pipe hold up the work.
package console

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"

	"golang.org/x/term"
)

// A Console is the three standard streams, and the progress bar on standard error.
// An error in writing results is kept, and comes out of Flush. Nothing but
// Close waits for a stream that has stalled, until maxBacklog bytes are held for it.
type Console struct {
	in  io.Reader
	out *bufio.Writer // gathers text for results
	// results and log are one writer if they lead to one place, which keeps their order.
	results, log *asyncWriter
	// terminal is standard error if it is a terminal, and nil otherwise.
	terminal *os.File
	bar      *bar // nil unless one is running
}

// New returns a console whose waits for a stalled stream end with ctx.
func New(ctx context.Context, stdin io.Reader, stdout, stderr io.Writer) *Console {
	c := &Console{
		in:      stdin,
		results: &asyncWriter{stream: stdout, interrupted: ctx.Done()},
		log:     &asyncWriter{stream: stderr, interrupted: ctx.Done()},
	}
	if sameDestination(stdout, stderr) {
		c.log = c.results
	}
	if file, ok := stderr.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		c.terminal = file
	}
	c.out = bufio.NewWriterSize(resultWriter{c}, 64<<10)
	return c
}

// Stdin returns standard input.
func (c *Console) Stdin() io.Reader { return c.in }

// Stdout returns the buffer in front of standard output.
func (c *Console) Stdout() io.Writer { return c.out }

// Stderr returns standard error, for use while no bar is running.
func (c *Console) Stderr() io.Writer { return c.log }

// A resultWriter passes results on while the bar is off the screen.
type resultWriter struct{ console *Console }

func (w resultWriter) Write(text []byte) (n int, err error) {
	w.console.bar.whileHidden(func() { n, err = w.console.results.Write(text) })
	return n, err
}

// Printf adds to the results.
func (c *Console) Printf(format string, args ...any) { _, _ = fmt.Fprintf(c.out, format, args...) }

// Print adds to the results, and returns the first error in writing them, so that a long output can stop.
func (c *Console) Print(text []byte) error {
	if len(text) > c.out.Available() {
		_ = c.out.Flush() // so that lines go out whole; an error comes again below
	}
	_, err := c.out.Write(text)
	return outputError(err)
}

// PrintJSON adds a value to the results, as one line.
func (c *Console) PrintJSON(value any) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return c.Print(append(text, '\n'))
}

// PrintTable aligns to the right the cells of rows, which are divided by tabs.
func (c *Console) PrintTable(rows []string) {
	table := tabwriter.NewWriter(c.out, 0, 0, 2, ' ', tabwriter.AlignRight)
	_, _ = io.WriteString(table, strings.Join(rows, "\t\n")+"\t\n")
	_ = table.Flush()
}

// Flush shows the results so far.
func (c *Console) Flush() error { return outputError(c.out.Flush()) }

// drain waits until standard output has taken all the results.
func (c *Console) drain() error {
	errFlush := c.Flush()
	return cmp.Or(errFlush, outputError(c.results.drain()))
}

// Close writes what is left of the results, and reports err, the outcome of the
// command. It returns err, unless results were lost, which outranks any other error.
func (c *Console) Close(err error) error {
	c.StopProgress()
	if errDrain := c.drain(); errDrain != nil {
		if err != nil && !errors.Is(err, errOutput) && !errors.Is(err, context.Canceled) {
			c.Warn(err.Error())
		}
		err = errDrain
	}
	if errors.Is(err, context.Canceled) {
		c.Warn("interrupted")
	} else if err != nil {
		c.Warn(err.Error())
	}
	_ = c.log.drain() // there is nowhere to report a failure to
	return err
}

var errOutput = errors.New("writing the results")

func outputError(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w: %w", errOutput, err)
}

// Warn writes a line to standard error, and has nowhere to report a failure to.
func (c *Console) Warn(message string) {
	c.bar.whileHidden(func() { _, _ = fmt.Fprintln(c.log, "kummer:", message) })
}
