package bigint

import (
	"math/big"
	"math/bits"

	"github.com/kummer/kummer/internal/product"
)

// A products is a plan for several products of like sizes, which share the transforms of their operands.
// Below the range of transforms it is plain products.
type products struct {
	wrapped      product.Wrapped
	byTransforms bool
	// room is the words that the result of any method needs.
	room int
}

// A factor is a number with its transform, if the plan has them.
type factor struct {
	value     *big.Int
	transform product.Transform
}

// planProducts plans products of up to lenX words by up to lenY. They may wrap around after period words, which hold either operand.
func planProducts(lenX, lenY, period, threads int) *products {
	p := &products{room: lenX + lenY + 1}
	if min(lenX, lenY) >= limit.transforms {
		p.wrapped = product.NewWrapped(lenX, lenY, period, threads)
		p.byTransforms = limit.alwaysTransforms || p.wrapped.KeptBeatsKaratsuba(lenX, lenY)
	}
	if p.byTransforms {
		p.room = p.wrapped.Words()
	}
	return p
}

// keep returns x as a factor, with its transform in scratch. x must not change while the factor is in use.
func (p *products) keep(w *work, x *big.Int) factor {
	f := factor{value: x}
	if p.byTransforms {
		var err error
		f.transform, err = p.wrapped.Transform(w.team(), w.store(p.wrapped.TransformWords()), x.Bits())
		w.check(err)
	}
	return f
}

// mul returns x·y in scratch. It is exact if it is below B^period − 1, and else only serves [products.remainder].
func (p *products) mul(w *work, x *big.Int, y factor) *big.Int {
	if !p.byTransforms || x.Sign() == 0 {
		return w.mul(w.temp(p.room), x, y.value)
	}
	z := w.words(p.room)
	w.check(p.wrapped.Multiply(w.team(), z, x.Bits(), y.transform))
	return new(big.Int).SetBits(z)
}

// remainder sets a to a − x·y, of either sign. That must be known to be below B^period/2 in size, and a below B^(2·period).
func (p *products) remainder(w *work, a, x *big.Int, y factor) {
	defer w.release(w.mark())
	if a.Sub(a, p.mul(w, x, y)); p.byTransforms {
		center(a, p.room)
	}
}

// middle sets z to the words of x·y from the given one on, modulo B^len(z): right or one less, or if the product wraps
// perhaps one more. They lie within lenX + lenY words and within the period. The period also holds all the words of the product from that one on.
func (p *products) middle(w *work, z []big.Word, x *big.Int, y factor, from int) {
	if p.byTransforms && x.Sign() != 0 {
		w.check(p.wrapped.Middle(w.team(), z, x.Bits(), y.transform, from))
		return
	}
	defer w.release(w.mark())
	put(z, low(high(p.mul(w, x, y), from), len(z)))
}

// sum returns a·b + c·d in scratch, or a·b − c·d, of either sign. The period must exceed lenX + lenY.
func (p *products) sum(w *work, a, b, c, d factor, subtract bool) *big.Int {
	z := w.words(p.room)
	if p.byTransforms {
		w.check(p.wrapped.Sum(w.team(), z, a.transform, b.transform, c.transform, d.transform, subtract))
		return center(new(big.Int).SetBits(z), p.room)
	}
	defer w.release(w.mark())
	first := w.mul(new(big.Int).SetBits(z[:0]), a.value, b.value)
	return first.Add(first, signed(w.mul(w.temp(p.room), c.value, d.value), subtract))
}

// center sets z to its residue modulo B^n − 1 that is below B^n/2 in size, and returns it.
func center(z *big.Int, n int) *big.Int {
	negative := z.Sign() < 0
	for size(z) > n {
		words, top := z.Bits()[:n], high(z, n)
		z.SetBits(words).Add(z, top)
	}
	if words := z.Bits(); len(words) == n && words[n-1]>>(bits.UintSize-1) != 0 {
		for i, v := range words {
			words[i] = ^v
		}
		negative = !negative
	}
	return signed(z.SetBits(z.Bits()), negative)
}
