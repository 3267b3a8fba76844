package transform

import (
	"fmt"
	"math"

	"github.com/kummer/kummer/internal/bluestein"
	"github.com/kummer/kummer/internal/convolve"
	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/goodthomas"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/rader"
	"github.com/kummer/kummer/internal/word"
)

// A Method is Rader's or Bluestein's, planned for the rows of a matrix.
type Method struct {
	convolve.Schedule
	build func() convolvedRows
}

type convolvedRows interface {
	goodthomas.RowDFT[uint64]
	Operands(row []uint64) (u, v []uint64)
}

func (b Base) matrix(rows int) (convolve.Matrix, convolve.Resources) {
	return convolve.Matrix{N: b.N, Rows: rows, Modulus: b.Q, WordBits: 64},
		convolve.Resources{Threads: b.Team.Size(), Words: math.MaxUint64, Reused: true}
}

// Bluestein plans Bluestein's method for N ≥ 2. The error is nil.
func Bluestein(b Base, rows int) (Method, error) {
	l := bluestein.Plan(b.matrix(rows))
	return Method{l.Schedule, func() convolvedRows { return bluestein.New(b.Team, l, &b.Field.Ring, b.Root) }}, nil
}

// Rader plans Rader's method for an odd N ≥ 3. The error wraps [fault.ErrLength].
func Rader(b Base, rows int) (Method, error) {
	m, res := b.matrix(rows)
	factors := word.Factor(uint64(b.N))
	l, ok := rader.Plan(m, factors, 0, res)
	if !ok {
		return Method{}, fmt.Errorf("%w: the unit groups of two factors of %d share the prime %d, which is too large for a short axis",
			fault.ErrLength, b.N, rader.SharedPrime(factors))
	}
	return Method{l.Schedule, func() convolvedRows { return rader.New(b.Team, l, &b.Field.Ring, b.Root) }}, nil
}

// Convolved is the [DFT] for such a method, on every row of a matrix with N columns.
type Convolved struct {
	Base
	schedule convolve.Schedule
	rows     convolvedRows
}

// newConvolved builds a method and transforms its V. The error wraps [fault.ErrMemory].
func newConvolved(b Base, m Method) (*Convolved, error) {
	if err := memory.Check(m.KeptWords + m.ScratchWords); err != nil {
		return nil, err
	}
	return &Convolved{b, m.Schedule, m.build()}, nil
}

// ScratchWords is a copy of the matrix and the convolutions.
func (c *Convolved) ScratchWords() uint64 {
	return lines(c.N*c.schedule.Rows) + c.schedule.ScratchWords
}

// permute calls move with each run of indices that order lists, and its place, in every row.
func (c *Convolved) permute(team parallel.Team, size int, order func([]uint64, int), scratch []uint64, move func(row, at int, indices []uint64)) {
	// The convolutions have as much scratch for each thread.
	team.Chunks(c.N, fft.MaxRun, func(worker, from, to int) {
		indices := scratch[worker*fft.MaxRun:][:to-from]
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
	c.rows.Transform(team, x, s)
	c.permute(team, len(x), c.rows.Outputs, s, func(row, at int, indices []uint64) {
		for i, k := range indices {
			dst[row+int(k)] = x[at+i]
		}
	})
}

// Line is a plan of one convolved DFT: packages rader and bluestein.
type Line struct {
	Base
	DFT DFT
}

// NewLine builds the method that plan returns, unless the length is 1.
func NewLine(b Base, plan func(b Base, rows int) (Method, error)) (Line, error) {
	if b.N == 1 {
		return Line{b, Single{b}}, nil
	}
	method, err := plan(b, 1)
	if err != nil {
		return Line{}, err
	}
	dft, err := newConvolved(b, method)
	return Line{b, dft}, err
}

// Operands returns U and V of the largest convolution for src. The error wraps [fault.ErrLength].
func (l *Line) Operands(src []uint64) (u, v []uint64, err error) {
	if err := l.Check("src", src); err != nil {
		return nil, nil, err
	}
	c, ok := l.DFT.(*Convolved)
	if !ok {
		return []uint64{src[0] % l.Q}, []uint64{1}, nil
	}
	x := make([]uint64, c.N)
	c.load(parallel.Team{}, x, src, make([]uint64, fft.MaxRun))
	u, v = c.rows.Operands(x)
	return u, v, nil
}
