package bigint

import (
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"github.com/kummer/kummer/internal/word"
)

// CRT sets z to the least x ≥ 0 with x ≡ residues[i] modulo moduli[i] for all i, and returns it.
// The residues need not be reduced.
//
// The error wraps [ErrLength] if the slices differ in length, and [ErrRange] for a modulus of 0. It wraps [ErrNotInvertible],
// and names them, if two moduli have a common factor. Only a remainder tree can tell that, so it takes part of the time of the call.
func CRT(z *big.Int, residues, moduli []uint64) (*big.Int, error) {
	return Calculator{}.CRT(z, residues, moduli)
}

// CRT is the function [CRT].
func (c Calculator) CRT(z *big.Int, residues, moduli []uint64) (*big.Int, error) {
	if err := c.ready(); err != nil {
		return nil, err
	}
	if len(residues) != len(moduli) {
		return nil, fmt.Errorf("%w: %d residues for %d moduli", ErrLength, len(residues), len(moduli))
	}
	for i, m := range moduli {
		if m == 0 {
			return nil, fmt.Errorf("modulus %d is 0, which is %w", i, ErrRange)
		}
	}
	if bitLength := bitsIn(moduli); bitLength > MaxBits {
		return nil, tooLong("the product of the moduli", float64(bitLength))
	}
	if z = orNew(z); len(moduli) <= limit.crtLeaf {
		x, err := garner(residues, moduli)
		if err != nil {
			return nil, err
		}
		return z.Set(x), nil
	}
	n := wordsFor(bitsIn(moduli)) + 1
	return unlessError(z, c.run(need{n, uint64(n), 32*uint64(n) + wordsPer64*uint64(len(moduli))}, func(w *work) {
		// With P the product of the moduli, x/P ≡ Σ cᵢ/mᵢ modulo 1, where cᵢ = rᵢ/(P/mᵢ) mod mᵢ. And P/mᵢ ≡ Σ P/mⱼ modulo mᵢ.
		values := w.store(uint64(len(moduli)))
		for i := range values {
			values[i] = 1
		}
		mark := w.mark()
		w.remainders(values, moduli, w.cofactorSum(values, moduli), nil, topLevels)
		w.release(mark)
		w.each(word.CeilDiv(len(moduli), limit.crtLeaf), func(w *work, run int) {
			for i := run * limit.crtLeaf; i < min((run+1)*limit.crtLeaf, len(moduli)); i++ {
				m := word.NewModulus(moduli[i])
				inverse, err := invert(&m, values[i], moduli, i)
				w.check(err)
				values[i] = m.Mul(m.Reduce(residues[i]), inverse)
			}
		})
		_, x := w.divide(w.sumOfFractions(values, moduli))
		w.deliver(result{z, x})
	}))
}

func bitsIn(moduli []uint64) (bitLength int64) {
	for _, m := range moduli {
		bitLength += int64(bits.Len64(m))
	}
	return bitLength
}

// garner is the CRT of a few moduli, one after another. It is 3 times as fast as a tree on two of them.
func garner(residues, moduli []uint64) (*big.Int, error) {
	var x, product, term, small big.Int
	n := (len(moduli) + 1) * wordsPer64
	words := make([]big.Word, 4*n)
	for i, z := range [...]*big.Int{&x, &product, &term, &small} {
		z.SetBits(words[i*n:][:0:n])
	}
	product.SetInt64(1)
	for i, q := range moduli {
		m := word.NewModulus(q)
		inverse, err := invert(&m, residue(&m, &product), moduli, i)
		if err != nil {
			return nil, err
		}
		small.SetUint64(m.Mul(m.Sub(m.Reduce(residues[i]), residue(&m, &x)), inverse))
		x.Add(&x, term.Mul(&product, &small))
		product.Mul(&product, small.SetUint64(q))
	}
	return &x, nil
}

// residue returns x mod m.
func residue(m *word.Modulus, x *big.Int) (r uint64) {
	for _, v := range slices.Backward(x.Bits()) {
		_, r = m.DivWide(r>>(64-bits.UintSize), r<<(bits.UintSize-1)<<1|uint64(v))
	}
	return r
}

// invert returns the inverse modulo modulus i of a product of other moduli, or an error that names one with a common factor.
func invert(m *word.Modulus, product uint64, moduli []uint64, i int) (uint64, error) {
	inverse := m.Inv(product)
	for j := 0; inverse == 0 && m.Q != 1; j++ {
		if d := word.GCD(m.Q, moduli[j]); j != i && d != 1 {
			return 0, fmt.Errorf("modulus %d is %w modulo modulus %d: %d divides both %d and %d", j, ErrNotInvertible, i, d, moduli[j], m.Q)
		}
	}
	return inverse, nil
}

