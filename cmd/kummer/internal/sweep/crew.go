package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/kummer/kummer/bernoulli"
)

// mostNamed is how many primes a closing error names.
const mostNamed = 20

// A crew runs the primes of a sweep or an audit side by side. It goes on past
// those that do not fit in memory, and stops at the first other error.
type crew struct {
	// ctx ends with the caller's, or at the first error.
	ctx   context.Context
	stop  context.CancelCauseFunc
	pool  *pool
	meter *meter
	tails sync.WaitGroup

	mu       sync.Mutex
	err      error
	tooLarge map[uint32]bool
	// refusal is the error of the largest prime that did not fit.
	refusal error
	largest uint32
}

func newCrew(ctx context.Context, opts bernoulli.Options, progress func(done float64)) *crew {
	c := &crew{pool: newPool(opts), meter: &meter{report: progress}, tooLarge: map[uint32]bool{}}
	c.ctx, c.stop = context.WithCancelCause(ctx)
	return c
}

// launch waits for a share of the machine, and starts the work on p in it.
func (c *crew) launch(inHand *sync.WaitGroup, p uint32, s share, work func(bernoulli.Options) error) error {
	opts := c.pool.acquire(s)
	if err := c.ctx.Err(); err != nil {
		c.pool.release(s, opts)
		return err
	}
	inHand.Go(func() {
		defer c.pool.release(s, opts)
		c.fail(c.passOver(p, work(opts)))
	})
	return nil
}

// after runs tail once the primes in hand have ended. No more may be launched on them.
func (c *crew) after(inHand *sync.WaitGroup, tail func() error) {
	c.tails.Go(func() {
		inHand.Wait()
		c.fail(tail())
	})
}

// passOver notes a prime that does not fit in memory, and returns any other error.
func (c *crew) passOver(p uint32, err error) error {
	if !errors.Is(err, bernoulli.ErrMemory) {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.tooLarge[p] = true
	if p > c.largest {
		c.largest, c.refusal = p, err
	}
	return nil
}

// fail stops the crew if err is not nil, and keeps the first such error.
func (c *crew) fail(err error) {
	if err == nil || errors.Is(err, context.Canceled) {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.err = cmp.Or(c.err, err)
	c.stop(err)
}

// finish waits for the primes in hand, even if the next could not be launched for
// the given error, and returns the error that came first.
func (c *crew) finish(launching error) error {
	c.tails.Wait()
	c.pool.close()
	err := cmp.Or(c.err, c.ctx.Err(), launching)
	c.stop(nil)
	return err
}

// leftOut returns the error that names the primes that did not fit, or nil.
func (c *crew) leftOut() error {
	if len(c.tooLarge) == 0 {
		return nil
	}
	return fmt.Errorf("%w\nleft out for lack of memory: %s\nrun it again with more memory", c.refusal, namePrimes(slices.Sorted(maps.Keys(c.tooLarge))))
}

// namePrimes returns the first primes of a list, and the number of the others.
func namePrimes(primes []uint32) string {
	var names []string
	for _, p := range primes[:min(len(primes), mostNamed)] {
		names = append(names, fmt.Sprint(p))
	}
	text := "p = " + strings.Join(names, ", ")
	if len(primes) > mostNamed {
		text += fmt.Sprintf(" and %d more, up to %d", len(primes)-mostNamed, primes[len(primes)-1])
	}
	return text
}
