package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// abandonAfter is how long an interrupted run has to end by itself.
const abandonAfter = 10 * time.Second

// untilSignal returns a context that Ctrl-C or SIGTERM ends. After that Ctrl-C
// kills, but SIGTERM does not: Slurm sends it to every process of a job, and a
// script that passes it on makes two of one request.
func untilSignal() context.Context {
	signal.Notify(make(chan os.Signal, 1), syscall.SIGTERM) // never stopped, so SIGTERM stays caught
	signals := []os.Signal{syscall.SIGTERM}
	// A shell starts a background job with SIGINT ignored, and asking for it would undo that.
	if !signal.Ignored(os.Interrupt) {
		signals = append(signals, os.Interrupt)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	context.AfterFunc(ctx, stop)
	return ctx
}

// runOrAbandon returns the exit code of work, or exitFailed if work outlasts ctx
// by more than patience, as it does when it hangs on a file. Stored results are
// safe then, as they are after a kill.
func runOrAbandon(ctx context.Context, patience time.Duration, work func() int) int {
	codes := make(chan int, 2)
	go func() { codes <- work() }()
	defer context.AfterFunc(ctx, func() {
		time.Sleep(patience)
		codes <- exitFailed
	})()
	return <-codes
}
