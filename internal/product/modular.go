package product

import (
	"github.com/kummer/kummer/internal/cache"
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// This file runs a [Plan] as a job.

// A basis is the primes of a product modulo an integer, on words of 32 or 64 bits. One of its reducers is set.
type basis struct {
	on32             *crt.Reducer[uint32]
	on64             *crt.Reducer[uint64]
	primes, wordBits int
	// butterflyNanos is the time of one butterfly modulo each prime, in all.
	butterflyNanos float64
}

type basisKey struct {
	modulusKey
	log, termsLog int
	negacyclic    bool
}

var bases cache.Cache[basisKey, *basis]

// basisFor returns the basis for transforms of the given length, whose coefficients are sums of up to terms products.
func basisFor(modulus uint64, length, terms int, negacyclic bool) *basis {
	log := max(word.CeilLog2(length), fft.MinLog[uint64]())
	key := basisKey{modulusKey{modulus, kernel.Active()}, log, word.CeilLog2(terms), negacyclic}
	return bases.Get(key, modulus+uint64(log), cachedModuli, func() *basis {
		primes, wordBits := crt.ForModulus(modulus, log, key.termsLog, negacyclic)
		b := &basis{primes: len(primes), wordBits: wordBits, butterflyNanos: float64(len(primes)) * cost.WordButterflyNanos(wordBits, primes[0])}
		rootLog, signed := log, negacyclic && primes[0] != modulus
		if negacyclic {
			rootLog++
		}
		if wordBits == 32 {
			b.on32 = crt.NewBasis[uint32](primes, rootLog, signed).Reducer(modulus)
		} else {
			b.on64 = crt.NewBasis[uint64](primes, rootLog, signed).Reducer(modulus)
		}
		return b
	})
}

func (b *basis) layout(length int, inWindows bool, threads int) layout {
	if b.wordBits == 32 {
		return newLayout[uint32](length, inWindows, threads)
	}
	return newLayout[uint64](length, inWindows, threads)
}

// A modular is the codec for residues in words of type W, and transforms on words of type T. It serves
// one call, and then goes back to a pool with its tasks, so that a call allocates nothing.
type modular[W, T kernel.Word] struct {
	job      job[T]
	mod      *modulus
	reducer  *crt.Reducer[T]
	operands [2][]W
	dst      []W
}

var modulars memory.Pool

func poolIndex[W, T kernel.Word]() int { return 2*kernel.WordIndex[W]() + kernel.WordIndex[T]() }

func newModular[W, T kernel.Word](p *Plan[W], r *crt.Reducer[T], a, b []W) *modular[W, T] {
	m := memory.Reuse[modular[W, T]](&modulars, poolIndex[W, T]())
	if m == nil {
		m = new(modular[W, T])
	}
	j := &m.job
	m.mod, m.reducer, m.operands = p.mod, r, [2][]W{a, b}
	j.layout, j.basis, j.codec, j.lens = p.layout, r.Basis, m, [2]int{len(a), len(b)}
	if p.kept != nil {
		j.state, j.kept = fft.Transformed, memory.Cast[T](p.kept)
	} else if memory.Same(a, b) {
		j.state = fft.Square
	}
	return m
}

func (m *modular[W, T]) release() {
	*m = modular[W, T]{job: job[T]{tasks: m.job.tasks}}
	modulars.Put(poolIndex[W, T](), m)
}

// keep transforms the second operand into a store.
func (m *modular[W, T]) keep(team parallel.Team, store []uint64) {
	defer m.release()
	m.job.keep(team, memory.Cast[T](store))
}

// multiply sets dst to the coefficients of the product from the given one on.
func (m *modular[W, T]) multiply(team parallel.Team, dst []W, from int) error {
	defer m.release()
	if m.dst = dst; kernel.Bits[W]() == kernel.Bits[T]() && m.reducer.IsDirect() {
		m.job.result, m.job.operands = memory.Cast[T](dst), [2][]T{memory.Cast[T](m.operands[first]), memory.Cast[T](m.operands[second])}
	}
	return m.job.multiply(team, from, from+len(dst))
}

// read reduces an operand by the modulus, and then by the prime of the field.
func (m *modular[W, T]) read(f *kernel.Field[T], operand int, dst []T, t int) []T {
	values := reduced(m.mod, m.operands[operand][t:t+len(dst)], dst)
	if m.mod.Q-1 < f.Q {
		return values
	}
	f.Residues(dst, values)
	return dst
}

func (m *modular[W, T]) write(_ int, x crt.Residues[T], t int) {
	dst := m.dst[t-m.job.from:][:len(x[0])]
	if kernel.Bits[W]() == kernel.Bits[T]() {
		m.reducer.Reduce(memory.Cast[T](dst), &x)
		return
	}
	if !m.reducer.IsDirect() {
		m.reducer.Reduce(x[0], &x)
	}
	convert(m.mod, dst, x[0])
}
