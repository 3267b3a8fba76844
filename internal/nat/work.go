package nat

import (
	"context"
	"math/big"
	"math/bits"
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/product"
	"github.com/kummer/kummer/internal/word"
)

// A Work is the threads and the scratch of one call, or of one part of it.
//
// Its methods take natural numbers, unless they say otherwise, and outputs that lie apart from their inputs.
// They return no errors: a cancellation or a lack of memory unwinds to [Run], as a panic with a [failure].
//
// Intermediate numbers live in scratch, which is a stack, so they leave no garbage. Package math/big computes in
// the capacity that an Int has. One that is too small moves to the heap, which costs time but changes no result.
type Work struct {
	ctx     context.Context
	threads int
	held    []*memory.Buffer
}

type failure struct{ err error }

// A Need is the size of a call, in words: of its longest number, and bounds on its results and on its scratch.
type Need struct {
	Longest          int
	Results, Scratch uint64
}

// Needs returns the need of a call on n words that takes times·n of scratch.
func Needs(results, times, n int) Need { return Need{n, uint64(results), uint64(times) * uint64(n)} }

// Check is [memory.Check].
func (n Need) Check() error {
	// Short buffers are on the heap, where those of each size wait for their next use.
	const mostWaiting = 64 << 20 / 8
	scratch := n.Scratch / WordsPer64
	return memory.Check(n.Results/WordsPer64, scratch+min(2*scratch, mostWaiting))
}

// Run checks the memory for a call, and then calls body. ctx may be nil, and threads 0.
func Run(ctx context.Context, threads int, n Need, body func(w *Work)) (err error) {
	if err := n.Check(); err != nil {
		return err
	}
	w := &Work{ctx: ctx, threads: min(max(threads, 1), n.Longest/Limit.PerThread+1)}
	if w.ctx == nil {
		w.ctx = context.Background()
	}
	defer func() {
		w.Release(0)
		switch cause := recover().(type) {
		case nil:
		case failure:
			err = cause.err
		default:
			panic(cause)
		}
	}()
	body(w)
	return nil
}

// Check ends the call if there is an error, or if the context is done.
func (w *Work) Check(err error) {
	if err == nil {
		err = w.ctx.Err()
	}
	if err != nil {
		panic(failure{err})
	}
}

func (w *Work) team() parallel.Team { return parallel.NewTeam(w.ctx, w.threads) }

// Threads returns the threads of the work.
func (w *Work) Threads() int { return w.threads }

// Mark returns the top of the stack of scratch.
func (w *Work) Mark() int { return len(w.held) }

// Release gives back the scratch that was taken after a mark.
func (w *Work) Release(mark int) {
	for _, buffer := range w.held[mark:] {
		buffer.Put()
	}
	w.held = w.held[:mark]
}

// Store returns n words of scratch with any contents, on a cache line.
func (w *Work) Store(n uint64) []uint64 {
	buffer, err := memory.Get(n)
	if err == nil {
		w.held = append(w.held, buffer)
	}
	w.Check(err)
	return buffer.Words
}

// Words returns n words of scratch with any contents. Their capacity has two more, as math/big asks for room for carries.
func (w *Work) Words(n int) []big.Word {
	return memory.Cast[big.Word](w.Store(uint64(word.CeilDiv(n+2, WordsPer64))))[:n]
}

// Temp returns a zero in scratch, with room for n words.
func (w *Work) Temp(n int) *big.Int { return new(big.Int).SetBits(w.Words(n)[:0]) }

// PowerOfB returns B^k in scratch.
func (w *Work) PowerOfB(k int) *big.Int { return w.Temp(k+1).Lsh(one, uint(k)*bits.UintSize) }

// Mul sets z to x·y, for any signs, and returns it. A nil Work leaves that to math/big.
func (w *Work) Mul(z, x, y *big.Int) *big.Int {
	if w == nil || min(Size(x), Size(y)) <= cost.SmallIntWords*WordsPer64 || Size(x)+Size(y) <= cost.SmallProductWords*WordsPer64 {
		return z.Mul(x, y)
	}
	plan := product.NewNaturals(x.Bits(), y.Bits(), w.threads)
	if w.Check(nil); !plan.BeatsKaratsuba() {
		return z.Mul(x, y)
	}
	n, negative := Size(x)+Size(y), x.Sign() != y.Sign()
	words := slices.Grow(z.Bits()[:0], n)[:n]
	_, err := plan.Multiply(w.team(), words)
	w.Check(err)
	return Signed(z.SetBits(words), negative)
}

// ThreadsEach returns the threads that [Work.Each] gives to each of count tasks.
func (w *Work) ThreadsEach(count int) int {
	if count >= w.threads {
		return 1
	}
	return w.threads
}

// Each runs count tasks: side by side if there are enough, and else in turn on all the threads. It releases their scratch.
func (w *Work) Each(count int, task func(w *Work, i int)) {
	each := w.ThreadsEach(count)
	workers := make([]Work, w.threads/each)
	for i := range workers {
		workers[i] = Work{ctx: w.ctx, threads: each}
	}
	w.team().Limit(len(workers)).For(count, func(worker, i int) {
		defer workers[worker].Release(0)
		task(&workers[worker], i)
	})
	w.Check(nil)
}

// Both runs two tasks, side by side on half of the threads each. Their scratch stays on the stack.
func (w *Work) Both(first, second func(w *Work)) {
	if w.threads == 1 {
		first(w)
		second(w)
		return
	}
	halves := [2]Work{{ctx: w.ctx, threads: w.threads / 2}, {ctx: w.ctx, threads: w.threads - w.threads/2}}
	defer func() { w.held = append(append(w.held, halves[0].held...), halves[1].held...) }()
	w.team().For(2, func(_, i int) { [2]func(*Work){first, second}[i](&halves[i]) })
	w.Check(nil)
}
