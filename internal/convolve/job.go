package convolve

import (
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// A job is one product modulo each prime of a basis, on words of type T.
type job[T kernel.Word] struct {
	shape      fft.Shape
	basis      *basis[T]
	lenA, lenB int
	kept       []T // the transforms of b, or nil
	square     bool

	// source reads the operand that ofB names, modulo the prime. sink gets the residues
	// modulo the last prime, when buffers has those modulo the others.
	source  fft.Source[T]
	sink    fft.Sink[T]
	prime   *Prime[T]
	ofB     bool
	buffers []T
	// plainA and plainB are the operands, if the transforms can take them as they are.
	plainA, plainB []T
	// out takes the place of the sink, if it is not nil.
	out []T
}

// split reads an operand into x.
func (j *job[T]) split(team parallel.Team, x fft.Polys[T], ofB bool) {
	j.ofB = ofB
	if ofB {
		j.prime.ForwardColumns(team, x, j.lenB, j.source)
	} else {
		j.prime.ForwardColumns(team, x, j.lenA, j.source)
	}
}

// keep transforms b into kept.
func (j *job[T]) keep(team parallel.Team) {
	for i, prime := range j.basis.Primes {
		j.prime = prime
		x := fft.In(j.shape, j.kept[i*j.shape.Words():], 1)
		j.split(team, x, true)
		prime.ForwardRows(team, x)
	}
}

// multiply gives coefficients [from, to) to the sink, in runs. It has read all of both operands before the first.
func (j *job[T]) multiply(team parallel.Team, from, to int) error {
	if j.shape.InPlace() {
		team = team.Alone()
	}
	count, words := len(j.basis.Primes), j.shape.Words()
	raw := j.kept == nil && !j.square
	if raw {
		count++
	}
	buffer, err := memory.Get(uint64(count) * uint64(memory.WordsFor[T](words)))
	if err != nil {
		return err
	}
	defer buffer.Put()
	j.buffers = memory.Cast[T](buffer.Words)

	plain := fft.FitsL1[T](&j.shape) || j.shape.IsUntruncated() && j.out != nil
	for i, prime := range j.basis.Primes {
		j.prime = prime
		u := j.buffers[i*words:][:words]
		v := u
		if raw {
			v = j.buffers[(i+1)*words:][:words]
		} else if !j.square {
			v = j.kept[i*words:][:words]
		}
		if plain {
			j.multiplyPlain(team, i, u, v, raw, from, to)
		} else {
			j.multiplyInPhases(team, i, fft.In(j.shape, u, 1), fft.In(j.shape, v, 1), raw, from, to)
		}
	}
	return nil
}

// multiplyInPhases is the product modulo prime i. If raw, v is still to be made of b.
func (j *job[T]) multiplyInPhases(team parallel.Team, i int, u, v fft.Polys[T], raw bool, from, to int) {
	j.split(team, u, false)
	if raw {
		j.split(team, v, true)
	}
	j.prime.MultiplyRows(team, u, v, raw)
	switch {
	case i < len(j.basis.Primes)-1:
		j.prime.InverseColumns(team, u, from, to, j.basis.Factors[i], nil)
	case j.out != nil:
		j.prime.InverseColumnsInto(team, u, from, j.out)
	default:
		j.prime.InverseColumns(team, u, from, to, j.basis.Factors[i], j.sink)
	}
}

// multiplyPlain is the same for a plain shape, which is in L1 unless it needs no source and no sink.
func (j *job[T]) multiplyPlain(team parallel.Team, i int, u, v []T, raw bool, from, to int) {
	j.open(u, j.plainA, j.lenA, false)
	if raw {
		j.open(v, j.plainB, j.lenB, true)
	}
	if j.out != nil {
		j.prime.MultiplyAfterTop(team, &j.shape, j.out, u, v, raw, from, 1)
		return
	}
	j.prime.MultiplyAfterTop(team, &j.shape, u[from:to], u, v, raw, from, j.basis.Factors[i])
	if i == len(j.basis.Primes)-1 {
		j.sink(0, 0, u[from:to], from)
	}
}

func (j *job[T]) open(x, plain []T, n int, ofB bool) {
	if plain == nil {
		j.ofB = ofB
		plain = j.source(0, 0, x[:n], 0)
	}
	j.prime.ForwardTop(&j.shape, x, plain)
}

// residues returns those of a run of coefficients from t on, given the ones that the sink got.
func (j *job[T]) residues(src []T, t int) (x residueRuns[T]) {
	last := len(j.basis.Primes) - 1
	for k := range last {
		x[k] = fft.Run(&j.shape, j.buffers[k*j.shape.Words():], t, len(src))
	}
	x[last] = src
	return x
}

// A modular is a job on residues in words of type W. It serves one call, and then goes back
// to a pool with its source and sink, so that a call allocates nothing.
type modular[W, T kernel.Word] struct {
	job[T]
	mod       *residues
	reducer   *reducer[T]
	dst, a, b []W
	from      int
}

var modulars memory.Pool

func modularPlace[W, T kernel.Word]() int { return 2*kernel.WordIndex[W]() + kernel.WordIndex[T]() }

func newModular[W, T kernel.Word](p *Product[W], r *reducer[T]) *modular[W, T] {
	m := memory.Reuse[modular[W, T]](&modulars, modularPlace[W, T]())
	if m == nil {
		m = new(modular[W, T])
		m.source, m.sink = m.read, m.write
	}
	m.shape, m.basis, m.mod, m.reducer = p.shape, r.basis, p.mod, r
	if p.kept != nil {
		m.kept = memory.Cast[T](p.kept)
	}
	return m
}

func (m *modular[W, T]) release() {
	*m = modular[W, T]{job: job[T]{source: m.source, sink: m.sink}}
	modulars.Put(modularPlace[W, T](), m)
}

// keep transforms b into the memory that is kept.
func (m *modular[W, T]) keep(team parallel.Team, b []W) {
	defer m.release()
	m.b, m.lenB = b, len(b)
	m.job.keep(team)
}

// multiply sets dst to the coefficients of a·b from the given one on.
func (m *modular[W, T]) multiply(team parallel.Team, dst, a, b []W, from int) error {
	defer m.release()
	m.dst, m.from = dst, from
	m.a, m.lenA = a, len(a)
	m.b, m.lenB = b, len(b)
	if kernel.Bits[W]() == kernel.Bits[T]() && m.reducer.isDirect() {
		m.out, m.plainA, m.plainB = memory.Cast[T](dst), memory.Cast[T](a), memory.Cast[T](b)
	}
	m.square = m.kept == nil && len(a) == len(b) && &a[0] == &b[0]
	return m.job.multiply(team, from, from+len(dst))
}

// read takes an operand modulo the modulus, and that modulo the prime.
func (m *modular[W, T]) read(_, _ int, dst []T, t int) []T {
	x := m.a
	if m.ofB {
		x = m.b
	}
	values := read(m.mod, x[t:t+len(dst)], dst)
	if m.mod.Q-1 < m.prime.Field.Q {
		return values
	}
	m.prime.Field.Residues(dst, values)
	return dst
}

func (m *modular[W, T]) write(_, _ int, src []T, t int) {
	x, dst := m.residues(src, t), m.dst[t-m.from:][:len(src)]
	if kernel.Bits[W]() == kernel.Bits[T]() {
		m.reducer.Reduce(memory.Cast[T](dst), &x)
		return
	}
	if !m.reducer.isDirect() {
		m.reducer.Reduce(x[0], &x)
	}
	write(m.mod, dst, x[0])
}
