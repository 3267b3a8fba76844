package product

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// The operands of a job. Only the first is ever cut into windows, and only the second is ever kept.
const first, second = 0, 1

// A codec is how one kind of product gets into a job and out of it.
type codec[T kernel.Word] interface {
	// Read returns coefficients [t, t+len(dst)) of an operand for the transforms in a field, as words up
	// to the job's largest: in dst, or where they already are.
	Read(f *kernel.Field[T], operand int, dst []T, t int) []T
	// Write takes the residues of up to fft.MaxRun coefficients from t on, each times its factor in the
	// basis, and may overwrite them. Calls come in any order, and at once from different workers.
	Write(worker int, x crt.Residues[T], t int)
}

// A job is one product modulo each prime of a basis, on words of type T.
type job[T kernel.Word] struct {
	layout
	basis *crt.Basis[T]
	codec codec[T]
	lens  [2]int
	// largest bounds the words that the codec reads. It is 0 if the codec reduces them in each field.
	largest uint64
	// state is that of the second operand. If it is Transformed, kept has its transforms.
	state fft.Operand
	kept  []T
	// sum, if its operands are not nil, takes the place of the product. Each has its transforms as kept does.
	sum fft.Sum[T]
	// If the modulus is the only prime, and the caller's words are of type T, operands and result bypass the codec. Else they are nil.
	operands [2][]T
	result   []T

	from, to int             // the coefficients that are wanted
	top      crt.Residues[T] // those of them that wrap around
	tasks    []task[T]       // one for each thread
}

// A task is the product of the second operand with all of the first, or with one window.
type task[T kernel.Word] struct {
	job *job[T]
	// worker is the number of its first thread in the job.
	worker int
	// The window is coefficients [start, end) of the first operand.
	start, end int
	polys      []T // one for each prime
	// operand is being read modulo prime.
	operand int
	prime   *fft.Prime[T]
	// source and sink are read and write. They are bound once, as that allocates.
	source fft.Source[T]
	sink   fft.Sink[T]
}

// makeTasks makes sure of n tasks. A job that is reused keeps them.
func (j *job[T]) makeTasks(n int) {
	if len(j.tasks) < n {
		j.tasks = make([]task[T], n)
		for i := range j.tasks {
			t := &j.tasks[i]
			t.job, t.worker, t.source, t.sink = j, i, t.read, t.write
		}
	}
}

// reset readies a job for another call. It keeps only its tasks.
func (j *job[T]) reset() {
	tasks := j.tasks
	*j = job[T]{}
	j.tasks = tasks
}

// teamInside returns the threads that can share one polynomial.
func (j *job[T]) teamInside(team parallel.Team) parallel.Team {
	if j.shape.IsShared() {
		return team
	}
	return team.Alone()
}

// keep transforms the second operand into a store, which has room for one polynomial for each prime.
func (j *job[T]) keep(team parallel.Team, store []T) {
	j.makeTasks(1)
	t := &j.tasks[0]
	team, untruncated := j.teamInside(team), j.isUntruncated()
	for i, prime := range j.basis.Primes {
		v := store[i*j.shape.Words():][:j.shape.Words()]
		t.prime = prime
		if t.forward(team, v, second, untruncated); untruncated {
			prime.ForwardAfterTop(team, &j.shape, v)
		} else {
			prime.ForwardRows(team, fft.In(j.shape, v, 1))
		}
	}
	j.state, j.kept = fft.Transformed, store
}

// multiply writes coefficients [from, to) of the product. Unless it goes in windows, it has read all of both
// operands by then. It takes all its memory before it writes.
func (j *job[T]) multiply(team parallel.Team, from, to int) error {
	if j.from, j.to = from, to; j.inWindows {
		return j.multiplyInWindows(team)
	}
	if to > j.shape.Len() {
		return j.multiplyWrapped(team)
	}
	return j.multiplyAtOnce(team)
}

func (j *job[T]) multiplyAtOnce(team parallel.Team) error {
	polys := len(j.basis.Primes)
	if j.state == fft.AfterColumns {
		polys++
	}
	buffer, err := memory.Get(uint64(polys) * j.polyWords(kernel.Bits[T]()))
	if err != nil {
		return err
	}
	defer buffer.Put()
	j.makeTasks(1)
	t := &j.tasks[0]
	t.start, t.end, t.polys = 0, j.lens[first], memory.Cast[T](buffer.Words)
	t.multiply(j.teamInside(team), j.from, min(j.to, j.shape.Len()))
	return nil
}

