package bernoulli

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/planner"
	"github.com/kummer/kummer/internal/smooth"
)

// vertical runs the vertical DFTs, at θ^j₂ for j₂ = 2f+1, and finishes each
// block of results while it is in cache.
func (r *run) vertical(missing []uint32) tally {
	ring, half := r.ring, uint64(r.P/2)
	theta := ring.Pow(r.Gamma, uint64(r.Columns)*uint64(r.Columns))
	columns := smooth.NewColumns(&ring.Ring, r.Rows, r.Columns, ring.Mul(theta, theta), theta)

	f := &finisher{run: r, missing: missing, indices: kernel.NewNarrow(uint32(max(half, 2)))}
	f.fours = kernel.NewPowers(&ring.Ring, 1, ring.Reduce(4), half)
	if f.multipliers = f.fours; r.C != 2 {
		f.multipliers = kernel.NewPowers(&ring.Ring, 1, ring.Mul(r.C, r.C), half)
	}
	tallies := make([]tally, r.Threads)
	team := r.team.Worth(r.VerticalCost / float64(smooth.Passes(r.Rows, r.Columns)))
	columns.Run(team, r.matrix, r.scratch[r.Threads*planner.StageWords:], func(worker int, b smooth.Block[uint32]) {
		f.finish(&tallies[worker], r.buffers(worker), b)
	})
	return merge(&ring.Modulus, tallies)
}

// A finisher turns outputs of the DFT into Bernoulli numbers. It names each by
// k = r/2, modulo (p−1)/2. For the output at (j₁, j₂ = 2f+1),
//
//	k = m·j₁ + (n+1)/2 + n·f.
type finisher struct {
	*run
	missing            []uint32
	indices            *kernel.Narrow         // modulo (p−1)/2, for sums
	fours, multipliers *kernel.Powers[uint32] // 4^k and (c²)^k
}

// laneIndices sets dst to the k of consecutive outputs, from the given one on.
func (f *finisher) laneIndices(dst []uint32, first int) {
	n := f.Columns
	for row, column := first/n, first%n; len(dst) > 0; row, column = row+1, 0 {
		k := dst[:min(len(dst), n-column)]
		f.horizontal.Outputs(k, column)
		if f.Rows > 1 {
			f.ring.Scale(k, k, f.ring.Const(uint64(f.Rows))) // m·j₁ < p
		}
		f.indices.Offset(k, k, (uint64(n/2+1)+uint64(n*row))%uint64(f.P/2))
		dst = dst[len(k):]
	}
}

func (f *finisher) finish(t *tally, buffers buffers, b smooth.Block[uint32]) {
	ring, lanes := f.ring, b.Lanes
	laneK, laneFours, laneMultipliers := buffers[0][:lanes], buffers[1][:lanes], buffers[2][:lanes]
	f.laneIndices(laneK, b.First)
	f.fours.At(laneFours, laneK)
	if f.C != 2 {
		f.multipliers.At(laneMultipliers, laneK)
	}
	// Row a of the block is a·Step further on in k. Short rows go several at a time.
	for row := 0; row < b.Rows; {
		k, fours, multipliers, n := buffers[3], buffers[4], buffers[5], 0
		values := b.Values[row*lanes:]
		for ; row < b.Rows && n+lanes <= planner.Run; row, n = row+1, n+lanes {
			shift := uint64(row * b.Step)
			f.indices.Offset(k[n:n+lanes], laneK, shift)
			ring.Scale(fours[n:n+lanes], laneFours, ring.Const(f.fours.Of(shift)))
			if f.C != 2 {
				ring.Scale(multipliers[n:n+lanes], laneMultipliers, ring.Const(f.multipliers.Of(shift)))
			}
		}
		if f.C == 2 {
			ring.Offset(multipliers[:n], fours, ring.Q-1)
		} else {
			ring.Offset(multipliers[:n], multipliers, ring.Q-1)
		}
		f.divide(values[:n], k[:n], multipliers[:n], buffers[6], buffers[7])
		f.record(t, values[:n], k[:n], fours[:n])
	}
}

// divide turns b = (c^r − 1)/r · B_r into B_r, given k and d = c^r − 1, which it
// overwrites. Where d is 0, B_r is one of those recovered.
func (f *finisher) divide(b, k, d, tree, gaps []uint32) {
	ring := f.ring
	gaps = gaps[:0]
	for i := ring.FirstBelow(d, 1); i < len(d); i += ring.FirstBelow(d[i:], 1) {
		d[i], gaps = 1, append(gaps, uint32(i))
	}
	invertAll(ring, d, tree, ring.Mul(2*ring.R, ring.R))
	ring.Triple(b, b, k, d)
	for _, i := range gaps {
		b[i] = f.missing[k[i]/(f.P/2/uint32(f.Index))]
	}
}

// invertAll sets each x to numerator/x with one inversion, by multiplying the
// two halves of x together. The factors R of the products cancel. The spare
// room is as long as x, and one more for each halving.
func invertAll(ring *kernel.Narrow, x, spare []uint32, numerator uint64) {
	if len(x) == 1 {
		x[0] = uint32(ring.Mul(ring.Inv(uint64(x[0])), numerator))
		return
	}
	pairs := len(x) / 2
	lo, hi, products := x[:pairs], x[len(x)-pairs:], spare[:len(x)-pairs]
	ring.Product(products[:pairs], lo, hi)
	copy(products[pairs:], x[pairs:]) // the odd one out, if any
	invertAll(ring, products, spare[len(products):], numerator)
	copy(x[pairs:], products[pairs:])
	ring.Crosswise(lo, hi, products)
}

// record adds Bernoulli numbers to a tally, given k and 4^k. It overwrites the last.
func (f *finisher) record(t *tally, b, k, fours []uint32) {
	ring := f.ring
	for i := f.scan(b, t.limit()); i < len(b); i += 1 + f.scan(b[i+1:], t.limit()) {
		if k[i] != 0 {
			t.add(Residue{2 * k[i], b[i]})
		}
	}
	if f.all != nil {
		for i, value := range b {
			f.all[k[i]] = value
		}
	}
	terms := fours
	ring.Weigh(terms, fours, b, k)
	t.zeroTerms += ring.CountZeros(terms)
	t.checksum = ring.Add(t.checksum, ring.Mul(ring.Sum(terms), ring.Mul(ring.R, ring.R)))
}
