package convolve

import (
	"cmp"
	"math/big"
	"math/bits"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// A chunkProduct is one call of [Naturals.Multiply].
type chunkProduct struct {
	Naturals
	chunksX, chunksY, product []uint64
	kept                      []uint64 // the transforms of y, for windows
	// carries has, for each worker, what its runs of the product have left over.
	carries [][]carry
	sum     kernel.ChunkSum
}

func (p *chunkProduct) startSums(team parallel.Team) {
	q := p.basis.Primes
	p.sum = kernel.NewChunkSum([chunkPrimes]uint64{q[0].Field.Q, q[1].Field.Q, q[2].Field.Q}, uint(p.bits), p.shape.Ahead(), p.shape.AheadInPlace())
	p.carries = make([][]carry, team.Size())
}

// regroupUnits, times the bits in a digit of its source, is the digits in one task of a regrouping.
const regroupUnits = 256

// cut makes the chunks of the operands, in room if they are not the words themselves.
func (p *chunkProduct) cut(team parallel.Team, room []uint64) {
	chunks := func(x []big.Word, dst []uint64) []uint64 {
		if !p.regroups() {
			return asChunks(x)
		}
		team.Chunks(len(dst), regroupUnits*bits.UintSize, func(_, from, to int) { kernel.Regroup(dst[from:to], p.bits, x, bits.UintSize, from) })
		return dst
	}
	p.chunksX = chunks(p.x, room[:p.lenX])
	p.chunksY = p.chunksX
	if len(p.x) != len(p.y) || &p.x[0] != &p.y[0] {
		p.chunksY = chunks(p.y, room[p.lenX:])
	}
}

// words undoes cut for the product.
func (p *chunkProduct) words(team parallel.Team, z []big.Word) {
	if !p.regroups() {
		copy(asChunks(z), p.product)
		return
	}
	team.Chunks(len(z), regroupUnits*p.bits, func(_, from, to int) { kernel.Regroup(z[from:to], bits.UintSize, p.product, p.bits, from) })
}

// multiply sets the product, whose memory may be that of the chunks unless there are windows.
func (p *chunkProduct) multiply(team parallel.Team) error {
	count, size := len(p.product)-1, p.shape.Len()
	switch {
	case p.window > 0:
		return p.inWindows(team)
	case count <= size:
		return p.inOneTransform(team, 0, count)
	}
	// As in [Product.linear], the excess wraps around, and is computed again from the top ends of the operands.
	excess := count - size
	buffer, err := memory.Get(uint64(excess + 1))
	if err != nil {
		return err
	}
	defer buffer.Put()
	top := buffer.Words
	if err := p.top(team, top); err != nil {
		return err
	}
	if err := p.inOneTransform(team, 0, size); err != nil || team.Stopped() {
		return err
	}
	moveUp(p.product, top, size, uint(p.bits))
	return nil
}

// top sets dst to the sum of the last coefficients, as many as it has chunks less one.
func (p *chunkProduct) top(team parallel.Team, dst []uint64) error {
	n := len(dst) - 1
	x, y := p.chunksX[p.lenX-n:], p.chunksY[p.lenY-n:]
	if n <= cost.SchoolbookTerms {
		sumTopTerms(dst, x, y, uint(p.bits))
		return nil
	}
	ends := &chunkProduct{Naturals: Naturals{chunkMeans: p.chunkMeans, lenY: n, shape: fft.NewShape[uint64](2*n-1, false)}, chunksX: x, chunksY: y, product: dst}
	return ends.inOneTransform(team, n-1, 2*n-1)
}

// inOneTransform sets the product to the sum of coefficients [from, to).
func (p *chunkProduct) inOneTransform(team parallel.Team, from, to int) error {
	p.startSums(team)
	if err := p.coefficients(team, 0, p.chunksX, from, 0, to-from); err != nil || team.Stopped() {
		return err
	}
	p.addCarries(to - from)
	return nil
}

// addCarries ends a product of so many coefficients.
func (p *chunkProduct) addCarries(count int) {
	clear(p.product[count:])
	for _, carries := range p.carries {
		for _, c := range carries {
			c.addTo(p.product, uint(p.bits))
		}
	}
}

// inWindows is [Product.windows] for chunks.
func (p *chunkProduct) inWindows(team parallel.Team) error {
	kept, err := memory.Get(chunkPrimes * uint64(p.shape.Words()))
	if err != nil {
		return err
	}
	defer kept.Put()
	p.kept = kept.Words
	p.job(nil).keep(team.Alone())

	p.startSums(team)
	errs, count := make([]error, team.Size()), len(p.product)-1
	team.Chunks(count, p.window-p.lenY+1, func(worker, from, to int) {
		first := max(from-p.lenY+1, 0)
		errs[worker] = cmp.Or(errs[worker], p.coefficients(team.Alone(), worker, p.chunksX[first:min(to, p.lenX)], from-first, from, to))
	})
	if err := cmp.Or(errs...); err != nil || team.Stopped() {
		return err
	}
	p.addCarries(count)
	return nil
}

// job returns the product of some chunks of x with y, without its sink.
func (p *chunkProduct) job(x []uint64) *job[uint64] {
	j := &job[uint64]{shape: p.shape, basis: p.basis, lenA: len(x), lenB: p.lenY, kept: p.kept}
	j.square = p.kept == nil && &x[0] == &p.chunksY[0] && len(x) == p.lenY
	j.source = func(_, _ int, dst []uint64, t int) []uint64 {
		chunks := x
		if j.ofB {
			chunks = p.chunksY
		}
		j.prime.Field.Residues(dst, chunks[t:])
		return dst
	}
	return j
}

// coefficients adds up those of x·y from the given one on, in chunks [start, end) of the product.
// The workers of the team are numbered from firstWorker.
func (p *chunkProduct) coefficients(team parallel.Team, firstWorker int, x []uint64, from, start, end int) error {
	j := p.job(x)
	j.sink = func(worker, _ int, src []uint64, t int) {
		digits, at, carries := j.residues(src, t), start+t-from, &p.carries[firstWorker+worker]
		p.basis.digits(&digits)
		low, high := p.sum.Sum(p.product[at:][:len(src)], digits[0], digits[1], digits[2])
		*carries = append(*carries, carry{at + len(src), low, high})
	}
	return j.multiply(team, from, from+end-start)
}
