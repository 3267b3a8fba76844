package main

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"

	"github.com/kummer/kummer/internal/input"
)

// A console is the three standard streams, and the progress bar on the last.
// An error in writing results is kept, and comes out of flush.
type console struct {
	in  io.Reader
	out *bufio.Writer
	log io.Writer
	bar *bar // nil unless one is running
}

func newConsole(stdin io.Reader, stdout, stderr io.Writer) *console {
	return &console{in: stdin, out: bufio.NewWriterSize(stdout, 64<<10), log: stderr}
}

func (c *console) printf(format string, args ...any) { _, _ = fmt.Fprintf(c.out, format, args...) }

// write is for output too long to go on with once it fails.
func (c *console) write(text []byte) (err error) {
	if len(text) > c.out.Available() {
		err = c.flush()
	}
	_, _ = c.out.Write(text)
	return err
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
func (c *console) flush() (err error) {
	c.bar.aside(func() { err = c.out.Flush() })
	if err != nil {
		return fmt.Errorf("writing the results: %w", err)
	}
	return nil
}

// warn writes a line to standard error, and has nowhere to report a failure to.
func (c *console) warn(message string) {
	c.bar.aside(func() { _, _ = fmt.Fprintln(c.log, "kummer:", message) })
}

// readList opens a file, or standard input for "-", for the time of a call to read.
func readList[T any](ctx context.Context, c *console, name string, read func(input.List) (T, error)) (none T, err error) {
	source := c.in
	if name == "-" {
		name = "standard input"
	} else {
		file, err := os.Open(name)
		if err != nil {
			return none, input.Errorf("%w", err)
		}
		defer func() { _ = file.Close() }() // it was only read
		info, err := file.Stat()
		if err != nil {
			return none, err
		} else if info.IsDir() {
			return none, input.Errorf("%s is a directory, not a list", name)
		}
		source = file
		if info.Size() > 0 {
			source = &meteredReader{source: file, size: info.Size(), report: c.startProgress("reading")}
			defer c.stopProgress()
		}
	}
	// A read from a terminal or a pipe cannot be interrupted, but one from this pipe can.
	r, w := io.Pipe()
	defer func() { _ = r.Close() }()
	defer context.AfterFunc(ctx, func() { w.CloseWithError(ctx.Err()) })()
	go func() {
		_, err := io.Copy(w, source)
		w.CloseWithError(err)
	}()
	value, err := read(input.List{Name: name, Reader: r, Skipped: c.warn})
	if ctx.Err() != nil {
		return none, ctx.Err() // the last line was cut short
	}
	return value, err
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
