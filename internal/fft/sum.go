package fft

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// A Sum is A·B + C·D, or A·B − C·D. Each is one polynomial that has been through [Prime.ForwardRows], and is only read.
type Sum[T kernel.Word] struct {
	A, B, C, D []T
	Subtract   bool
}

// SumRows is [Prime.MultiplyRows] for a sum in the shape of u, which is one polynomial. The two products share
// their inverse transform, apart from its tail.
func (p *Prime[T]) SumRows(team parallel.Team, u Polys[T], sum Sum[T]) {
	p.run(team, u.Blocks(), &operation[T]{kind: sumRows, x: u, sum: sum})
}

// sumBlock is [traversal.multiplyBlock] for the words from at on, which are block j.
func (w *traversal[T]) sumBlock(op *operation[T], at, words, j int) {
	u := op.x.Data[at:][:words]
	layers, child := w.topPass(words, w.leaf)
	if layers == 0 {
		size, first := w.inTableAs(words, j)
		inRunsOfBlocks[T](words, size, first, func(from, to, j int) { w.sumInTable(op, at+from, to-from, size, j) })
		w.outOfTable(u, size, j)
		return
	}
	for i := 0; i < 1<<layers && !w.stopped(child); i++ {
		w.sumBlock(op, at+i*child, child, j<<layers+i)
	}
	w.pass(Inverse, u, j, layers, 0, child)
}

// sumInTable is [Prime.multiplyInTable] for the words from at on, which are blocks of the given size from block j on.
func (w *traversal[T]) sumInTable(op *operation[T], at, words, size, j int) {
	f, s, sign := w.Field, &op.sum, w.Field.Const(1)
	if s.Subtract {
		sign = f.Const(f.Q - 1)
	}
	if w.second == nil {
		w.second = memory.Table[T](wordsIn[T](l1Bytes) / 8)
	}
	for k := at; k < at+words; k += len(w.second) {
		n := min(len(w.second), at+words-k)
		u, second, tailJ := op.x.Data[k:][:n], w.second[:n], (j*size+k-at)>>f.TailLog()
		copy(u, s.A[k:])
		f.MultiplyTails(u, s.B[k:], tailJ, 0, w.forward.table, w.inverse.table)
		copy(second, s.C[k:])
		f.MultiplyTails(second, s.D[k:], tailJ, 0, w.forward.table, w.inverse.table)
		f.MulAddLazy(u, u, second, sign)
	}
	w.inversePasses(op.x.Data[at:][:words], size, 1<<f.TailLog(), j, w.inverse.table)
}
