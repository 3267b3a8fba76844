package transform

import (
	"errors"
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// An array is the [DFT] along all the axes of an array.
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
	columns *fft.Stockham[T] // on loose values
	dft     DFT[T]           // on integers, in place
	rows    int              // of a transposition
	width   int              // of the columns
}

// NewArray returns the plan for an array with the given axes, which have so many values
// together. The error wraps [fault.ErrMemory].
func NewArray(axes []Spec, whole Spec) (Plan[uint64], error) {
	var shape []int
	for i := range axes {
		axes[i].Team = whole.Team
		shape = append(shape, axes[i].N)
	}
	axes = slices.DeleteFunc(slices.Clone(axes), func(s Spec) bool { return s.N == 1 })
	var dft DFT[uint64]
	var err error
	if fft.IsSmooth(whole.N) && isFasterPacked[uint64](whole.Q, whole.N, true) {
		var inner *array[uint32]
		inner, err = newArray[uint32](axes, whole)
		dft = widened[uint64](whole, inner)
	} else {
		dft, err = newArray[uint64](axes, whole)
	}
	if err != nil {
		return Plan[uint64]{}, err
	}
	f := kernel.NewField[uint64](whole.Q)
	inverse := reflected[uint64]{dft, shape, newWeights(f, whole.N, f.Inv(uint64(whole.N)), 1)}
	return Plan[uint64]{whole, newCall(dft), newCall[uint64](inverse)}, nil
}

func newArray[T kernel.Word](axes []Spec, whole Spec) (*array[T], error) {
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
	long := axes[i].N >= cost.RowValues || !fft.IsSmooth(axes[i].N)
	switch {
	case outer >= wide && (i < len(axes)-1 || !long):
		return a, errors.Join(err, a.addTransposed(axes[i:], outer, nil))
	case i == len(axes)-1:
		return a, errors.Join(err, a.addAxis(axes[i], outer, 1))
	}
	return a, errors.Join(err, a.addTransposed(axes[i+1:], outer*axes[i].N, &axes[i]))
}

// addAxes adds the moves for the axes that an array begins with.
func (a *array[T]) addAxes(axes []Spec) error {
	for outer := 1; len(axes) > 0; axes = axes[1:] {
		s := axes[0]
		if s.N == 2 && len(axes) > 1 && axes[1].N == 2 {
			outer, axes = 4*outer, axes[1:]
			a.moves = append(a.moves, arrayMove[T]{columns: fft.NewHadamard(a.field), width: a.size / outer})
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
func (a *array[T]) addTransposed(axes []Spec, rows int, before *Spec) error {
	a.moves = append(a.moves, arrayMove[T]{rows: rows})
	err := a.addAxes(axes)
	if err == nil && before != nil {
		err = a.addAxis(*before, a.size/before.N, 1)
	}
	a.moves = append(a.moves, arrayMove[T]{rows: a.size / rows})
	return err
}

func (a *array[T]) addAxis(s Spec, outer, inner int) error {
	switch {
	case !fft.IsSmooth(s.N):
		dft, err := forRoughAxis(s, outer, inner)
		if err != nil {
			return err
		}
		a.moves = append(a.moves, arrayMove[T]{dft: dft.(DFT[T])}) // only a smooth array has 32-bit words
	case inner == 1:
		a.moves = append(a.moves, arrayMove[T]{dft: repeated[T]{smoothDFT[T](s), s.N}})
	default:
		a.moves = append(a.moves, arrayMove[T]{columns: fft.NewStockham(a.field, s.N, s.Root), width: inner})
	}
	return nil
}

func (a *array[T]) ScratchWords() uint64 {
	words := uint64(a.threads * fft.StockhamWords)
	for _, m := range a.moves {
		if m.dft != nil {
			words = max(words, m.dft.ScratchWords())
		}
	}
	return lines[T](a.size) + words
}

func (a *array[T]) Transform(team parallel.Team, dst, src []T, scratch []uint64) {
	s := memory.Stack(scratch)
	// The values are in from, and next in x. At first they may be anywhere.
	from, x, spare, loose := src, dst, memory.Take[T](&s, a.size), false
	for _, m := range a.moves {
		switch {
		case m.columns != nil:
			if !loose {
				fft.Load(team, a.field, x, from)
			}
			x, spare = m.columns.Transform(team, x, spare, m.width, s)
			loose = true
		case m.dft != nil:
			if loose {
				fft.ReduceLazy(team, a.field, x, from)
			}
			m.dft.Transform(team, x, from, s)
			loose = false
		default:
			fft.Transpose(team, a.field, spare, from, m.rows)
			x, spare = spare, x
		}
		from = x
	}
	if loose {
		fft.ReduceLazy(team, a.field, dst, from)
	} else {
		reduce(a.field, dst, from)
	}
}
