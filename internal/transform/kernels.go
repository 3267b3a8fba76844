package transform

import (
	"fmt"
	"math"

	"github.com/kummer/kummer/internal/cyclic"
	"github.com/kummer/kummer/internal/dft"
	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/smooth"
	"github.com/kummer/kummer/modarith"
)

// Single is the [Kernel] of length 1.
type Single struct{ Base }

// ScratchWords is 0.
func (Single) ScratchWords() uint64 { return 0 }

// Transform reduces the one value.
func (s Single) Transform(_ parallel.Team, dst, src, _ []uint64) { s.Reduce(dst, src) }

// Mixed is the mixed-radix [Kernel], on every column of a matrix with N rows.
type Mixed struct {
	Base
	width   int
	columns *smooth.Columns[uint64]
}

// NewMixed returns the kernel for N ≥ 2 with no prime factor above [smooth.MaxRadix].
func NewMixed(b Base, width int) *Mixed {
	return &Mixed{b, width, smooth.NewColumns(&b.Field.Ring, b.N, width, b.Root, 1)}
}

// ScratchWords is a copy of the matrix and the tiles.
func (m *Mixed) ScratchWords() uint64 {
	return Lines(m.N*m.width) + uint64(m.Team.Size()*smooth.ScratchWords[uint64](m.N*m.width))
}

// Transform transforms the columns.
func (m *Mixed) Transform(team parallel.Team, dst, src, scratch []uint64) {
	s := memory.Stack(scratch)
	x := memory.Take[uint64](&s, len(src))
	m.Reduce(x, src)
	m.columns.Transform(team, dst, x, s)
}

// Convolved is the [Kernel] for Rader's or Bluestein's method, on every row of
// a matrix with N columns.
type Convolved struct {
	Base
	layout dft.Layout
	rows   dft.Transform[uint64]
}

func (b *Base) spec(rows int) (dft.Spec, cyclic.Resources) {
	return dft.Spec{N: b.N, Rows: rows, Modulus: b.Q},
		cyclic.Resources{Threads: b.Team.Size(), Words: math.MaxUint64, Reused: true}
}

// PlanBluestein plans Bluestein's method for N ≥ 2.
func (b *Base) PlanBluestein(rows int) dft.Layout { return dft.PlanBluestein(b.spec(rows)) }

// PlanRader plans Rader's method for an odd N ≥ 3. The error wraps [fault.ErrLength].
func (b *Base) PlanRader(rows int) (dft.Layout, error) {
	spec, res := b.spec(rows)
	factors := modarith.Factor(uint64(b.N))
	layout, ok := dft.PlanRader(spec, factors, res)
	if !ok {
		return layout, fmt.Errorf("%w: the unit groups of two factors of %d share the prime %d, which is too large for a short axis",
			fault.ErrLength, b.N, dft.SharedPrime(factors))
	}
	return layout, nil
}

// NewConvolved builds a layout and transforms its V. The error wraps [fault.ErrMemory].
func NewConvolved(b Base, l dft.Layout) (*Convolved, error) {
	if err := memory.Check(l.KeptWords + l.ScratchWords); err != nil {
		return nil, err
	}
	return &Convolved{b, l, dft.New(b.Team, l, &b.Field.Ring, b.Root)}, nil
}

// ScratchWords is a copy of the matrix and the convolutions.
func (c *Convolved) ScratchWords() uint64 { return Lines(c.N*c.layout.Rows) + c.layout.ScratchWords }

// permute calls move with each run of indices that order lists, and its place, in every row.
func (c *Convolved) permute(team parallel.Team, size int, order func([]uint64, int), scratch []uint64, move func(row, at int, indices []uint64)) {
	const run = 1024 // the convolutions have as much scratch for each thread
	team.Chunks(c.N, run, func(worker, from, to int) {
		indices := scratch[worker*run:][:to-from]
		order(indices, from)
		for row := 0; row < size; row += c.N {
			move(row, row+from, indices)
		}
	})
}

// load sets x to src in the order of the method, reduced.
func (c *Convolved) load(team parallel.Team, x, src, scratch []uint64) {
	c.permute(team, len(x), c.rows.Inputs, scratch, func(row, at int, indices []uint64) {
		run := x[at:][:len(indices)]
		for i, k := range indices {
			run[i] = src[row+int(k)]
		}
		c.Reduce(run, run)
	})
}

// Transform transforms the rows.
func (c *Convolved) Transform(team parallel.Team, dst, src, scratch []uint64) {
	s := memory.Stack(scratch)
	x := memory.Take[uint64](&s, len(src))
	c.load(team, x, src, s)
	c.rows.Run(team, x, s)
	c.permute(team, len(x), c.rows.Outputs, s, func(row, at int, indices []uint64) {
		for i, k := range indices {
			dst[row+int(k)] = x[at+i]
		}
	})
}

// Operands returns U and V of the largest convolution for one row.
func (c *Convolved) Operands(src []uint64) (u, v []uint64) {
	x := make([]uint64, c.N)
	c.load(parallel.Team{}, x, src, make([]uint64, Run))
	return c.rows.Operands(x)
}

// Line is a plan of one convolved DFT: packages rader and bluestein.
type Line struct {
	Base
	Kernel Kernel
}

// NewLine builds the layout that plan returns, unless the length is 1.
func NewLine(b Base, plan func() (dft.Layout, error)) (Line, error) {
	if b.N == 1 {
		return Line{b, Single{b}}, nil
	}
	layout, err := plan()
	if err != nil {
		return Line{}, err
	}
	kernel, err := NewConvolved(b, layout)
	return Line{b, kernel}, err
}

// Operands is [Convolved.Operands] with a check of src.
func (l *Line) Operands(src []uint64) (u, v []uint64, err error) {
	if err := l.Check("src", src); err != nil {
		return nil, nil, err
	}
	if c, ok := l.Kernel.(*Convolved); ok {
		u, v = c.Operands(src)
		return u, v, nil
	}
	return []uint64{src[0] % l.Q}, []uint64{1}, nil
}
