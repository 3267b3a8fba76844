package transform

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/mixedradix"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// This file makes a batch of one transform. An interleaved batch of a power of two is in matrix.go instead.

// batched returns the DFT of a spec's batch, given that of one transform.
func batched[T kernel.Word](s Spec, one DFT[T]) DFT[T] {
	switch {
	case s.Batch == 1:
		return one
	case s.Interleaved && s.N > 1:
		return OnColumns(s.Q, newRepeated(one, s.N, s.batchTeam), s.N, s.Batch)
	}
	return newRepeated(one, s.N, s.batchTeam)
}

func newBatchedSmooth[T kernel.Word](s Spec) (Smooth[T], error) {
	one, err := newSmooth[T](s.One())
	if err != nil {
		return Smooth[T]{}, err
	}
	p := Smooth[T]{Plan: Plan[T]{Spec: s}}
	source, wrap := one, func(dft DFT[T]) DFT[T] { return batched(s, dft) }
	if one.truncator != nil {
		p.truncator = &repeatedTruncator[T]{one.truncator, s.Batch, s.batchTeam}
		if tile := tileOf[T](s); tile.Interleaved {
			f := kernel.NewField[T](s.Q)
			source, wrap = newMatrixSmooth[T](tile), func(dft DFT[T]) DFT[T] {
				return newRepeated[T](&inTile[T]{dft, f, tile.N, tile.Batch}, tile.Len(), s.batchTeam)
			}
		}
	}
	from := source.calls()
	for i, call := range p.calls() {
		if from[i].dft != nil {
			*call = newCall(wrap(from[i].dft))
		}
	}
	return p, nil
}

func (p *Smooth[T]) calls() [4]*Call[T] {
	return [...]*Call[T]{&p.Forward, &p.Inverse, &p.forwardReversed, &p.inverseReversed}
}

// taskValues is the least values that a thread takes of a batch at a time.
const taskValues = 1 << 14

// Repeated runs a DFT on each stretch of its size, and on a shorter one at the end.
type Repeated[T kernel.Word] struct {
	DFT   DFT[T]
	size  int
	words uint64        // for one stretch
	team  parallel.Team // shares the stretches
}

// Repeat returns the DFT on each stretch of size values in turn.
func Repeat[T kernel.Word](dft DFT[T], size int) DFT[T] {
	return newRepeated(dft, size, parallel.Team{})
}

func newRepeated[T kernel.Word](dft DFT[T], size int, team parallel.Team) *Repeated[T] {
	return &Repeated[T]{dft, size, dft.ScratchWords(), team}
}

// ScratchWords is that of a [DFT].
func (r *Repeated[T]) ScratchWords() uint64 { return uint64(r.team.Size()) * r.words }

// Transform is that of a [DFT].
func (r *Repeated[T]) Transform(team parallel.Team, dst, src []T, scratch []uint64) {
	if r.team.Size() == 1 {
		r.inTurn(team, dst, src, scratch)
		return
	}
	r.team.Chunks(len(dst), word.RoundUp(taskValues, r.size), func(worker, from, to int) {
		r.inTurn(team, dst[from:to], src[from:to], scratch[uint64(worker)*r.words:][:r.words])
	})
}

func (r *Repeated[T]) inTurn(team parallel.Team, dst, src []T, scratch []uint64) {
	for from := 0; from < len(dst); from += r.size {
		to := min(from+r.size, len(dst))
		r.DFT.Transform(team, dst[from:to], src[from:to], scratch)
	}
}

// onColumns transposes a matrix, runs a DFT on all the rows of that, and transposes it back.
type onColumns[T kernel.Word] struct {
	rows          DFT[T]
	field         *kernel.Field[T]
	height, width int
}

// OnColumns returns the DFT of every column of a matrix modulo q, given that of every row of its transpose.
func OnColumns[T kernel.Word](q uint64, rows DFT[T], height, width int) DFT[T] {
	return &onColumns[T]{rows, kernel.NewField[T](q), height, width}
}

