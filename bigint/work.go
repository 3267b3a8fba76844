package bigint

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

// A work is the threads and the scratch of one call, or of one part of it.
//
// Its methods take natural numbers, unless they say otherwise, and outputs that lie apart from their inputs.
// They return no errors: a cancellation or a lack of memory unwinds to [Calculator.run], as a panic with a [failure].
//
// Intermediate numbers live in scratch, which is a stack, so they leave no garbage. Package math/big computes in
// the capacity that an Int has. One that is too small moves to the heap, which costs time but changes no result.
type work struct {
	ctx     context.Context
	threads int
	held    []*memory.Buffer
}

type failure struct{ err error }

// A need is the size of a call, in words: of its longest number, and bounds on its results and on its scratch.
type need struct {
	longest          int
	results, scratch uint64
}

// needs returns the need of a call on n words that takes times·n of scratch.
func needs(results, times, n int) need { return need{n, uint64(results), uint64(times) * uint64(n)} }

// run checks the memory for a call, and then calls body.
func (c Calculator) run(n need, body func(w *work)) (err error) {
	// Short buffers are on the heap, where those of each size wait for their next use.
	const mostWaiting = 64 << 20 / 8
	scratch := n.scratch / wordsPer64
	if err := memory.Check(n.results/wordsPer64, scratch+min(2*scratch, mostWaiting)); err != nil {
		return err
	}
	w := &work{ctx: c.ctx, threads: min(max(c.threads, 1), n.longest/limit.perThread+1)}
	if w.ctx == nil {
		w.ctx = context.Background()
	}
	defer func() {
		w.release(0)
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

// check ends the call if there is an error, or if the context is done.
func (w *work) check(err error) {
	if err == nil {
		err = w.ctx.Err()
	}
	if err != nil {
		panic(failure{err})
	}
}

func (w *work) team() parallel.Team { return parallel.NewTeam(w.ctx, w.threads) }

// mark returns the top of the stack of scratch.
func (w *work) mark() int { return len(w.held) }

// release gives back the scratch that was taken after a mark.
func (w *work) release(mark int) {
	for _, buffer := range w.held[mark:] {
		buffer.Put()
	}
	w.held = w.held[:mark]
}

func (w *work) store(n uint64) []uint64 {
	buffer, err := memory.Get(n)
	if err == nil {
		w.held = append(w.held, buffer)
	}
	w.check(err)
	return buffer.Words
}

// words returns n words of scratch with any contents. Their capacity has two more, as math/big asks for room for carries.
func (w *work) words(n int) []big.Word {
	return memory.Cast[big.Word](w.store(uint64(word.CeilDiv(n+2, wordsPer64))))[:n]
}

// temp returns a zero in scratch, with room for n words.
func (w *work) temp(n int) *big.Int { return new(big.Int).SetBits(w.words(n)[:0]) }

// powerOfB returns B^k in scratch.
func (w *work) powerOfB(k int) *big.Int { return w.temp(k+1).Lsh(one, uint(k)*bits.UintSize) }

// mul sets z to x·y, for any signs, and returns it. A nil work leaves that to math/big.
func (w *work) mul(z, x, y *big.Int) *big.Int {
	if w == nil || min(size(x), size(y)) <= cost.SmallIntWords*wordsPer64 || size(x)+size(y) <= cost.SmallProductWords*wordsPer64 {
		return z.Mul(x, y)
	}
	plan := product.NewNaturals(x.Bits(), y.Bits(), w.threads)
	if w.check(nil); !plan.BeatsKaratsuba() {
		return z.Mul(x, y)
	}
	n, negative := size(x)+size(y), x.Sign() != y.Sign()
	words := slices.Grow(z.Bits()[:0], n)[:n]
	_, err := plan.Multiply(w.team(), words)
	w.check(err)
	return signed(z.SetBits(words), negative)
}

// A result is an output of a call, or nil, and the value that it is to have.
type result struct{ z, value *big.Int }

// deliver sets the outputs, all or none.
func (w *work) deliver(results ...result) {
	var rooms [3][]big.Word
	for i, r := range results {
		if r.z != nil {
			if n := bitLen(r.value); n > MaxBits { // by so little that the estimate before the work could not tell
				w.check(tooLong("the result", float64(n)))
			}
			var err error
			if rooms[i] = r.z.Bits()[:0]; cap(rooms[i]) < size(r.value) {
				err = memory.Grow(uint64(size(r.value))*bits.UintSize/8, func() { rooms[i] = make([]big.Word, 0, size(r.value)) })
			}
			w.check(err)
		}
	}
	for i, r := range results {
		if r.z != nil {
			r.z.SetBits(rooms[i]).Set(r.value)
		}
	}
}

// threadsEach returns the threads that [work.each] gives to each of count tasks.
func (w *work) threadsEach(count int) int {
	if count >= w.threads {
		return 1
	}
	return w.threads
}

// each runs count tasks: side by side if there are enough, and else in turn on all the threads. It releases their scratch.
func (w *work) each(count int, task func(w *work, i int)) {
	each := w.threadsEach(count)
	workers := make([]work, w.threads/each)
	for i := range workers {
		workers[i] = work{ctx: w.ctx, threads: each}
	}
	w.team().Limit(len(workers)).For(count, func(worker, i int) {
		defer workers[worker].release(0)
		task(&workers[worker], i)
	})
	w.check(nil)
}

// both runs two tasks, side by side on half of the threads each. Their scratch stays on the stack.
func (w *work) both(first, second func(w *work)) {
	if w.threads == 1 {
		first(w)
		second(w)
		return
	}
	halves := [2]work{{ctx: w.ctx, threads: w.threads / 2}, {ctx: w.ctx, threads: w.threads - w.threads/2}}
	defer func() { w.held = append(append(w.held, halves[0].held...), halves[1].held...) }()
	w.team().For(2, func(_, i int) { [2]func(*work){first, second}[i](&halves[i]) })
	w.check(nil)
}
