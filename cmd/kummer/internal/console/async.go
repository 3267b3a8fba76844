package console

import (
	"bytes"
	"context"
	"io"
	"os"
	"runtime"
	"sync"
	"time"
)

const (
	// stallAfter is how long a write is waited for before the work goes on without it.
	stallAfter = 100 * time.Millisecond
	// maxBacklog is the most bytes that are held for a stream that takes none.
	maxBacklog = 8 << 20
	// lastChance is how long an interrupted run waits for a stream to take the rest.
	lastChance = time.Second
)

// An asyncWriter writes to a stream that may stall, as a terminal does after Ctrl-S
// and a pipe does when it is full. A write to such a stream cannot be
// interrupted, so it is made by a goroutine that nobody has to wait for.
type asyncWriter struct {
	stream io.Writer
	// interrupted ends the wait for a stalled stream.
	interrupted <-chan struct{}

	mu sync.Mutex
	// backlog has the texts that are not yet being written, in order.
	backlog [][]byte
	// held counts the bytes that the stream has not yet taken.
	held int
	// emptied is closed when the stream has taken everything, and is nil from then on.
	emptied chan struct{}
	err     error
}

// Write returns the first error of the stream so far. It waits for a stalled
// stream only if maxBacklog bytes are held already, and then fails with
// [context.Canceled] if the run is interrupted.
func (o *asyncWriter) Write(text []byte) (int, error) {
	if emptied := o.awaited(maxBacklog); emptied != nil {
		select {
		case <-emptied:
		case <-o.interrupted:
			return 0, context.Canceled
		}
	}
	if emptied, first := o.enqueue(text); first {
		// Waiting keeps this text ahead of what is written to another stream next.
		select {
		case <-emptied:
		case <-time.After(stallAfter):
		}
	}
	return len(text), o.failure()
}

// drain waits until the stream has taken everything, or the run is interrupted.
func (o *asyncWriter) drain() error {
	emptied := o.awaited(0)
	if emptied == nil {
		return o.failure()
	}
	select {
	case <-emptied:
		return o.failure()
	case <-o.interrupted:
	}
	select {
	case <-emptied:
		return o.failure()
	case <-time.After(lastChance):
		return context.Canceled
	}
}

// busy reports whether the stream has yet to take something.
func (o *asyncWriter) busy() bool { return o.awaited(0) != nil }

// awaited returns the channel to wait on, or nil if fewer than minHeld bytes are held.
func (o *asyncWriter) awaited(minHeld int) <-chan struct{} {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.held < minHeld {
		return nil
	}
	return o.emptied
}

// enqueue adds a text to the backlog, and reports whether nothing is ahead of it.
func (o *asyncWriter) enqueue(text []byte) (emptied <-chan struct{}, first bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.backlog = append(o.backlog, bytes.Clone(text))
	o.held += len(text)
	first = o.emptied == nil
	if first {
		o.emptied = make(chan struct{})
		go o.deliver()
	}
	return o.emptied, first
}

// deliver writes the backlog until it is empty, and holds no lock during a write.
func (o *asyncWriter) deliver() {
	o.mu.Lock()
	defer o.mu.Unlock()
	for len(o.backlog) > 0 {
		text := o.backlog[0]
		o.backlog[0] = nil
		o.backlog = o.backlog[1:]
		o.mu.Unlock()
		_, err := o.stream.Write(text)
		o.mu.Lock()
		o.held -= len(text)
		if o.err == nil {
			o.err = err
		}
		if err != nil {
			o.backlog, o.held = nil, 0 // what follows a lost text must not pass for the whole
		}
	}
	close(o.emptied)
	o.emptied = nil
}

func (o *asyncWriter) failure() error {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.err
}

// sameDestination reports whether two streams end in one terminal, pipe or file.
func sameDestination(a, b io.Writer) bool {
	fileA, okA := a.(*os.File)
	fileB, okB := b.(*os.File)
	if !okA || !okB {
		return a == b
	}
	infoA, errA := fileA.Stat()
	infoB, errB := fileB.Stat()
	// Windows gives all pipes and consoles one identity.
	return runtime.GOOS != "windows" && errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
