package bigint

import (
	"context"
	"fmt"
	"math/big"
	"math/bits"

	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/nat"
	"github.com/kummer/kummer/internal/parallel"
)

// Options are the choices in a call. The zero value is one thread.
type Options struct {
	// Threads is the most goroutines inside one call, up to 4096. 0 means 1.
	Threads int
}

// A Calculator has the functions of this package as its methods, with a context and options. It is immutable.
// The functions themselves are the methods of its zero value.
type Calculator struct {
	ctx     context.Context // nil in the zero value
	threads int
}

// With returns a calculator whose calls return ctx.Err() once ctx is done, with their outputs unchanged.
// A step that has gone to math/big first runs to its end. A bad option is an error of every call, and wraps [ErrRange].
func With(ctx context.Context, opts Options) Calculator {
	if ctx == nil {
		ctx = context.Background()
	}
	return Calculator{ctx, opts.Threads}
}

// ready returns the error, if any, that keeps a call from starting.
func (c Calculator) ready() error {
	if c.ctx == nil {
		return nil
	}
	return c.checkOptions()
}

func (c Calculator) checkOptions() error {
	if _, err := parallel.Threads(c.threads); err != nil {
		return err
	}
	return c.ctx.Err()
}

// check returns the error of [Calculator.ready], or that of an operand which is nil.
func (c Calculator) check(x, y *big.Int) error {
	if x == nil || y == nil {
		return errNil
	}
	if c.ctx == nil { // a call would show on one word
		return nil
	}
	return c.checkOptions()
}

var (
	errNil         = fmt.Errorf("an operand that is nil is %w", ErrRange)
	errSameOutputs = fmt.Errorf("one Int for two results is %w", ErrRange)
)

// checkSize returns the error for an operand of over [MaxBits]. Calls on short operands leave it out.
func checkSize(x, y *big.Int) error {
	if n := max(nat.BitLen(x), nat.BitLen(y)); n > MaxBits {
		return tooLong("an operand", float64(n))
	}
	return nil
}

func tooLong(what string, bitLength float64) error {
	return fmt.Errorf("%w: %s has %.12g bits or so, and may have %d", ErrLength, what, bitLength, MaxBits)
}

// orNew returns z, or a new Int if it is nil.
func orNew(z *big.Int) *big.Int {
	if z == nil {
		return new(big.Int)
	}
	return z
}

// run checks the memory for a call, and then calls body.
func (c Calculator) run(n nat.Need, body func(w *nat.Work)) error {
	return nat.Run(c.ctx, c.threads, n, body)
}

// A result is an output of a call, or nil, and the value that it is to have.
type result struct{ z, value *big.Int }

// deliver sets the outputs, all or none.
func deliver(w *nat.Work, results ...result) {
	var rooms [3][]big.Word
	for i, r := range results {
		if r.z != nil {
			if n := nat.BitLen(r.value); n > MaxBits { // by so little that the estimate before the work could not tell
				w.Check(tooLong("the result", float64(n)))
			}
			var err error
			if rooms[i] = r.z.Bits()[:0]; cap(rooms[i]) < nat.Size(r.value) {
				err = memory.Grow(uint64(nat.Size(r.value))*bits.UintSize/8, func() { rooms[i] = make([]big.Word, 0, nat.Size(r.value)) })
			}
			w.Check(err)
		}
	}
	for i, r := range results {
		if r.z != nil {
			r.z.SetBits(rooms[i]).Set(r.value)
		}
	}
}

var one = big.NewInt(1)
