package cyclic

import (
	"github.com/kummer/kummer/internal/cache"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/mixedradix"
	"github.com/kummer/kummer/internal/word"
)

// orders say which plane is in which row of a tile. The DFT along the short axes and its inverse each shuffle them.
type orders struct {
	// The planes of U before the DFT, and of the result after the inverse; and their places in a row.
	inputs, results []int
	inU, inResult   kernel.Places
	// The polynomials that the inverse takes, and their places when they are unpadded.
	inverted   []int
	inUnpadded kernel.Places
}

func newOrders(l *Layout, dft *mixedradix.Axes) orders {
	o := orders{inputs: dft.Inputs, results: make([]int, len(dft.Inputs)), inverted: make([]int, len(dft.Inputs))}
	for i, row := range dft.Outputs {
		o.results[i], o.inverted[row] = dft.Inputs[row], i
	}
	o.inU, o.inResult = kernel.NewPlaces(o.inputs, l.Step), kernel.NewPlaces(o.results, l.Step)
	o.inUnpadded = kernel.NewPlaces(o.inverted, l.unpaddedStep())
	return o
}

type axesKey struct {
	q       uint64
	set     kernel.Set
	lengths [9]int // room for a short axis for each odd prime of a length below 2³¹
	inverse bool
}

var (
	knownAxes  cache.Cache[axesKey, *mixedradix.Axes]
	generators cache.Cache[uint64, uint64]
)

// shortAxes returns the DFT along some short axes, or its inverse but for the number of their points.
func shortAxes(f *kernel.Field[uint64], lengths []int, inverse bool) *mixedradix.Axes {
	const cachedAxes = 256
	key := axesKey{q: f.Q, set: f.Kernels(), inverse: inverse}
	copy(key.lengths[:], lengths)
	return knownAxes.Get(key, f.Q+uint64(key.lengths[0]+7*key.lengths[1]), cachedAxes, func() *mixedradix.Axes {
		generator := generators.Get(f.Q, f.Q, cachedAxes, func() uint64 { return word.PrimitiveRoot(f.Q) })
		if inverse {
			generator = f.Inv(generator)
		}
		return mixedradix.NewAxes(f, lengths, func(order int) uint64 { return f.Pow(generator, (f.Q-1)/uint64(order)) })
	})
}
