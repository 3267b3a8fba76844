package bernoulli

import (
	"github.com/kummer/kummer/internal/goodthomas"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/mixedradix"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/planner"
	"github.com/kummer/kummer/internal/word"
)

// A finisher turns outputs of the DFT into Bernoulli numbers, and tallies them. It
// names each by k = r/2 modulo (p−1)/2, which is one more than the number of its output.
type finisher struct {
	*computation
	// team reports the progress of the vertical stage.
	team      parallel.Team
	dft       *goodthomas.DFT[uint32]
	recovered []uint32
	// offset is k less the number of its output.
	offset int
	// weights and multipliers give 2^r = 4^k, or the weight of the checksum of a character, and c^r = (c²)^k.
	weights, multipliers powers
	tallies              []tally // one for each worker
}

// powers are the powers of one base: for any k, and for the k of consecutive outputs.
type powers struct {
	*kernel.Powers[uint32]
	ofOutputs goodthomas.Powers[uint32]
}

func (f *finisher) newPowers(base uint64) powers {
	table := kernel.NewPowers(&f.ring.Ring, 1, base, uint64(f.Len()))
	return powers{table, f.dft.OutputPowers(table, f.offset)}
}

func (job *computation) newFinisher(dft *goodthomas.DFT[uint32], recovered []uint32) *finisher {
	ring := job.ring
	f := &finisher{computation: job, dft: dft, recovered: recovered, tallies: make([]tally, job.Threads)}
	f.team = job.team.Worth(job.VerticalNanos / float64(mixedradix.ColumnPasses(job.Rows, job.Columns)))
	weight := ring.Reduce(2)
	if job.twist != nil {
		weight = job.twist.weight()
	}
	if !job.OddCharacter {
		f.offset = 1
	}
	f.weights = f.newPowers(ring.Mul(weight, weight))
	if job.C > 2 {
		f.multipliers = f.newPowers(ring.Mul(job.C, job.C))
	}
	return f
}

// labels are k, the weight and c^r for a run of outputs. With c = 2, or none, multipliers is weights.
type labels struct{ k, weights, multipliers []uint32 }

type finishScratch struct {
	// first labels the first row of the outputs, and current the rows in hand.
	first, current labels
	// values is the outputs in hand, and spare is for the kernels.
	values, spare []uint32
}

func (f *finisher) finishScratch(worker int) finishScratch {
	b := f.buffersOf(worker)
	s := finishScratch{labels{b.next(), b.next(), b.next()}, labels{b.next(), b.next(), b.next()}, b.next(), b.next()}
	if f.C <= 2 {
		s.first.multipliers, s.current.multipliers = s.first.weights, s.current.weights
	}
	return s
}

// finish takes the outputs of one tile. Short rows go several at a time.
func (f *finisher) finish(worker int, outputs mixedradix.Results[uint32]) {
	s, width := f.finishScratch(worker), outputs.Width
	f.dft.Outputs(s.first.k[:width], outputs.First, f.offset)
	f.weights.ofOutputs(s.first.weights[:width], s.spare, outputs.First)
	if f.C > 2 {
		f.multipliers.ofOutputs(s.first.multipliers[:width], s.spare, outputs.First)
	}
	height := planner.RunLength / width
	for top := 0; top < outputs.Rows; top += height {
		rows := min(height, outputs.Rows-top)
		for row := range rows {
			f.label(&s, row*width, width, (top+row)*outputs.Step)
		}
		b := s.take(outputs.Values[top*width:][:rows*width])
		if f.twist == nil {
			f.divide(b, &s)
		} else {
			f.twist.multiply(b, s.current.k, s.spare)
		}
		f.record(&f.tallies[worker], b, &s)
	}
}

// take returns the outputs in hand, with zeros after them in the capacity, up to a multiple of [kernel.Chains].
func (s *finishScratch) take(outputs []uint32) []uint32 {
	n, padded := len(outputs), word.RoundUp(len(outputs), kernel.Chains)
	if n == padded {
		return outputs[:n:n]
	}
	copy(s.values, outputs)
	for i := n; i < padded; i++ {
		s.values[i], s.current.k[i], s.current.weights[i], s.current.multipliers[i] = 0, 0, 1, 1
	}
	return s.values[:n:padded]
}

// label sets the current labels [at, at+width) to the first labels with k further on by step.
func (f *finisher) label(s *finishScratch, at, width, step int) {
	ring := f.ring
	f.dft.Advance(s.current.k[at:at+width], s.first.k, step)
	ring.Scale(s.current.weights[at:at+width], s.first.weights, ring.Const(f.weights.Of(uint64(step))))
	if f.C > 2 {
		ring.Scale(s.current.multipliers[at:at+width], s.first.multipliers, ring.Const(f.multipliers.Of(uint64(step))))
	}
}

// divide turns b = (c^r − 1)/r · B_r into B_r. Where c^r is 1, B_r comes from recovered.
func (f *finisher) divide(b []uint32, s *finishScratch) {
	ring, k, powers := f.ring, s.current.k, s.current.multipliers[:len(b)]
	ring.Quotients(b[:cap(b)], k, s.current.multipliers, s.spare, 2)
	for i := ring.FirstBelow(powers, 2); i < len(b); i += 1 + ring.FirstBelow(powers[i+1:], 2) {
		b[i] = f.recovered[int(k[i])/(f.Len()/f.Index)]
	}
}

// index returns the r of an output.
func (f *finisher) index(k uint32) uint32 {
	if f.twist != nil {
		return f.twist.index(k)
	}
	return 2 * k
}

// record adds Bernoulli numbers to a tally. It overwrites their weights.
func (f *finisher) record(t *tally, b []uint32, s *finishScratch) {
	ring, k := f.ring, s.current.k
	for i := f.scan(b, t.limit()); i < len(b); i += 1 + f.scan(b[i+1:], t.limit()) {
		if r := f.index(k[i]); r != 0 {
			t.add(Residue{r, b[i]})
		}
	}
	if f.all != nil {
		for i, value := range b {
			f.all[f.index(k[i])/2] = value
		}
	}
	terms := s.current.weights[:cap(b)]
	if f.twist == nil {
		t.checksum = ring.Add(t.checksum, ring.WeightedSum(terms, terms, b[:cap(b)], k, memory.Cast[uint64](s.spare)))
	} else {
		ring.Product(terms, terms, b[:cap(b)])
		t.checksum = ring.Add(t.checksum, ring.Mul(ring.Total(terms, s.spare), ring.R))
	}
	t.zeroTerms += ring.CountZeros(terms[:len(b)])
}