// sumOfFractions returns Σ values[i]/moduli[i] in scratch, over the product of the moduli. No value exceeds its modulus.
func (w *work) sumOfFractions(values, moduli []uint64) (numerator, denominator *big.Int) {
	n := wordsFor(bitsIn(moduli)) + 2*wordsPer64
	numerator, denominator = w.temp(n), w.temp(n)
	defer w.release(w.mark())
	if len(moduli) <= limit.crtLeaf {
		term, small := w.temp(n), w.temp(wordsPer64)
		denominator.SetInt64(1)
		for i, m := range moduli {
			term.Mul(denominator, small.SetUint64(values[i]))
			numerator.Mul(numerator, small.SetUint64(m)).Add(numerator, term)
			denominator.Mul(denominator, small)
		}
		return numerator, denominator
	}
	var a, b, c, d *big.Int
	k := len(moduli) / 2
	w.both(func(w *work) { a, b = w.sumOfFractions(values[:k], moduli[:k]) }, func(w *work) { c, d = w.sumOfFractions(values[k:], moduli[k:]) })
	w.mul(numerator, a, d).Add(numerator, w.mul(denominator, c, b))
	return numerator, w.mul(denominator, b, d)
}

// cofactorSum returns the numerator of [work.sumOfFractions], and keeps no more scratch than that.
func (w *work) cofactorSum(values, moduli []uint64) *big.Int {
	z := w.temp(wordsFor(bitsIn(moduli)) + 2*wordsPer64)
	defer w.release(w.mark())
	numerator, _ := w.sumOfFractions(values, moduli)
	return z.Set(numerator)
}

// A node has the product of some moduli, and the nodes of their halves if those are kept.
type node struct {
	product     *big.Int
	left, right *node
}

// topLevels is the levels of a product tree that are kept at first. The trees below them are built again one at a
// time, so that the whole takes some four times the memory of its root.
const topLevels = 3

// tree returns the product tree of the moduli in scratch, with the given levels below its root.
func (w *work) tree(moduli []uint64, levels int) *node {
	t := &node{product: w.temp(wordsFor(bitsIn(moduli)) + wordsPer64)}
	if len(moduli) <= limit.crtLeaf {
		var small big.Int
		t.product.SetInt64(1)
		for _, m := range moduli {
			t.product.Mul(t.product, small.SetUint64(m))
		}
		return t
	}
	mark, halves := w.mark(), w.halves(moduli, levels)
	if w.mul(t.product, halves.left.product, halves.right.product); levels > 0 {
		t.left, t.right = halves.left, halves.right
	} else {
		w.release(mark)
	}
	return t
}

// halves is [work.tree] without the product at the root.
func (w *work) halves(moduli []uint64, levels int) *node {
	t, k := new(node), len(moduli)/2
	w.both(func(w *work) { t.left = w.tree(moduli[:k], levels-1) }, func(w *work) { t.right = w.tree(moduli[k:], levels-1) })
	return t
}

// remainders sets dst to x modulo each modulus. If t lacks the halves, it builds a tree with the given levels.
func (w *work) remainders(dst, moduli []uint64, x *big.Int, t *node, levels int) {
	defer w.release(w.mark())
	if len(moduli) <= limit.crtLeaf {
		for i, q := range moduli {
			m := word.NewModulus(q)
			dst[i] = residue(&m, x)
		}
		return
	}
	if t == nil || t.left == nil {
		t = w.halves(moduli, levels)
	}
	half := func(dst, moduli []uint64, t *node, x *big.Int) func(w *work) {
		return func(w *work) { w.remainders(dst, moduli, x, t, bits.UintSize) }
	}
	// The divisions take turns, on all the threads, as they take the most memory.
	k, left, right := len(moduli)/2, w.mod(x, t.left.product), w.mod(x, t.right.product)
	w.both(half(dst[:k], moduli[:k], t.left, left), half(dst[k:], moduli[k:], t.right, right))
}

// mod returns x mod d in scratch, and keeps no more of it than that.
func (w *work) mod(x, d *big.Int) *big.Int {
	z := w.temp(size(d))
	defer w.release(w.mark())
	_, r := w.divide(x, d)
	return z.Set(r)
}