func (t *onColumns[T]) ScratchWords() uint64 {
	return uint64(memory.WordsFor[T](t.height*t.width)) + t.rows.ScratchWords()
}

func (t *onColumns[T]) Transform(team parallel.Team, dst, src []T, scratch []uint64) {
	s := memory.Stack(scratch)
	x := memory.Take[T](&s, len(src))
	mixedradix.Transpose(team, t.field, x, src, t.height)
	t.rows.Transform(team, x, x, s)
	mixedradix.Transpose(team, t.field, dst, x, t.width)
}

// inTile takes up to width transforms of a short length, which lie one after another, as the columns of a tile in L1.
// That fills the vectors, which buys 40% at length 64 on 32-bit words, and a factor of 4 to 20 at length 8.
type inTile[T kernel.Word] struct {
	columns  DFT[T]
	field    *kernel.Field[T]
	n, width int
}

// tileOf returns the interleaved batch that is one tile of a batch, or else one transform if a tile would be slower.
func tileOf[T kernel.Word](s Spec) Spec {
	const tileBytes, lanes = 8 << 10, 16
	tile := s.One()
	if most := tileBytes / (kernel.Bits[T]() / 8) / s.N; s.N <= cost.ShortBatchValues && s.Batch >= lanes/2 && kernel.Active().HasVectors() {
		tile.Batch, tile.Interleaved = word.RoundUp(word.CeilDiv(s.Batch, word.CeilDiv(s.Batch, most)), lanes), true
	}
	return tile
}

func (t *inTile[T]) ScratchWords() uint64 {
	return uint64(memory.WordsFor[T](t.n*t.width)) + t.columns.ScratchWords()
}

func (t *inTile[T]) Transform(team parallel.Team, dst, src []T, scratch []uint64) {
	s, count := memory.Stack(scratch), len(src)/t.n
	tile := memory.Take[T](&s, t.n*t.width)
	if count < t.width {
		clear(tile)
	}
	t.field.Transpose(tile, src, t.width, t.n, count, t.n)
	t.columns.Transform(team, tile, tile, s)
	t.field.Transpose(dst, tile, t.n, t.width, t.n, count)
}

// repeatedTruncator is the [truncator] of transforms that lie one after another.
type repeatedTruncator[T kernel.Word] struct {
	one   truncator[T]
	batch int
	team  parallel.Team // shares the transforms
}

func (r *repeatedTruncator[T]) TruncatedWords(n int) uint64 {
	return uint64(memory.WordsFor[T](n)) + uint64(r.team.Size())*r.one.TruncatedWords(n/r.batch)
}

func (r *repeatedTruncator[T]) Truncated(team parallel.Team, inverse bool, dst, src []T, scratch []uint64) {
	s, longer := memory.Stack(scratch), max(len(dst), len(src))
	if apart := memory.Take[T](&s, len(src)); memory.Overlap(dst, src) && !memory.Same(dst, src) {
		copy(apart, src)
		src = apart
	}
	tasks := truncations[T]{r, team, inverse, dst, src, s, r.one.TruncatedWords(longer / r.batch)}
	parallel.Each(r.team.Limit(word.CeilDiv(longer, taskValues)), r.batch, tasks)
}

// truncations is the transforms of one call of a repeatedTruncator, as tasks.
type truncations[T kernel.Word] struct {
	r        *repeatedTruncator[T]
	team     parallel.Team
	inverse  bool
	dst, src []T
	scratch  []uint64
	words    uint64 // for each worker
}

func (t truncations[T]) Do(worker, i int) {
	count, given := len(t.dst)/t.r.batch, len(t.src)/t.r.batch
	t.r.one.Truncated(t.team, t.inverse, t.dst[i*count:][:count], t.src[i*given:][:given], t.scratch[uint64(worker)*t.words:])
}
