package bigint

import (
	"cmp"
	"math/big"

	"github.com/kummer/kummer/internal/nat"
	"github.com/kummer/kummer/internal/word"
)

// A pair is two natural numbers in the same number of words, of which the top ones may be 0. It is changed in place.
// The words from its length to its capacity are 0 or unused.
type pair [2][]big.Word

// trimmed returns the pair without the top words that are 0 in both.
func (p pair) trimmed() pair {
	n := len(p[0])
	for n > 0 && p[0][n-1]|p[1][n-1] == 0 {
		n--
	}
	return pair{p[0][:n], p[1][:n]}
}

func (p pair) from(k int) pair { return pair{p[0][k:], p[1][k:]} }

func (p pair) hasZero() bool { return nat.Number(p[0]).Sign() == 0 || nat.Number(p[1]).Sign() == 0 }

// larger returns the index of the larger number, or 0 if they are equal.
func (p pair) larger() int { return max(nat.Number(p[1]).Cmp(nat.Number(p[0])), 0) }

// A matrix M has natural entries and the determinant 1. It stands for steps that take (a, b) to (a′, b′), each of which
// subtracts a multiple of one number from the other:
//
//	a = m₀₀·a′ + m₀₁·b′      a′ = m₁₁·a − m₀₁·b
//	b = m₁₀·a′ + m₁₁·b′      b′ = m₀₀·b − m₁₀·a
type matrix [2]pair

// newIdentity returns that matrix in scratch, with room for entries of n words and a carry.
func newIdentity(w *nat.Work, n int) *matrix {
	each := n + 3
	words := w.Words(4 * each)
	clear(words)
	entry := func(i int) []big.Word { return words[i*each:][: n+1 : each] }
	words[0], words[3*each] = 1, 1
	return &matrix{{entry(0), entry(1)}, {entry(2), entry(3)}}
}

// size returns the words of the largest entry.
func (m *matrix) size() int { return max(len(m[0].trimmed()[0]), len(m[1].trimmed()[0])) }

// endsOnFirst reports whether the last step reduced a. That step added a multiple of the first column to the second.
func (m *matrix) endsOnFirst() bool {
	return cmp.Or(nat.Number(m[0][1]).Cmp(nat.Number(m[0][0])), nat.Number(m[1][1]).Cmp(nat.Number(m[1][0]))) > 0
}

// addMultiple records a step that took q times the other number from number i.
func addMultiple(w *nat.Work, m *matrix, i int, q *big.Int) {
	defer w.Release(w.Mark())
	term := w.Temp(len(m[0][0]) + nat.Size(q))
	for _, row := range m {
		nat.AddTo(row[1-i], w.Mul(term, q, nat.Number(row[i])))
	}
}

// A keptMatrix is a matrix with the transforms of its entries, for products with numbers of up to piece words.
type keptMatrix struct {
	*nat.Products
	entries [2][2]nat.Factor
	piece   int
}

// keepMatrix prepares m for numbers of n words. Long ones go in up to twelve pieces, which bounds the memory.
func keepMatrix(w *nat.Work, m *matrix, n int) *keptMatrix {
	const mostPieces = 12
	entry := m.size()
	k := &keptMatrix{piece: word.CeilDiv(n, min(max(word.CeilDiv(n-n/4, entry), 1), mostPieces))}
	k.Products = nat.PlanProducts(k.piece, entry, k.piece+entry+1, w.Threads())
	for i, row := range m {
		k.entries[i] = [2]nat.Factor{k.Keep(w, nat.Number(row[0])), k.Keep(w, nat.Number(row[1]))}
	}
	return k
}

// apply replaces the low n words of p by their product with the matrix, as a row, or by that of its inverse with them, as a column.
// It adds the results to the higher words, piece by piece from the top. No partial sum may be negative.
func (k *keptMatrix) apply(w *nat.Work, p pair, n int, inverse bool) {
	m := &k.entries
	for end := n; end > 0; end -= k.piece {
		mark, start := w.Mark(), max(end-k.piece, 0)
		a, b := k.Keep(w, nat.Number(p[0][start:end])), k.Keep(w, nat.Number(p[1][start:end]))
		var sums [2]*big.Int
		if inverse {
			sums = [2]*big.Int{k.Sum(w, m[1][1], a, m[0][1], b, true), k.Sum(w, m[0][0], b, m[1][0], a, true)}
		} else {
			sums = [2]*big.Int{k.Sum(w, a, m[0][0], b, m[1][0], false), k.Sum(w, a, m[0][1], b, m[1][1], false)}
		}
		for i, sum := range sums {
			clear(p[i][start:end])
			nat.AddTo(p[i][start:], sum)
		}
		w.Release(mark)
	}
}

// timesMatrix sets row to row·m, for which it has room.
func timesMatrix(w *nat.Work, row pair, m *matrix) {
	defer w.Release(w.Mark())
	n := len(row.trimmed()[0])
	end := min(n+m.size()+1, len(row[0]))
	keepMatrix(w, m, n).apply(w, pair{row[0][:end], row[1][:end]}, n, false)
}
