package goodthomas

import (
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/transform"
	"github.com/kummer/kummer/modarith"
)

// mixedMost is the largest prime that is cheaper as a radix than as a convolution.
const mixedMost = 61

// parts returns the power of two in n, and the part that needs a convolution.
func parts(n int) (twos, rough int) {
	rough = 1
	for _, f := range modarith.Factor(uint64(n)) {
		if f.Prime > mixedMost {
			rough *= int(f.Value())
		}
	}
	return n & -n, rough
}

// rowKernel returns the kernel for every row of a count × N matrix.
func rowKernel(b transform.Base, count int) (transform.Kernel, error) {
	const twosFrom = 1024 // where their speed pays for the permutations
	twos, rough := parts(b.N)
	var one transform.Kernel
	var err error
	switch {
	case b.N == 1:
		return transform.Single{Base: b}, nil
	case rough == b.N:
		layout := b.PlanBluestein(count)
		if rader, err := b.PlanRader(count); err == nil && rader.Cost < layout.Cost {
			layout = rader
		}
		return transform.NewConvolved(b, layout)
	case twos == b.N:
		one = transform.NewTwos(b)
	case rough > 1:
		one, err = newCoprime(b, rough)
	case twos >= twosFrom:
		one, err = newCoprime(b, twos)
	default:
		one = transform.NewMixed(b, 1)
	}
	return repeated{one, b.N}, err
}

// repeated runs a kernel on each part of its input in turn.
type repeated struct {
	transform.Kernel
	size int
}

func (r repeated) Transform(team parallel.Team, dst, src, scratch []uint64) {
	for at := 0; at < len(dst); at += r.size {
		r.Kernel.Transform(team, dst[at:at+r.size], src[at:at+r.size], scratch)
	}
}

// coprime is the Good–Thomas kernel: mixed radix down the columns of a matrix,
// and whatever suits its rows.
type coprime struct {
	Map
	down, along transform.Kernel
}

func newCoprime(b transform.Base, width int) (*coprime, error) {
	height := b.N / width
	m, err := NewMap(height, width)
	if err != nil {
		return nil, err
	}
	along, err := rowKernel(b.Part(width, uint64(height)), height)
	return &coprime{m, transform.NewMixed(b.Part(height, uint64(width)), width), along}, err
}

func (c *coprime) ScratchWords() uint64 {
	return transform.Lines(int(c.n.Q)) + max(c.along.ScratchWords(), c.down.ScratchWords())
}

func (c *coprime) Transform(team parallel.Team, dst, src, scratch []uint64) {
	s := memory.Stack(scratch)
	x, width := memory.Take[uint64](&s, len(src)), c.Columns()
	team.Chunks(len(x), transform.Run, func(_, from, to int) {
		for from < to {
			i, end := uint64(c.Input(from/width, from%width)), min(from-from%width+width, to)
			for ; from < end; from, i = from+1, c.n.Add(i, uint64(c.Rows())) {
				x[from] = src[i]
			}
		}
	})
	c.along.Transform(team, x, x, s)
	c.down.Transform(team, x, x, s)
	team.Chunks(len(dst), transform.Run, func(_, from, to int) {
		row, column := from%c.Rows(), from%width
		for j := from; j < to; j++ {
			dst[j] = x[row*width+column]
			if row++; row == c.Rows() {
				row = 0
			}
			if column++; column == width {
				column = 0
			}
		}
	})
}
