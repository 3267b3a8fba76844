package anylength

import (
	"errors"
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
// A smooth axis is transformed down the columns, with vectors along the axes after it. Where
// those are too short for that, the array is transposed first, and back again:
//
//	│ wide axes │ narrow axes │   →   │ narrow axes │ wide axes │
//
// A long last axis goes row by row.
type array[T kernel.Word] struct {
	field   *kernel.Field[T]
	size    int
	threads int
	moves   []arrayMove[T]
}

// An arrayMove has one of its first three fields set.
type arrayMove[T kernel.Word] struct {
	columns *mixedradix.Stockham[T] // on loose values
	dft     transform.DFT[T]        // on integers, in place
	rows    int                     // of a transposition
	width   int                     // of the columns
}

// NewArray returns the plan for an array with the given axes, which have so many values
// together. The error wraps [fault.ErrMemory].
func NewArray(axes []transform.Spec, whole transform.Spec) (transform.Plan[uint64], error) {
	var shape []int
	for i := range axes {
		axes[i].Team = whole.Team
		shape = append(shape, axes[i].N)
	}
	axes = slices.DeleteFunc(slices.Clone(axes), func(s transform.Spec) bool { return s.N == 1 })
	var dft transform.DFT[uint64]
	var err error
	if mixedradix.IsSmooth(whole.N) && transform.IsFasterPacked[uint64](whole.Q, whole.N, true) {
		var inner *array[uint32]
		inner, err = newArray[uint32](axes, whole)
		dft = transform.Widened[uint64](whole, inner)
	} else {
		dft, err = newArray[uint64](axes, whole)
	}
	if err != nil {
		return transform.Plan[uint64]{}, err
	}
	return transform.NewPlan(whole, dft, shape...), nil
}

func newArray[T kernel.Word](axes []transform.Spec, whole transform.Spec) (*array[T], error) {
	backend := kernel.Active()
	if whole.N < cost.VectorArrayValues {
		backend = kernel.Portable
	}
	a := &array[T]{field: kernel.NewFieldOn[T](backend, whole.Q, whole.Q), size: whole.N, threads: whole.Team.Size()}
	wide := min(2*a.field.Lanes(), 16)
	// Axis i is the first that has too little after it, and outer values before it.
	i, outer := 0, 1
	for ; i < len(axes) && a.size/outer/axes[i].N >= wide; i++ {
		outer *= axes[i].N
	}
	err := a.addAxes(axes[:i])
	if i == len(axes) {
		return a, err
	}
	long := axes[i].N >= cost.RowValues || !mixedradix.IsSmooth(axes[i].N)
	switch {
	case outer >= wide && (i < len(axes)-1 || !long):
		return a, errors.Join(err, a.addTransposed(axes[i:], outer, nil))
	case i == len(axes)-1:
		return a, errors.Join(err, a.addAxis(axes[i], outer, 1))
	}
	return a, errors.Join(err, a.addTransposed(axes[i+1:], outer*axes[i].N, &axes[i]))
}

// addAxes adds the moves for the axes that an array begins with.
func (a *array[T]) addAxes(axes []transform.Spec) error {
	for outer := 1; len(axes) > 0; axes = axes[1:] {
		s := axes[0]
		if s.N == 2 && len(axes) > 1 && axes[1].N == 2 {
			outer, axes = 4*outer, axes[1:]
			a.moves = append(a.moves, arrayMove[T]{columns: mixedradix.NewHadamard(a.field), width: a.size / outer})
			continue
		}
		if err := a.addAxis(s, outer, a.size/outer/s.N); err != nil {
			return err
		}
		outer *= s.N
	}
	return nil
}

// addTransposed adds the moves for the last axes, before which there are so many rows.
// If the axis before them is given, it is transformed while it is the last.
func (a *array[T]) addTransposed(axes []transform.Spec, rows int, before *transform.Spec) error {
	a.moves = append(a.moves, arrayMove[T]{rows: rows})
	err := a.addAxes(axes)
	if err == nil && before != nil {
		err = a.addAxis(*before, a.size/before.N, 1)
	}
	a.moves = append(a.moves, arrayMove[T]{rows: a.size / rows})
	return err
}

func (a *array[T]) addAxis(s transform.Spec, outer, inner int) error {
	switch {
	case !mixedradix.IsSmooth(s.N):
		dft, err := forRoughAxis(s, outer, inner)
		if err != nil {
			return err
		}
		a.moves = append(a.moves, arrayMove[T]{dft: dft.(transform.DFT[T])}) // only a smooth array has 32-bit words
	case inner == 1:
		a.moves = append(a.moves, arrayMove[T]{dft: repeated[T]{transform.SmoothDFT[T](s), s.N}})
	default:
		a.moves = append(a.moves, arrayMove[T]{columns: mixedradix.NewStockham(a.field, s.N, s.Root), width: inner})
	}
	return nil
}

func (a *array[T]) ScratchWords() uint64 {
	words := uint64(a.threads * mixedradix.StockhamWords)
	for _, m := range a.moves {
		if m.dft != nil {
			words = max(words, m.dft.ScratchWords())
		}
	}
	return uint64(memory.WordsFor[T](a.size)) + words
}

func (a *array[T]) Transform(team parallel.Team, dst, src []T, scratch []uint64) {
	s := memory.Stack(scratch)
	// The values are in from, and next in x. At first they may be anywhere.
	from, x, spare, loose := src, dst, memory.Take[T](&s, a.size), false
	for _, m := range a.moves {
		switch {
		case m.columns != nil:
			if !loose {
				mixedradix.Load(team, a.field, x, from)
			}
			x, spare = m.columns.Transform(team, x, spare, m.width, s)
			loose = true
		case m.dft != nil:
			if loose {
				mixedradix.ReduceLazy(team, a.field, x, from)
			}
			m.dft.Transform(team, x, from, s)
			loose = false
		default:
			mixedradix.Transpose(team, a.field, spare, from, m.rows)
			x, spare = spare, x
		}
		from = x
	}
	if loose {
		mixedradix.ReduceLazy(team, a.field, dst, from)
	} else {
		transform.Reduce(a.field, dst, from)
	}
}
