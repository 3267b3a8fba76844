package anylength

import (
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/mixedradix"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/transform"
)

// An array is the [transform.DFT] along all the axes of an array.
//
// A smooth axis is transformed down the columns, with vectors along the axes after it. Where those are too short
// to fill vectors, the array is transposed first, and back again:
//
//	│ first axes │ last axes │   →   │ last axes │ first axes │
//
// A long last axis goes row by row.
type array[T kernel.Word] struct {
	field         *kernel.Field[T]
	size, threads int
	steps         []arrayStep[T]
	err           error // the first failure in adding a step
}

// An arrayStep has one of its first three fields set.
type arrayStep[T kernel.Word] struct {
	columns *mixedradix.Stockham[T] // on values in [0, 4Q) or ±8Q
	dft     transform.DFT[T]        // on integers, in place
	rows    int                     // of a transposition
	width   int                     // of the columns
}

// NewArray returns the plan for an array with the given axes and all.N values. The error wraps [fault.ErrMemory].
func NewArray(axes []transform.Spec, all transform.Spec) (transform.Plan[uint64], error) {
	var lengths []int
	for i := range axes {
		axes[i].Team = all.Team
		lengths = append(lengths, axes[i].N)
	}
	axes = slices.DeleteFunc(slices.Clone(axes), func(s transform.Spec) bool { return s.N == 1 })
	if mixedradix.IsSmooth(all.N) && transform.IsFasterPacked[uint64](all.Q, all.N, true) {
		return transform.NewPlan(all, transform.NewPacked[uint64](all, newArray[uint32](axes, all)), lengths...), nil
	}
	a := newArray[uint64](axes, all)
	if a.err != nil {
		return transform.Plan[uint64]{}, a.err
	}
	return transform.NewPlan[uint64](all, a, lengths...), nil
}

// newArray can fail only for an axis that is not smooth.
func newArray[T kernel.Word](axes []transform.Spec, all transform.Spec) *array[T] {
	backend := kernel.Active()
	if all.N < cost.VectorArrayValues {
		backend = kernel.Portable
	}
	a := &array[T]{field: kernel.NewFieldOn[T](backend, all.Q, all.Q), size: all.N, threads: all.Team.Size()}
	minWidth := min(2*a.field.Lanes(), 16)
	// Axis i is the first that has too little after it, and outer values before it.
	i, outer := 0, 1
	for ; i < len(axes) && a.size/outer/axes[i].N >= minWidth; i++ {
		outer *= axes[i].N
	}
	a.addAxes(axes[:i])
	switch last := len(axes) - 1; {
	case i > last:
	case outer >= minWidth && (i < last || axes[i].N < cost.RowValues && mixedradix.IsSmooth(axes[i].N)):
		a.addTransposed(axes[i:], outer, nil)
	case i == last: // row by row, which buys 39% on 512 × 512
		a.addAxis(axes[i], outer, 1)
	default:
		a.addTransposed(axes[i+1:], outer*axes[i].N, &axes[i])
	}
	return a
}

// addAxes adds the steps for the axes that an array begins with.
func (a *array[T]) addAxes(axes []transform.Spec) {
	for outer := 1; len(axes) > 0; axes = axes[1:] {
		if s := axes[0]; s.N == 2 && len(axes) > 1 && axes[1].N == 2 { // one pass for both buys 37% on 16 such axes
			outer, axes = 4*outer, axes[1:]
			a.steps = append(a.steps, arrayStep[T]{columns: mixedradix.NewHadamard(a.field), width: a.size / outer})
		} else {
			a.addAxis(s, outer, a.size/outer/s.N)
			outer *= s.N
		}
	}
}

// addTransposed adds the steps for the last axes, which make up each of the given rows.
// If the axis before them is given, it is transformed while it is the last.
func (a *array[T]) addTransposed(axes []transform.Spec, rows int, before *transform.Spec) {
	a.steps = append(a.steps, arrayStep[T]{rows: rows})
	a.addAxes(axes)
	if before != nil {
		a.addAxis(*before, a.size/before.N, 1)
	}
	a.steps = append(a.steps, arrayStep[T]{rows: a.size / rows})
}

func (a *array[T]) addAxis(s transform.Spec, outer, inner int) {
	switch {
	case a.err != nil:
	case !mixedradix.IsSmooth(s.N):
		var dft transform.DFT[uint64]
		if dft, a.err = forMiddleAxis(s, outer, inner); a.err == nil {
			a.steps = append(a.steps, arrayStep[T]{dft: dft.(transform.DFT[T])}) // only a smooth array has 32-bit words
		}
	case inner == 1:
		a.steps = append(a.steps, arrayStep[T]{dft: transform.Repeat(transform.SmoothDFT[T](s), s.N)})
	default:
		a.steps = append(a.steps, arrayStep[T]{columns: mixedradix.NewStockham(a.field, s.N, s.Root), width: inner})
	}
}

func (a *array[T]) ScratchWords() uint64 {
	words := uint64(a.threads * mixedradix.StockhamWords)
	for _, step := range a.steps {
		if step.dft != nil {
			words = max(words, step.dft.ScratchWords())
		}
	}
	return uint64(memory.WordsFor[T](a.size)) + words
}

func (a *array[T]) Transform(team parallel.Team, dst, src []T, scratch []uint64) {
	s := memory.Stack(scratch)
	// The values are in from, and next in x. At first they may be anywhere.
	from, x, spare, lazy := src, dst, memory.Take[T](&s, a.size), false
	for _, step := range a.steps {
		switch {
		case step.columns != nil:
			if !lazy {
				mixedradix.Load(team, a.field, x, from)
			}
			x, spare = step.columns.Transform(team, x, spare, step.width, s)
			lazy = true
		case step.dft != nil:
			if lazy {
				mixedradix.ReduceLazy(team, a.field, x, from)
			}
			step.dft.Transform(team, x, from, s)
			lazy = false
		default:
			mixedradix.Transpose(team, a.field, spare, from, step.rows)
			x, spare = spare, x
		}
		from = x
	}
	if lazy {
		mixedradix.ReduceLazy(team, a.field, dst, from)
	} else {
		transform.Reduce(a.field, dst, from)
	}
}
