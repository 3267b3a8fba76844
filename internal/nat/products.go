package nat

import (
	"math/big"
	"math/bits"

	"github.com/kummer/kummer/internal/product"
)

// A Products is a plan for several products of like sizes, which share the transforms of their operands.
// Below the range of transforms it is plain products.
type Products struct {
	wrapped      product.Wrapped
	byTransforms bool
	// room is the words that the result of any method needs.
	room int
}

// A Factor is a number with its transform, if the plan has them.
type Factor struct {
	value     *big.Int
	transform product.Transform
}

// PlanProducts plans products of up to lenX words by up to lenY. They may wrap around after period words, which hold either operand.
func PlanProducts(lenX, lenY, period, threads int) *Products {
	p := &Products{room: lenX + lenY + 1}
	if min(lenX, lenY) >= Limit.Transforms {
		p.wrapped = product.NewWrapped(lenX, lenY, period, threads)
		p.byTransforms = Limit.AlwaysTransforms || p.wrapped.KeptBeatsKaratsuba(lenX, lenY)
	}
	if p.byTransforms {
		p.room = p.wrapped.Words()
	}
	return p
}

// Keep returns x as a factor, with its transform in scratch. x must not change while the factor is in use.
func (p *Products) Keep(w *Work, x *big.Int) Factor {
	f := Factor{value: x}
	if p.byTransforms {
		var err error
		f.transform, err = p.wrapped.Transform(w.team(), w.Store(p.wrapped.TransformWords()), x.Bits())
		w.Check(err)
	}
	return f
}

// Mul returns x·y in scratch. It is exact if it is below B^period − 1, and else only serves [Products.remainder].
func (p *Products) Mul(w *Work, x *big.Int, y Factor) *big.Int {
	if !p.byTransforms || x.Sign() == 0 {
		return w.Mul(w.Temp(p.room), x, y.value)
	}
	z := w.Words(p.room)
	w.Check(p.wrapped.Multiply(w.team(), z, x.Bits(), y.transform))
	return new(big.Int).SetBits(z)
}

// remainder sets a to a − x·y, of either sign. That must be known to be below B^period/2 in size, and a below B^(2·period).
func (p *Products) remainder(w *Work, a, x *big.Int, y Factor) {
	defer w.Release(w.Mark())
	if a.Sub(a, p.Mul(w, x, y)); p.byTransforms {
		center(a, p.room)
	}
}

// Middle sets z to the words of x·y from the given one on, modulo B^len(z): right or one less, or if the product wraps
// perhaps one more. They lie within lenX + lenY words and within the period. The period also holds all the words of the product from that one on.
func (p *Products) Middle(w *Work, z []big.Word, x *big.Int, y Factor, from int) {
	if p.byTransforms && x.Sign() != 0 {
		w.Check(p.wrapped.Middle(w.team(), z, x.Bits(), y.transform, from))
		return
	}
	defer w.Release(w.Mark())
	Put(z, Low(High(p.Mul(w, x, y), from), len(z)))
}

// Sum returns a·b + c·d in scratch, or a·b − c·d, of either sign. The period must exceed lenX + lenY.
func (p *Products) Sum(w *Work, a, b, c, d Factor, subtract bool) *big.Int {
	z := w.Words(p.room)
	if p.byTransforms {
		w.Check(p.wrapped.Sum(w.team(), z, a.transform, b.transform, c.transform, d.transform, subtract))
		return center(new(big.Int).SetBits(z), p.room)
	}
	defer w.Release(w.Mark())
	first := w.Mul(new(big.Int).SetBits(z[:0]), a.value, b.value)
	return first.Add(first, Signed(w.Mul(w.Temp(p.room), c.value, d.value), subtract))
}

// center sets z to its residue modulo B^n − 1 that is below B^n/2 in size, and returns it.
func center(z *big.Int, n int) *big.Int {
	negative := z.Sign() < 0
	for Size(z) > n {
		words, top := z.Bits()[:n], High(z, n)
		z.SetBits(words).Add(z, top)
	}
	if words := z.Bits(); len(words) == n && words[n-1]>>(bits.UintSize-1) != 0 {
		for i, v := range words {
			words[i] = ^v
		}
		negative = !negative
	}
	return Signed(z.SetBits(z.Bits()), negative)
}
