package kernel

import "github.com/kummer/kummer/internal/word"

// Rows are runs of residues modulo an odd P < 2³², which go into the rows of a tile modulo Q > P and back.
type Rows struct {
	P *word.Modulus
	// The runs are Width values from each of the Places in Values on.
	Values []uint32
	Places Places
	Width  int
	// Stride is the tile's. Ahead is how far on in each run the next call will be.
	Stride, Ahead int
}

// check returns the tile, cut to its last value.
func (r *Rows) check(tile []uint64) []uint64 {
	_ = r.Values[r.Places.last+r.Width-1]
	return tile[:(len(r.Places.starts)-1)*r.Stride+r.Width]
}

// HasRowKernels reports whether LiftRows and ReduceRows run in vectors, for a width that fills one.
func HasRowKernels(f *Field[uint64]) bool { return f.k.liftRows != nil }

// LiftRows sets a tile to the residues, taken in [−P/2, P/2], from [0, P) to lazy values in [0, 2Q) or ±Q.
// Beyond the width it has zeros.
func LiftRows(f *Field[uint64], tile []uint64, r *Rows) {
	limit, delta := r.P.Q/2, f.Q-r.P.Q
	if r.Width < r.Stride {
		clear(tile[:len(r.Places.starts)*r.Stride])
	}
	tile = r.check(tile)
	if HasRowKernels(f) && r.Width >= f.k.lanes {
		f.k.liftRows(tile, r.Values, r.Places.starts, r.Stride, r.Width, r.Ahead, limit, delta, f.p)
		return
	}
	for i, place := range r.Places.starts {
		row := tile[i*r.Stride:][:r.Width]
		liftGo(row, r.Values[place:], limit, delta, 0)
		f.ToLazy(row, row, 0)
	}
}

// ReduceRows sets the residues to w times a tile, from [0, 4Q) or ±8Q to [0, P). It may overwrite the tile.
// Each product is taken in (−Q/2, Q/2), and must be further than Q/2⁴⁰ from both ends.
func ReduceRows(f *Field[uint64], tile []uint64, r *Rows, w Const) {
	tile = r.check(tile)
	if p := float64(r.P.Q); HasRowKernels(f) && r.Width >= f.k.lanes {
		f.k.reduceRows(tile, r.Values, r.Places.starts, r.Stride, r.Width, r.Ahead, w, p, 1/p, 0.5/p, f.p)
		return
	}
	qModP := r.P.Reduce(f.Q)
	for i, place := range r.Places.starts {
		row := tile[i*r.Stride:][:r.Width]
		f.ScaleAndReduce(row, row, w)
		for t, x := range row {
			r.Values[place+t] = uint32(r.P.Sub(r.P.Reduce(x), qModP&uint64(int64(f.Q/2-x)>>63)))
		}
	}
}
