package bigint

import (
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"github.com/kummer/kummer/internal/nat"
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
	n := nat.WordsFor(bitsIn(moduli)) + 1
	return unlessError(z, c.run(nat.Need{Longest: n, Results: uint64(n), Scratch: 32*uint64(n) + nat.WordsPer64*uint64(len(moduli))}, func(w *nat.Work) {
		// With P the product of the moduli, x/P ≡ Σ cᵢ/mᵢ modulo 1, where cᵢ = rᵢ/(P/mᵢ) mod mᵢ. And P/mᵢ ≡ Σ P/mⱼ modulo mᵢ.
		values := w.Store(uint64(len(moduli)))
		for i := range values {
			values[i] = 1
		}
		mark := w.Mark()
		remainders(w, values, moduli, cofactorSum(w, values, moduli), nil)
		w.Release(mark)
		w.Each(word.CeilDiv(len(moduli), limit.crtLeaf), func(w *nat.Work, run int) {
			for i := run * limit.crtLeaf; i < min((run+1)*limit.crtLeaf, len(moduli)); i++ {
				m := word.NewModulus(moduli[i])
				inverse, err := invert(&m, values[i], moduli, i)
				w.Check(err)
				values[i] = m.Mul(m.Reduce(residues[i]), inverse)
			}
		})
		_, x := w.Divide(sumOfFractions(w, values, moduli))
		deliver(w, result{z, x})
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
	n := (len(moduli) + 1) * nat.WordsPer64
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
func sumOfFractions(w *nat.Work, values, moduli []uint64) (numerator, denominator *big.Int) {
	n := nat.WordsFor(bitsIn(moduli)) + 2*nat.WordsPer64
	numerator, denominator = w.Temp(n), w.Temp(n)
	defer w.Release(w.Mark())
	if len(moduli) <= limit.crtLeaf {
		term, small := w.Temp(n), w.Temp(nat.WordsPer64)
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
	w.Both(func(w *nat.Work) { a, b = sumOfFractions(w, values[:k], moduli[:k]) }, func(w *nat.Work) { c, d = sumOfFractions(w, values[k:], moduli[k:]) })
	w.Mul(numerator, a, d).Add(numerator, w.Mul(denominator, c, b))
	return numerator, w.Mul(denominator, b, d)
}

// cofactorSum returns the numerator of [sumOfFractions], and keeps no more scratch than that.
func cofactorSum(w *nat.Work, values, moduli []uint64) *big.Int {
	z := w.Temp(nat.WordsFor(bitsIn(moduli)) + 2*nat.WordsPer64)
	defer w.Release(w.Mark())
	numerator, _ := sumOfFractions(w, values, moduli)
	return z.Set(numerator)
}

// A node has the product of some moduli, and the nodes of their halves if those are kept.
type node struct {
	product     *big.Int
	left, right *node
}

// newTree returns the product tree of the moduli in scratch, with the given levels below its root.
func newTree(w *nat.Work, moduli []uint64, levels int) *node {
	t := &node{product: w.Temp(nat.WordsFor(bitsIn(moduli)) + nat.WordsPer64)}
	if len(moduli) <= limit.crtLeaf {
		var small big.Int
		t.product.SetInt64(1)
		for _, m := range moduli {
			t.product.Mul(t.product, small.SetUint64(m))
		}
		return t
	}
	mark, halves := w.Mark(), newHalves(w, moduli, levels)
	if w.Mul(t.product, halves.left.product, halves.right.product); levels > 0 {
		t.left, t.right = halves.left, halves.right
	} else {
		w.Release(mark)
	}
	return t
}

// newHalves is [newTree] without the product at the root.
func newHalves(w *nat.Work, moduli []uint64, levels int) *node {
	t, k := new(node), len(moduli)/2
	w.Both(func(w *nat.Work) { t.left = newTree(w, moduli[:k], levels-1) }, func(w *nat.Work) { t.right = newTree(w, moduli[k:], levels-1) })
	return t
}

// remainders sets dst to x modulo each modulus. If t lacks the halves, it builds them.
func remainders(w *nat.Work, dst, moduli []uint64, x *big.Int, t *node) {
	defer w.Release(w.Mark())
	if len(moduli) <= limit.crtLeaf {
		for i, q := range moduli {
			m := word.NewModulus(q)
			dst[i] = residue(&m, x)
		}
		return
	}
	if t == nil || t.left == nil {
		levels := bits.UintSize
		if len(moduli) > limit.wholeTree { // the trees below are built again, one at a time
			levels = 2
		}
		t = newHalves(w, moduli, levels)
	}
	half := func(dst, moduli []uint64, t *node, x *big.Int) func(w *nat.Work) {
		return func(w *nat.Work) { remainders(w, dst, moduli, x, t) }
	}
	// The divisions take turns, on all the threads, as they take the most memory.
	k, left, right := len(moduli)/2, remainder(w, x, t.left.product), remainder(w, x, t.right.product)
	w.Both(half(dst[:k], moduli[:k], t.left, left), half(dst[k:], moduli[k:], t.right, right))
}

// remainder returns x mod d in scratch, and keeps no more of it than that.
func remainder(w *nat.Work, x, d *big.Int) *big.Int {
	z := w.Temp(nat.Size(d))
	defer w.Release(w.Mark())
	_, r := w.Divide(x, d)
	return z.Set(r)
}
