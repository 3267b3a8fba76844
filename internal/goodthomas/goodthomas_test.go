package goodthomas

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/mixedradix"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/word"
)

// backwards is a row DFT from the definition, which keeps its inputs and outputs in reverse order.
type backwards struct {
	n       int
	root, q uint64
}

func (b backwards) Inputs(dst []uint64, at int) {
	for i := range dst {
		dst[i] = uint64(b.n - 1 - at - i)
	}
}

func (b backwards) Outputs(dst []uint64, at int) { b.Inputs(dst, at) }

func (b backwards) Transform(_ parallel.Team, x, _ []uint64) {
	for row := range slices.Chunk(x, b.n) {
		slices.Reverse(row)
		copy(row, reference.DFT(row, b.root, b.q))
		slices.Reverse(row)
	}
}

var shapes = [][2]int{{1, 1}, {1, 7}, {8, 1}, {5, 13}, {12, 35}, {600, 7}, {256, 3}}

func newDFT(m Map, order uint64) (d *DFT[uint64], root, q uint64) {
	q = word.PrimeBelow(1<<50, 2*order)
	root = word.RootOfUnity(order, q)
	ring := kernel.NewRing[uint64](q)
	omega, theta := m.Roots(&ring.Modulus, root)
	return New(ring, m, backwards{m.Columns, omega, q}, theta), root, q
}

func TestNaturalOrderAgainstTheDefinition(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for _, shape := range shapes {
			m := Map{Rows: shape[0], Columns: shape[1]}
			d, root, q := newDFT(m, uint64(m.Len()))
			src, x, dst := reference.Random(1, m.Len(), q), make([]uint64, m.Len()), make([]uint64, m.Len())
			team := parallel.NewTeam(t.Context(), 2)
			scratch := make([]uint64, 2*(IndexWords+mixedradix.ColumnScratchWords[uint64](m.Len())))
			d.Gather(team, x, src, scratch)
			d.Horizontal(team, x, nil)
			d.VerticalTo(team, dst, x, scratch)
			for j := 0; j < len(dst); j += 1 + len(dst)/50 {
				require.Equal(t, reference.Eval(src, reference.Pow(root, uint64(j), q), q), dst[j], "value %d of %+v", j, m)
			}
		}
	})
}

// With a_(i+h) = −a_i, half the sum at an odd j is the sum over the first h inputs.
func TestOddOutputsAgainstTheDefinition(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for _, shape := range shapes {
			m := Map{Rows: shape[0], Columns: shape[1], Odd: true}
			h := m.Len()
			d, root, q := newDFT(m, 2*uint64(h))
			src, x, dst := reference.Random(1, h, q), make([]uint64, h), make([]uint64, h)
			columns := make([]uint64, m.Columns)
			d.horizontal.Inputs(columns, 0)
			perColumn, perRow := m.InputSteps()
			for at := range x {
				i := int(perColumn*columns[at%m.Columns]+perRow*uint64(at/m.Columns)) % (2 * h)
				x[at] = src[i%h]
				if i >= h {
					x[at] = reference.Sub(0, x[at], q)
				}
			}
			d.Horizontal(parallel.Team{}, x, nil)
			d.VerticalTo(parallel.Team{}, dst, x, make([]uint64, IndexWords+mixedradix.ColumnScratchWords[uint64](h)))
			for k := 0; k < h; k += 1 + h/50 {
				require.Equal(t, reference.Eval(src, reference.Pow(root, uint64(2*k+1), q), q), dst[k], "value %d of %+v", k, m)
			}
		}
	})
}
