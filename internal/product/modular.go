package product

import (
	"math"

	"github.com/kummer/kummer/internal/cache"
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/modulo"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// This file runs a [Plan] as a job.

// A basis is the primes of a product modulo an integer. One of its three ways back is set.
type basis struct {
	crt.Candidate
	on32  *crt.Reducer[uint32]
	on64  *crt.Reducer[uint64]
	mixed *mixedBasis
	// holdsWords says that the operands need no reduction by the modulus.
	holdsWords bool
}

func (b *basis) has32() bool { return b.On32 > 0 }
func (b *basis) has64() bool { return b.On32 < len(b.Primes) }

// nanos estimates the time of a product whose longer operand has long terms.
func (b *basis) nanos(t transforms, long int) float64 {
	nanos := t.padded().nanos(long, len(b.Primes), b.ButterflyNanos)
	if len(b.Primes) > 2 {
		nanos += cost.Tuned().CRTNanos
	}
	return nanos
}

type basisKey struct {
	modulus       uint64
	backend       kernel.Backend
	log, termsLog int
	negacyclic    bool
}

// cachedBases is the pairs of a modulus and a length whose constants are kept.
const cachedBases = 64

var bases cache.Cache[basisKey, *basis]

// basisFor returns the basis for transforms of the given length, whose coefficients are sums of up to terms products.
func basisFor(modulus uint64, length, terms int, negacyclic bool) *basis {
	log := max(word.CeilLog2(length), fft.MinLog[uint64]())
	key := basisKey{modulus, kernel.Active(), log, word.CeilLog2(terms), negacyclic}
	return bases.Get(key, modulus+uint64(log), cachedBases, func() *basis {
		return newBasis(modulus, crt.Cheapest(crt.Candidates(modulus, log, key.termsLog, negacyclic)), log, key.termsLog, negacyclic)
	})
}

func newBasis(modulus uint64, c crt.Candidate, log, termsLog int, negacyclic bool) *basis {
	signed := negacyclic && !c.Own
	b := &basis{Candidate: c, holdsWords: c.HoldsWords(termsLog, signed)}
	if negacyclic {
		log++
	}
	switch {
	case !b.has64():
		b.on32 = crt.NewBasis[uint32](c.Primes, log, signed).Reducer(modulus)
	case !b.has32():
		b.on64 = crt.NewBasis[uint64](c.Primes, log, signed).Reducer(modulus)
	default:
		b.mixed = newMixedBasis(c.Primes, log, signed, modulus)
	}
	return b
}

// A modular is the codec for residues in words of type W, and transforms on words of type T. It serves
// one call, and then goes back to a pool with its tasks, so that a call allocates nothing.
type modular[W, T kernel.Word] struct {
	job        job[T]
	mod        *modulo.Modulus
	holdsWords bool
	// isOwn says that the modulus is the only prime, on the caller's words.
	isOwn    bool
	operands [2][]W
	reducer  *crt.Reducer[T]
	dst      []W
	mixed    mixedResidues // for the codecs of mixed.go
}

var modulars memory.Pool

func poolIndex[W, T kernel.Word]() int { return 2*kernel.WordIndex[W]() + kernel.WordIndex[T]() }

func newModular[W, T kernel.Word](p *Plan[W], primes *crt.Basis[T], a, b []W) *modular[W, T] {
	m := memory.Reuse[modular[W, T]](&modulars, poolIndex[W, T]())
	if m == nil {
		m = new(modular[W, T])
	}
	j := &m.job
	m.mod, m.holdsWords, m.operands = p.mod, p.basis.holdsWords && kernel.Bits[W]() == 64, [2][]W{a, b}
	j.layout, j.basis, j.codec, j.lens, j.largest = p.layouts[kernel.WordIndex[T]()], primes, m, [2]int{len(a), len(b)}, p.mod.Q-1
	m.isOwn = kernel.Bits[W]() == kernel.Bits[T]() && p.basis.Own
	if m.holdsWords {
		j.largest = math.MaxUint64
	}
	switch {
	case p.sum.isSet:
		j.state, j.sum = fft.Transformed, sumIn[T](p)
	case p.kept != nil:
		j.state, j.kept = fft.Transformed, memory.Cast[T](p.keptFor(p.kept, kernel.Bits[T]()))
	case memory.Same(a, b):
		j.state = fft.Square
	}
	return m
}

func (m *modular[W, T]) release() {
	m.job.reset()
	m.operands, m.dst, m.mixed = [2][]W{}, nil, mixedResidues{}
	modulars.Put(poolIndex[W, T](), m)
}

// keep transforms the second operand into a store.
func (m *modular[W, T]) keep(team parallel.Team, store []uint64) {
	defer m.release()
	if m.isOwn {
		m.job.operands[second] = memory.Cast[T](m.operands[second])
	}
	m.job.keep(team, memory.Cast[T](store))
}

// multiplyModular sets dst to the coefficients of a·b from the given one on, with primes on one size of word.
func multiplyModular[W, T kernel.Word](team parallel.Team, p *Plan[W], r *crt.Reducer[T], dst, a, b []W, from int) error {
	m := newModular(p, r.Basis, a, b)
	defer m.release()
	if m.reducer, m.dst = r, dst; m.isOwn {
		m.job.result, m.job.operands = memory.Cast[T](dst), [2][]T{memory.Cast[T](a), memory.Cast[T](b)}
	}
	return m.job.multiply(team, from, from+len(dst))
}

func (m *modular[W, T]) Read(_ *kernel.Field[T], operand int, dst []T, t int) []T {
	x := m.operands[operand][t:][:len(dst)]
	if m.holdsWords {
		return memory.Cast[T](x)
	}
	return modulo.Reduced(m.mod, x, dst)
}

func (m *modular[W, T]) Write(_ int, x crt.Residues[T], t int) {
	dst := m.dst[t-m.job.from:][:len(x[0])]
	if kernel.Bits[W]() == kernel.Bits[T]() {
		m.reducer.Reduce(memory.Cast[T](dst), &x)
		return
	}
	if !m.reducer.IsDirect() {
		m.reducer.Reduce(x[0], &x)
	}
	modulo.Convert(m.mod, dst, x[0])
}
