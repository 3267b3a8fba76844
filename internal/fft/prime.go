// Package fft is the power-of-two and truncated transforms modulo one prime q, and the polynomial products made of them:
//
//	y[j] = Σ x[i]·root^(i·j) mod q.
//
// Sections 3 to 6 of the paper use them inside every convolution. Package ntt is their public face.
//
// All are one recursion on blocks, as [kernel.Field] defines them: block 0 is the input modulo x^N − 1, and value i of the
// result is the input at root^bitreverse(i), on every back end. The bounds of lazy values are also those of [kernel.Field].
package fft

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/word"
)

const (
	tableBytes = 256 << 10 // bounds each twiddle table; blocks beyond the table are twisted into block 0
	leafBytes  = 64 << 10  // bounds a leaf
	l1Bytes    = 32 << 10  // the size up to which passes run breadth first
)

func wordsIn[T kernel.Word](bytes int) int { return bytes / (kernel.Bits[T]() / 8) }

// A Prime is the tables for transforms modulo one prime, on words of type T. It is immutable.
type Prime[T kernel.Word] struct {
	Field            *kernel.Field[T]
	log              int    // lengths go up to 2^log
	root             uint64 // of order 2^log
	leaf             int    // the size of the blocks at which the recursion ends
	twistLog         int    // the layers of a leaf before its twist
	forward, inverse twiddles
	// productFactor, over the size of a block, is the factor that a product lacks after the inverse layers.
	productFactor uint64
	fusedTop      *kernel.FusedTop[T] // nil if the field has none
	// leaves has the tables for a leaf that has been twisted, or is within the table. It is p itself, apart from a long shifted transform.
	leaves *Prime[T]
}

// twiddles is w[j] = root^bitreverse(j). If j and k have no bit in common, w[j+k] = w[j]·w[k].
type twiddles struct {
	table  []kernel.Group
	size   int           // entries in table
	digits [][256]uint64 // digits[d][b] = w[b << 8d]
	shifts []uint64      // nil, or a further factor for each layer: see shift.go
}

// New returns the tables for lengths up to 2^log, given a root of order 2^log in a field of odd prime order.
func New[T kernel.Word](f *kernel.Field[T], root uint64, log int) *Prime[T] {
	p := &Prime[T]{Field: f, log: log, root: root, productFactor: f.Mul(f.R, f.Reduce(1<<f.SkippedLayers()))}
	// A leaf is passes of the most layers on either side of a twist, and then the tail.
	p.twistLog = word.RoundUp(3, f.Layers())
	leafLog := p.twistLog + f.TailLog()
	p.leaf = 1 << (leafLog + (log2(wordsIn[T](leafBytes))-leafLog)/f.Layers()*f.Layers())
	p.leaves, p.forward, p.inverse = p, p.newTwiddles(root), p.newTwiddles(f.Inv(root))
	p.fusedTop = f.NewFusedTop([kernel.FusedRows]uint64(p.forward.digits[0][:]), [kernel.FusedRows]uint64(p.inverse.digits[0][:]))
	return p
}

func (p *Prime[T]) newTwiddles(root uint64) twiddles {
	bits := max(p.log-1, 0)
	single := make([]uint64, bits) // w[1<<b]
	for b := bits - 1; b >= 0; b-- {
		single[b], root = root, p.Field.Mul(root, root)
	}
	t := twiddles{size: 1 << min(bits, log2(wordsIn[T](tableBytes/2))), digits: make([][256]uint64, bits/8+1)}
	for d := range t.digits {
		t.digits[d][0] = 1
	}
	for b, w := range single {
		digit, n := &t.digits[b/8], 1<<(b%8)
		for i := range n {
			digit[n+i] = p.Field.Mul(digit[i], w)
		}
	}
	p.fillTable(&t)
	return t
}

func (p *Prime[T]) fillTable(t *twiddles) {
	t.table = kernel.Groups(memory.Table[uint64](p.Field.TableWords(t.size)))
	for j := range t.size {
		p.Field.Set(t.table, j, p.Field.Const(p.twiddle(t, j)))
	}
}

func (p *Prime[T]) twiddlesOf(dir Direction) *twiddles {
	if dir == Inverse {
		return &p.inverse
	}
	return &p.forward
}

// Table returns the twiddle table. [Prime.InTable] says which blocks it serves.
func (p *Prime[T]) Table(dir Direction) []kernel.Group { return p.twiddlesOf(dir).table }

// Twiddle returns w[j], or its inverse.
func (p *Prime[T]) Twiddle(dir Direction, j int) uint64 { return p.twiddle(p.twiddlesOf(dir), j) }

// FillAsBlock1 sets a table of 2^layers entries, in which block 1 has the twiddles of the top 1 to 9 layers of block j.
func (p *Prime[T]) FillAsBlock1(dir Direction, table []kernel.Group, j, layers int) {
	t := p.twiddlesOf(dir)
	first := p.twiddle(t, j<<(layers-1))
	for l := layers - 1; l >= 0; l-- {
		p.Field.Set(table, 1<<l, p.Field.Const(first))
		for i := 1; i < 1<<l; i++ {
			p.Field.Set(table, 1<<l+i, p.Field.Const(p.Field.Mul(first, t.digits[0][i])))
		}
		first = p.Field.Mul(first, first)
	}
}

// twiddle returns w[j] for any j below half the longest length.
func (p *Prime[T]) twiddle(t *twiddles, j int) uint64 {
	if t.shifts != nil && j > 0 {
		return p.shiftedTwiddle(t, j)
	}
	w := t.digits[0][j&255]
	for d := 1; j>>(8*d) != 0; d++ {
		if b := j >> (8 * d) & 255; b != 0 {
			w = p.Field.Mul(w, t.digits[d][b])
		}
	}
	return w
}

// Root returns the root of unity of order 2^log that the transforms use.
func (p *Prime[T]) Root(log int) uint64 { return p.Field.Pow(p.root, 1<<(p.log-log)) }

// BlockConstant returns the c for which block j is a polynomial modulo x^len − c.
func (p *Prime[T]) BlockConstant(j int) uint64 {
	w := p.twiddle(&p.forward, j/2)
	if j&1 != 0 {
		return p.Field.Neg(w)
	}
	return w
}

// inversePowerOfTwo returns 1/2^log, for a power that divides Q−1.
func (p *Prime[T]) inversePowerOfTwo(log int) uint64 { return p.Field.Q - (p.Field.Q-1)>>log }
