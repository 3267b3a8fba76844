package series

import (
	"sync"
	"sync/atomic"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/product"
)

// A Workspace is the threads and the memory of one call, or of one part of it. The inputs are copied into scratch, and the
// Result out of it, so dst may overlap anything. A function gets the free scratch as a [memory.Stack] by value, and so
// gives back what it took when it returns.
//
// After a lack of memory or a request to stop, all products are skipped, and their results are any words.
// So a function whose course depends on them must ask [Workspace.Failed] first.
type Workspace[W kernel.Word] struct {
	Kernels *kernel.Field[W]
	R       uint64
	Team    parallel.Team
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

// A Demand is the memory that a call takes during its work: Count transforms of the given Terms, and further Values.
type Demand struct {
	Count, Terms int
	Values       uint64
}

// ProductsOf returns the demand of two multipliers and a product.
func ProductsOf(terms int) Demand { return Demand{Count: 3, Terms: terms} }

// WorkerWords is the scratch that each thread has beyond the values of a call.
const WorkerWords = 5 << 10

// padding is the words that the alignment of all that is taken from one stack can waste.
const padding = 1 << 8

// WordsOf returns the words of a stack for the given values.
func WordsOf[W kernel.Word](values uint64) uint64 {
	return values*uint64(kernel.Bits[W]())/64 + padding
}

// Begin returns a workspace, and scratch for the given values. First it makes sure of all the memory, with
// that of the demand, and of a place in dst for the given results.
func (f *Field[W]) Begin(c Call, dst []uint64, results int, values uint64, d Demand) (Workspace[W], memory.Stack, error) {
	const fewTerms = 1 << 12 // whose transforms are too small to matter
	w := Workspace[W]{Kernels: f.Kernels, R: f.R}
	if c.Context != nil {
		w.Team = parallel.NewTeam(c.Context, int(min(uint64(c.Threads), max(values, uint64(d.Terms))/cost.SharedPolyTerms)))
	}
	words, later := WordsOf[W](values)+uint64(w.Team.Size())*WorkerWords, WordsOf[W](d.Values)
	if d.Terms > fewTerms {
		later += uint64(d.Count) * product.TransformWords(f.Kernels.Q, d.Terms)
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

// End gives back the memory that Begin took.
func (w *Workspace[W]) End() {
	w.state.buffer.Put()
	*w.state = callState{}
	callStates.Put(w.state)
}

// Check records an error, if it is the first.
func (w *Workspace[W]) Check(err error) {
	if err != nil {
		cause := err // only this copy moves to the heap
		w.state.failure.CompareAndSwap(nil, &cause)
	}
}

// Failed reports whether the call has run out of memory, or is to stop.
func (w *Workspace[W]) Failed() bool { return w.state.failure.Load() != nil || w.Team.Stopped() }

// Err returns the reason why the call has failed, or nil.
func (w *Workspace[W]) Err() error {
	if cause := w.state.failure.Load(); cause != nil {
		return *cause
	}
	if w.Team.Stopped() {
		return w.state.call.Context.Err()
	}
	return nil
}

// Borrow returns further scratch, or nil if the call has failed.
func (w *Workspace[W]) Borrow(words uint64) (*memory.Buffer, memory.Stack) {
	if w.Failed() {
		return nil, nil
	}
	buffer, err := memory.Get(words)
	if w.Check(err); err != nil {
		return nil, nil
	}
	return buffer, buffer.Words
}

// Load returns the residues of x in scratch, with zeros up to n.
func (w *Workspace[W]) Load(s *memory.Stack, x []uint64, n int) []W {
	dst := memory.Take[W](s, n)
	w.each(&elementwise[W]{op: loading, dst: dst[:len(x)], words: x})
	clear(dst[len(x):])
	return dst
}

// Zeros returns n of them in scratch.
func Zeros[W kernel.Word](s *memory.Stack, n int) []W {
	x := memory.Take[W](s, n)
	clear(x)
	return x
}

// dst returns the place that Begin found.
func (w *Workspace[W]) dst() []uint64 { return w.state.dst }

// Result returns x in the place that Begin found, unless the call has failed.
func (w *Workspace[W]) Result(x []W) ([]uint64, error) { return w.ResultIn(w.dst(), x) }

// ResultIn is Result for an x whose length was not known before.
func (w *Workspace[W]) ResultIn(dst []uint64, x []W) ([]uint64, error) {
	err := w.Err()
	if err == nil {
		dst, err = memory.Destination(dst[:0], len(x), 0)
	}
	if err != nil {
		return nil, err
	}
	w.each(&elementwise[W]{op: widening, dst: x, words: dst})
	return dst, nil
}

// Deliver is ResultIn for several results, all or none. One that would overlap an earlier one goes into a new slice.
func (w *Workspace[W]) Deliver(dst [3][]uint64, results [3][]W) ([3][]uint64, error) {
	err := w.Err()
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
