package poly

import (
	"sync"
	"sync/atomic"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/product"
)

// A workspace is the threads and the memory of one call, or of one part of it. The inputs are copied into scratch, and the
// result out of it, so dst may overlap anything. A function gets the free scratch as a [memory.Stack] by value, and so
// gives back what it took when it returns.
//
// After a lack of memory or a request to stop, all products are skipped, and their results are any words.
// So a function whose course depends on them must ask [workspace.failed] first.
type workspace[W kernel.Word] struct {
	kernels *kernel.Field[W]
	R       uint64
	team    parallel.Team
	state   *callState
}

// A callState is what all the parts of a call share.
type callState struct {
	call    Call
	dst     []uint64
	buffer  *memory.Buffer
	failure atomic.Pointer[error]
}

var callStates = sync.Pool{New: func() any { return new(callState) }}

// A demand is the memory that a call takes during its work: count transforms of the given terms, and further values.
type demand struct {
	count, terms int
	values       uint64
}

// productsOf returns the demand of two multipliers and a product.
func productsOf(terms int) demand { return demand{count: 3, terms: terms} }

// padding is the words that the alignment of all that is taken from one stack can waste.
const padding = 1 << 8

func wordsOf[W kernel.Word](values uint64) uint64 {
	return values*uint64(kernel.Bits[W]())/64 + padding
}

// begin returns a workspace, and scratch for the given values. First it makes sure of all the memory, with
// that of the demand, and of a place in dst for the given results.
func (f *field[W]) begin(c Call, dst []uint64, results int, values uint64, d demand) (workspace[W], memory.Stack, error) {
	const fewTerms = 1 << 12 // whose transforms are too small to matter
	w := workspace[W]{kernels: f.kernels, R: f.R}
	if c.Context != nil {
		w.team = parallel.NewTeam(c.Context, int(min(uint64(c.Threads), max(values, uint64(d.terms))/cost.SharedPolyTerms)))
	}
	words, later := wordsOf[W](values)+uint64(w.team.Size())*leafScratch, wordsOf[W](d.values)
	if d.terms > fewTerms {
		later += uint64(d.count) * product.TransformWords(f.kernels.Q, d.terms)
	}
	dst, err := memory.Destination(dst[:0], results, words+later)
	if err != nil {
		return w, nil, err
	}
	buffer, err := memory.Get(words)
	if err != nil {
		return w, nil, err
	}
	w.state = callStates.Get().(*callState)
	w.state.call, w.state.dst, w.state.buffer = c, dst, buffer
	return w, buffer.Words, nil
}

func (w *workspace[W]) end() {
	w.state.buffer.Put()
	*w.state = callState{}
	callStates.Put(w.state)
}

// check records an error, if it is the first.
func (w *workspace[W]) check(err error) {
	if err != nil {
		cause := err // only this copy moves to the heap
		w.state.failure.CompareAndSwap(nil, &cause)
	}
}

func (w *workspace[W]) failed() bool { return w.state.failure.Load() != nil || w.team.Stopped() }

// err returns the reason why the call has failed, or nil.
func (w *workspace[W]) err() error {
	if cause := w.state.failure.Load(); cause != nil {
		return *cause
	}
	if w.team.Stopped() {
		return w.state.call.Context.Err()
	}
	return nil
}

// borrow returns further scratch, or nil if the call has failed.
func (w *workspace[W]) borrow(words uint64) (*memory.Buffer, memory.Stack) {
	if w.failed() {
		return nil, nil
	}
	buffer, err := memory.Get(words)
	if w.check(err); err != nil {
		return nil, nil
	}
	return buffer, buffer.Words
}

// load returns the residues of x in scratch, with zeros up to n.
func (w *workspace[W]) load(s *memory.Stack, x []uint64, n int) []W {
	dst := memory.Take[W](s, n)
	w.each(&elementwise[W]{op: loading, dst: dst[:len(x)], words: x})
	clear(dst[len(x):])
	return dst
}

// zeros returns n of them in scratch.
func zeros[W kernel.Word](s *memory.Stack, n int) []W {
	x := memory.Take[W](s, n)
	clear(x)
	return x
}

// dst returns the place that begin found.
func (w *workspace[W]) dst() []uint64 { return w.state.dst }

// result returns x in the place that begin found, unless the call has failed.
func (w *workspace[W]) result(x []W) ([]uint64, error) { return w.resultIn(w.dst(), x) }

// resultIn is result for an x whose length was not known before.
func (w *workspace[W]) resultIn(dst []uint64, x []W) ([]uint64, error) {
	err := w.err()
	if err == nil {
		dst, err = memory.Destination(dst[:0], len(x), 0)
	}
	if err != nil {
		return nil, err
	}
	w.each(&elementwise[W]{op: widening, dst: x, words: dst})
	return dst, nil
}

// deliver is resultIn for several results, all or none. One that would overlap an earlier one goes into a new slice.
func (w *workspace[W]) deliver(dst [3][]uint64, results [3][]W) ([3][]uint64, error) {
	err := w.err()
	for i := 0; i < len(dst) && err == nil; i++ {
		for _, earlier := range dst[:i] {
			if memory.Overlap(earlier, dst[i][:min(cap(dst[i]), len(results[i]))]) {
				dst[i] = nil
			}
		}
		dst[i], err = memory.Destination(dst[i][:0], len(results[i]), 0)
	}
	if err != nil {
		return [3][]uint64{}, err
	}
	for i, x := range results {
		w.each(&elementwise[W]{op: widening, dst: x, words: dst[i]})
	}
	return dst, nil
}
