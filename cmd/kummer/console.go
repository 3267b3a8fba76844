package main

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

// A console is the three standard streams, and the progress bar on the last.
// An error in writing results is kept, and comes out of flush. Nothing but
// drain waits for a stream that has stalled, up to the limit of an [outlet].
type console struct {
	in  io.Reader
	out *bufio.Writer // gathers results for the outlet below
	// results and log are one outlet if they lead to one place, which keeps their order.
	results, log *outlet
	// terminal is standard error if that is a terminal, and nil otherwise.
	terminal *os.File
	bar      *bar // nil unless one is running
}

func newConsole(stdin io.Reader, stdout, stderr io.Writer) *console {
	c := &console{in: stdin, results: &outlet{stream: stdout}, log: &outlet{stream: stderr}}
	if sameDestination(stdout, stderr) {
		c.log = c.results
	}
	if file, ok := stderr.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		c.terminal = file
	}
	c.out = bufio.NewWriterSize(resultWriter{c}, 64<<10)
	return c
}

// interruptWith makes the end of ctx end every wait for a stream. It is called before any write.
func (c *console) interruptWith(ctx context.Context) {
	c.results.interrupted = ctx.Done()
	c.log.interrupted = ctx.Done()
}

// A resultWriter passes results on while the bar is off the screen.
type resultWriter struct{ console *console }

func (w resultWriter) Write(text []byte) (n int, err error) {
	w.console.bar.aside(func() { n, err = w.console.results.Write(text) })
	return n, err
}

func (c *console) printf(format string, args ...any) { _, _ = fmt.Fprintf(c.out, format, args...) }

// write is for output too long to go on with once it fails.
func (c *console) write(text []byte) error {
	if len(text) > c.out.Available() {
		_ = c.out.Flush() // so that lines go out whole; an error comes again below
	}
	_, err := c.out.Write(text)
	return outputError(err)
}

func (c *console) printJSON(value any) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return c.write(append(text, '\n'))
}

// printTable aligns to the right the cells of rows, which are divided by tabs.
func (c *console) printTable(rows []string) {
	table := tabwriter.NewWriter(c.out, 0, 0, 2, ' ', tabwriter.AlignRight)
	_, _ = io.WriteString(table, strings.Join(rows, "\t\n")+"\t\n")
	_ = table.Flush()
}

// flush shows the results so far.
func (c *console) flush() error { return outputError(c.out.Flush()) }

// drain waits until standard output has taken all the results.
func (c *console) drain() error {
	errFlush := c.flush()
	return cmp.Or(errFlush, outputError(c.results.drain()))
}

var errOutput = errors.New("writing the results")

func outputError(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w: %w", errOutput, err)
}

// warn writes a line to standard error, and has nowhere to report a failure to.
func (c *console) warn(message string) {
	c.bar.aside(func() { _, _ = fmt.Fprintln(c.log, "kummer:", message) })
}

// count returns a number with the right form of its noun.
func count[T int | uint64](n T, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

// join returns the items of a list with a separator between them.
func join[T any](items []T, separator string) string {
	words := make([]string, len(items))
	for i, item := range items {
		words[i] = fmt.Sprint(item)
	}
	return strings.Join(words, separator)
}