// multiplyWrapped is for a product that is a little longer than its shape, a power of two N. Modulo x^N − 1 its top
// coefficients land on the first ones. So it computes them again, from the top ends of the operands, and takes them off.
//
//	the product   │ 0 … n−1 │ n … N−1 │ N … N+n−1 │
//	wrapped       │ + top   │         │
func (j *job[T]) multiplyWrapped(team parallel.Team) error {
	size := j.shape.Len()
	n := j.to - size // neither operand is longer than size, so both are longer than n
	buffer, err := memory.Get(uint64(len(j.basis.Primes)+1) * uint64(memory.WordsFor[T](2*n)))
	if err != nil {
		return err
	}
	defer buffer.Put()
	s := memory.Stack(buffer.Words)
	ends := memory.Take[T](&s, 2*n)
	for i, prime := range j.basis.Primes {
		f, whole := prime.Field, memory.Take[T](&s, 2*n-1)
		for operand, length := range j.lens {
			dst := ends[operand*n:][:n]
			copy(dst, j.codec.Read(f, operand, dst, length-n))
		}
		if err := Whole(team, whole, ends[:n], ends[n:], f.Q); err != nil {
			return err
		}
		j.top[i] = whole[n-1:]
		if factor := j.basis.Factors[i]; factor != 1 {
			kernel.InRuns(n, func(from, to int) { f.Scale(j.top[i][from:to], j.top[i][from:], f.Const(factor)) })
		}
	}
	if err := j.multiplyAtOnce(team); err != nil || team.Stopped() {
		return err
	}
	for from := 0; from < n; from += fft.MaxRun {
		to := min(from+fft.MaxRun, n)
		var x crt.Residues[T]
		for i := range j.basis.Primes {
			x[i] = j.top[i][from:to]
		}
		if j.result != nil {
			j.basis.Primes[0].Field.Minus(j.result[from:to], j.result[from:], x[0])
		}
		j.codec.Write(0, x, size+from)
	}
	return nil
}

// multiplyInWindows is the overlap-save method: it transforms the second operand once, and multiplies each window by it.
func (j *job[T]) multiplyInWindows(team parallel.Team) error {
	count := word.CeilDiv(j.to-j.from, j.perWindow(j.lens[second]))
	threads, each := min(team.Size(), count), len(j.basis.Primes)*j.shape.Words()
	sets := threads
	if j.kept == nil {
		sets++
	}
	buffer, err := memory.Get(uint64(sets*len(j.basis.Primes)) * j.polyWords(kernel.Bits[T]()))
	if err != nil {
		return err
	}
	defer buffer.Put()
	polys := memory.Cast[T](buffer.Words)
	j.makeTasks(threads)
	if j.kept == nil {
		j.keep(team.Alone(), polys[threads*each:])
	}
	for i := range threads {
		j.tasks[i].polys = polys[i*each:]
	}
	parallel.Each(team, count, windows[T]{j, team.Alone()})
	return nil
}

// windows is the loop over the windows of a job.
type windows[T kernel.Word] struct {
	job   *job[T]
	alone parallel.Team
}

func (w windows[T]) Do(worker, i int) {
	j, t := w.job, &w.job.tasks[worker]
	each := j.perWindow(j.lens[second])
	from, to := j.from+i*each, min(j.from+(i+1)*each, j.to)
	t.start, t.end = max(from-j.lens[second]+1, 0), min(to, j.lens[first])
	t.multiply(w.alone, from, to)
}

// multiply writes coefficients [from, to) of the job's product. The residues modulo each prime but the last wait in polys.
func (t *task[T]) multiply(team parallel.Team, from, to int) {
	j, words := t.job, t.job.shape.Words()
	var result []T
	if j.result != nil {
		result = j.result[from-j.from : to-j.from]
	}
	from, to = from-t.start, to-t.start
	untruncated := j.isUntruncated()
	for i, prime := range j.basis.Primes {
		if team.Stopped() {
			return
		}
		u := t.polys[i*words:][:words]
		if t.prime = prime; j.sum.A != nil {
			t.addProducts(team, u, i*words, untruncated)
		} else {
			t.multiplyRows(team, u, i*words, untruncated)
		}
		if untruncated {
			t.inverseTop(u, i, from, to, result)
		} else {
			t.inverse(team, u, i, from, to, result)
		}
	}
}

