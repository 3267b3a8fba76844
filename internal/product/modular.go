package product

import (
	"github.com/kummer/kummer/internal/cache"
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// This file runs a [Plan] as a job.

// A basis is the primes of a product modulo an integer. It has a reducer for each size of word that they use.
type basis struct {
	crt.Candidate
	on32 *crt.Reducer[uint32]
	on64 *crt.Reducer[uint64]
	// large is set if the basis is mixed: then on32 has the small prime, large the other, and on64 both.
	large *crt.Basis[uint64]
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
		return newBasis(modulus, crt.Cheapest(crt.Candidates(modulus, log, key.termsLog, negacyclic)), log, negacyclic)
	})
}

func newBasis(modulus uint64, c crt.Candidate, log int, negacyclic bool) *basis {
	b, signed := &basis{Candidate: c}, negacyclic && !c.Own
	if negacyclic {
		log++
	}
	if c.On32 > 0 {
		b.on32 = crt.NewBasis[uint32](c.Primes[:c.On32], log, signed).Reducer(modulus)
	}
	if c.On32 < len(c.Primes) {
		b.on64 = crt.NewBasis[uint64](c.Primes, log, signed).Reducer(modulus)
	}
	if b.on32 != nil && b.on64 != nil {
		b.large = b.on64.Basis.WithoutFirst()
	}
	return b
}

// A modular is the codec for residues in words of type W, and transforms on words of type T. It serves
// one call, and then goes back to a pool with its tasks, so that a call allocates nothing.
type modular[W, T kernel.Word] struct {
	job      job[T]
	mod      *modulus
	reducer  *crt.Reducer[T]
	operands [2][]W
	dst      []W
	// With a mixed basis, the job on 32-bit words leaves its residues in small, and the job on 64-bit words
	// puts them together with its own, in mixedRun words of spare for each worker.
	small []uint32
	spare []uint64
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
	j.layout, j.basis, j.codec, j.lens = p.layouts[kernel.WordIndex[T]()], r.Basis, m, [2]int{len(a), len(b)}
	if large, ok := any(p.basis.large).(*crt.Basis[T]); ok && large != nil {
		j.basis = large
	}
	if p.kept != nil {
		j.state, j.kept = fft.Transformed, memory.Cast[T](p.keptFor(p.kept, kernel.Bits[T]()))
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
	if m.dst = dst; kernel.Bits[W]() == kernel.Bits[T]() && m.reducer.IsDirect() && m.small == nil {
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

func (m *modular[W, T]) write(worker int, x crt.Residues[T], t int) {
	t -= m.job.from
	dst := m.dst[t:][:len(x[0])]
	switch {
	case m.small == nil:
		m.reduce(dst, &x)
	case kernel.Bits[T]() == 32:
		copy(m.small[t:], memory.Cast[uint32](x[0]))
	default:
		for at := 0; at < len(dst); at += mixedRun {
			n := min(mixedRun, len(dst)-at)
			widened := m.spare[worker*mixedRun:][:n]
			m.mod.ring32.Widen(widened, m.small[t+at:])
			m.reduce(dst[at:at+n], &crt.Residues[T]{memory.Cast[T](widened), x[0][at : at+n]})
		}
	}
}

// reduce sets dst to the coefficients with the given residues, which it overwrites.
func (m *modular[W, T]) reduce(dst []W, x *crt.Residues[T]) {
	if kernel.Bits[W]() == kernel.Bits[T]() {
		m.reducer.Reduce(memory.Cast[T](dst), x)
		return
	}
	if !m.reducer.IsDirect() {
		m.reducer.Reduce(x[0], x)
	}
	convert(m.mod, dst, x[0])
}

// mixedRun is the coefficients that are put together at a time from a mixed basis.
const mixedRun = 512

// mixedWords returns the scratch that multiplyMixed holds during its jobs.
func mixedWords(threads, count int) uint64 {
	return uint64(memory.WordsFor[uint32](count) + threads*mixedRun)
}

// multiplyMixed runs one job for each prime of a mixed basis. Only the second writes to dst.
func (p *Plan[W]) multiplyMixed(team parallel.Team, dst, a, b []W, from int) error {
	buffer, err := memory.Get(mixedWords(team.Size(), len(dst)))
	if err != nil {
		return err
	}
	defer buffer.Put()
	spare := memory.Stack(buffer.Words)
	small := memory.Take[uint32](&spare, len(dst))
	job32 := newModular(p, p.basis.on32, a, b)
	job32.small = small
	if err := job32.multiply(team, dst, from); err != nil || team.Stopped() {
		return err
	}
	job64 := newModular(p, p.basis.on64, a, b)
	job64.small, job64.spare = small, spare
	return job64.multiply(team, dst, from)
}
