package main

import (
	"context"
	"io"
	"os"

	"github.com/kummer/kummer/cmd/kummer/internal/console"
	"github.com/kummer/kummer/cmd/kummer/internal/input"
	"github.com/kummer/kummer/cmd/kummer/internal/lists"
)

// readList opens a file, or standard input for "-", for the time of a call to read.
func readList[T any](ctx context.Context, c *console.Console, name string, read func(lists.List) (T, error)) (none T, err error) {
	source := c.Stdin()
	if name != "-" {
		file, err := openList(ctx, name)
		if err != nil {
			return none, err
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
			source = &meteredReader{source: file, size: info.Size(), report: c.StartProgress("reading")}
			defer c.StopProgress()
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
	value, err := read(lists.List{Name: listName(name), Reader: r, Skipped: c.Warn})
	if ctx.Err() != nil {
		return none, ctx.Err() // the last line was cut short
	}
	return value, err
}

// listName returns what messages call the list that --file names.
func listName(file string) string {
	if file == "-" {
		return "standard input"
	}
	return file
}

// openList opens a file, and gives up when ctx ends: a named pipe does not open
// until it has a writer.
func openList(ctx context.Context, name string) (*os.File, error) {
	var (
		file *os.File
		err  error
	)
	opened := make(chan struct{})
	go func() {
		file, err = os.Open(name)
		close(opened)
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-opened:
	}
	if err != nil {
		return nil, input.Errorf("%w", err)
	}
	return file, nil
}

// A meteredReader reports how much of a file has been read. report may be nil.
type meteredReader struct {
	source     io.Reader
	read, size int64
	report     func(done float64)
}

func (r *meteredReader) Read(p []byte) (int, error) {
	n, err := r.source.Read(p)
	r.read += int64(n)
	if r.report != nil {
		r.report(min(float64(r.read)/float64(r.size), 1))
	}
	return n, err
}