// multiplyRows sets u to the product modulo the task's prime, apart from its top inverse layers. That prime's polynomials start at the given word.
func (t *task[T]) multiplyRows(team parallel.Team, u []T, at int, untruncated bool) {
	j, v := t.job, u
	t.forward(team, u, first, untruncated)
	switch j.state {
	case fft.AfterColumns:
		v = t.polys[at+len(u):][:len(u)]
		t.forward(team, v, second, untruncated)
	case fft.Transformed:
		v = j.kept[at:][:len(u)]
	}
	if untruncated {
		t.prime.MultiplyAfterTop(team, &j.shape, u, v, j.state)
	} else {
		t.prime.MultiplyRows(team, fft.In(j.shape, u, 1), fft.In(j.shape, v, 1), j.state)
	}
}

// addProducts is multiplyRows for a sum.
func (t *task[T]) addProducts(team parallel.Team, u []T, at int, untruncated bool) {
	j, s := t.job, &t.job.sum
	if sum := (fft.Sum[T]{A: s.A[at:], B: s.B[at:], C: s.C[at:], D: s.D[at:], Subtract: s.Subtract}); untruncated {
		t.prime.SumBeforeTop(team, &j.shape, u, sum)
	} else {
		t.prime.SumRows(team, fft.In(j.shape, u, 1), sum)
	}
}

// inverseTop is [task.inverse] for an untruncated job.
func (t *task[T]) inverseTop(u []T, i, from, to int, result []T) {
	j := t.job
	if result != nil {
		t.prime.InverseTop(&j.shape, result, u, from, 1)
		return
	}
	t.prime.InverseTop(&j.shape, u[from:to], u, from, j.basis.Factors[i])
	for at := from; at < to && i == len(j.basis.Primes)-1; at += fft.MaxRun {
		t.write(0, 0, u[at:min(at+fft.MaxRun, to)], at)
	}
}

// isUntruncated reports whether the job reads and writes in the top passes of its transforms.
func (j *job[T]) isUntruncated() bool {
	return fft.FitsL1[T](&j.shape) || j.shape.IsUntruncated() && (j.result != nil || cost.Tuned().TopPasses)
}

// inverse recovers coefficients [from, to) modulo prime i: into result if that is not nil, and else for the codec.
func (t *task[T]) inverse(team parallel.Team, u []T, i, from, to int, result []T) {
	x, factor := fft.In(t.job.shape, u, 1), t.job.basis.Factors[i]
	switch {
	case result != nil:
		t.prime.InverseColumnsInto(team, x, from, result)
	case i == len(t.job.basis.Primes)-1:
		t.prime.InverseColumns(team, x, from, to, factor, t.sink)
	default:
		t.prime.InverseColumns(team, x, from, to, factor, nil)
	}
}

// forward reads an operand into x and runs its top layers: by ForwardTop if untruncated, and else by ForwardColumns.
func (t *task[T]) forward(team parallel.Team, x []T, operand int, untruncated bool) {
	j, start, end := t.job, t.start, t.end
	if t.operand = operand; operand == second {
		start, end = 0, j.lens[second]
	}
	switch {
	case !untruncated:
		t.forwardColumns(team, fft.In(j.shape, x, 1), end-start)
	case j.operands[operand] != nil:
		t.prime.ForwardTop(&j.shape, x, j.operands[operand][start:end])
	case j.largest < t.prime.Field.Q:
		t.prime.ForwardTop(&j.shape, x, j.codec.Read(t.prime.Field, operand, x[:end-start], start))
	default:
		t.prime.ForwardTopOfWords(&j.shape, x, j.codec.Read(t.prime.Field, operand, x[:end-start], start))
	}
}

func (t *task[T]) forwardColumns(team parallel.Team, x fft.Polys[T], terms int) {
	if t.job.largest < t.prime.Field.Q {
		t.prime.ForwardColumns(team, x, terms, t.source)
	} else {
		t.prime.ForwardColumnsOfWords(team, x, terms, t.source)
	}
}

func (t *task[T]) read(_, _ int, dst []T, at int) []T {
	if t.operand == first {
		at += t.start
	}
	return t.job.codec.Read(t.prime.Field, t.operand, dst, at)
}

// write gives the codec a run of residues modulo the last prime, with those modulo the others.
func (t *task[T]) write(worker, _ int, src []T, at int) {
	var x crt.Residues[T]
	j := t.job
	for i, prime := range j.basis.Primes {
		if x[i] = src; i < len(j.basis.Primes)-1 {
			x[i] = fft.Run(&j.shape, t.polys[i*j.shape.Words():], at, len(src))
		}
		if top := j.top[i]; at < len(top) {
			prime.Field.Minus(x[i][:min(len(src), len(top)-at)], x[i], top[at:])
		}
	}
	j.codec.Write(t.worker+worker, x, t.start+at)
}
