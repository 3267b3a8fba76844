package anylength

import (
	"fmt"
	"math"

	"github.com/kummer/kummer/internal/bluestein"
	"github.com/kummer/kummer/internal/cyclic"
	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/goodthomas"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/rader"
	"github.com/kummer/kummer/internal/transform"
	"github.com/kummer/kummer/internal/word"
)

// A Method is Rader's or Bluestein's, planned for the rows of a matrix.
type Method struct {
	cyclic.Schedule
	build func() convolvedRows
}

type convolvedRows interface {
	goodthomas.RowDFT[uint64]
	Keep(team parallel.Team, store memory.Stack, scratch []uint64)
	Operands(row, spare []uint64) (u, v []uint64)
}

func matrixOf(s transform.Spec, rows int) (cyclic.Matrix, cyclic.Resources) {
	return cyclic.Matrix{N: s.N, Rows: rows, Modulus: s.Q, WordBits: 64},
		cyclic.Resources{Threads: s.Team.Size(), Words: math.MaxUint64, Reused: true}
}

// Bluestein plans Bluestein's method for N ≥ 2. The error is nil.
func Bluestein(s transform.Spec, rows int) (Method, error) {
	l := bluestein.Plan(matrixOf(s, rows))
	return Method{l.Schedule, func() convolvedRows { return bluestein.New(l, kernel.NewRing[uint64](s.Q), s.Root) }}, nil
}

// Rader plans Rader's method for an odd N ≥ 3. The error wraps [fault.ErrLength].
func Rader(s transform.Spec, rows int) (Method, error) {
	m, res := matrixOf(s, rows)
	factors := word.Factor(uint64(s.N))
	l, ok := rader.Plan(m, factors, 0, res)
	if !ok {
		return Method{}, fmt.Errorf("%w: the unit groups of two factors of %d share the prime %d, which is too large for a short axis",
			fault.ErrLength, s.N, rader.SharedPrime(factors))
	}
	return Method{l.Schedule, func() convolvedRows { return rader.New(l, kernel.NewRing[uint64](s.Q), s.Root) }}, nil
}

// convolved is the [transform.DFT] by a [Method], on every row of a matrix with N columns.
type convolved struct {
	scratchWords
	field    *kernel.Field[uint64]
	schedule cyclic.Schedule
	rows     convolvedRows
}

// newConvolved builds a method and transforms its V. The error wraps [fault.ErrMemory].
func newConvolved(s transform.Spec, m Method) (*convolved, error) {
	store, err := memory.Destination([]uint64(nil), int(m.KeptWords), m.ScratchWords)
	if err != nil {
		return nil, err
	}
	scratch, err := memory.Get(m.ScratchWords)
	if err != nil {
		return nil, err
	}
	defer scratch.Put()
	rows := m.build()
	rows.Keep(s.Team, store, scratch.Words)
	return &convolved{withCopy(m.N*m.Rows, m.ScratchWords), kernel.NewField[uint64](s.Q), m.Schedule, rows}, nil
}

// permuting is the tasks that move each row from natural order to the order of the inputs of the method,
// or from the order of its outputs back. A task is a run of places in every row.
type permuting struct {
	*convolved
	x, natural, scratch []uint64
	outputs             bool
}

func (p permuting) Do(worker, task int) {
	n, from := p.schedule.N, task*fft.MaxRun
	// The convolutions have as much scratch for each thread.
	indices := p.scratch[worker*fft.MaxRun:][:min(fft.MaxRun, n-from)]
	if p.outputs {
		p.rows.Outputs(indices, from)
	} else {
		p.rows.Inputs(indices, from)
	}
	for row := 0; row < len(p.x); row += n {
		run, natural := p.x[row+from:][:len(indices)], p.natural[row:][:n]
		if p.outputs {
			for i, k := range indices {
				natural[k] = run[i]
			}
			continue
		}
		for i, k := range indices {
			run[i] = natural[k]
		}
		transform.Reduce(p.field, run, run)
	}
}

func (c *convolved) permute(team parallel.Team, x, natural, scratch []uint64, outputs bool) {
	parallel.Each(team, word.CeilDiv(c.schedule.N, fft.MaxRun), permuting{c, x, natural, scratch, outputs})
}

func (c *convolved) Transform(team parallel.Team, dst, src, scratch []uint64) {
	s := memory.Stack(scratch)
	x := memory.Take[uint64](&s, len(src))
	c.permute(team, x, src, s, false)
	c.rows.Transform(team, x, s)
	c.permute(team, x, dst, s, true)
}

// A Line is a plan of one convolved DFT: packages rader and bluestein.
type Line struct {
	transform.Plan[uint64]
	dft transform.DFT[uint64] // a *convolved, or nil for the length 1
}

// NewLine builds the method that plan returns, unless the length is 1.
func NewLine(s transform.Spec, plan func(s transform.Spec, rows int) (Method, error)) (Line, error) {
	if s.N == 1 {
		p, err := transform.NewSmooth64(s)
		return Line{Plan: p.Plan}, err
	}
	method, err := plan(s, 1)
	if err != nil {
		return Line{}, err
	}
	dft, err := newConvolved(s, method)
	if err != nil {
		return Line{}, err
	}
	return Line{transform.NewPlan[uint64](s, dft, s.N), dft}, nil
}

// Operands returns U and V of the largest convolution for src, which is one transform of a batch. The error wraps [fault.ErrLength] or [fault.ErrMemory].
func (l *Line) Operands(src []uint64) (u, v []uint64, err error) {
	one := l.One()
	if err := one.Check("src", len(src)); err != nil {
		return nil, nil, err
	}
	if l.dft == nil {
		return []uint64{src[0] % l.Q}, []uint64{1}, nil
	}
	both, err := memory.New[uint64](2 * l.N)
	if err != nil {
		return nil, nil, err
	}
	natural, permuted := both[:l.N:l.N], both[l.N:]
	transform.Twist(l.Spec, natural, src)
	dft := l.dft.(*convolved)
	dft.permute(parallel.Team{}, permuted, natural, make([]uint64, fft.MaxRun), false)
	u, v = dft.rows.Operands(permuted, natural)
	return u, v, nil
}
