package poly

import (
	"math/big"
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/product"
	"github.com/kummer/kummer/internal/series"
)

// A Divisor has the methods of the public type, on the terms of [Engine]. e is not negative.
type Divisor interface {
	Reduce(c series.Call, dst, a []uint64) ([]uint64, error)
	Mul(c series.Call, dst, a, b []uint64) ([]uint64, error)
	Pow(c series.Call, dst, a []uint64, e *big.Int) ([]uint64, error)
}

// A divisor is a monic f of degree d, ready for Barrett's division: for c of degree below 2d,
//
//	⌊c/f⌋ = ⌊⌊c/x^d⌋·reciprocal / x^(d−1)⌋,   where reciprocal = ⌊x^(2d−1)/f⌋.
//
// The remainder has under d terms, so the product of the quotient with f may wrap around after those. It is immutable.
type divisor[W kernel.Word] struct {
	field         *field[W]
	f, reciprocal []W
	// The transforms, beyond cost.ShortDivisorDegree.
	byReciprocal series.Multiplier[W]
	wrapped      product.Cyclics[W]
	transformOfF []uint64
}

func (d *divisor[W]) degree() int { return len(d.f) - 1 }

// plan returns the memory that prepare needs. It takes over f, which is monic, and room for the reciprocal.
func (d *divisor[W]) plan(w *workspace[W], f, reciprocal []W) (words uint64) {
	d.f, d.reciprocal = f, reciprocal
	n := d.degree()
	if n <= cost.ShortDivisorDegree {
		return 0
	}
	d.byReciprocal, d.wrapped = w.Plan(reciprocal, series.Use(n, n-1, n)), product.NewCyclics[W](w.Kernels.Q, n, n, w.Team.Size())
	return d.byReciprocal.Plan.Words() + d.wrapped.SlotWords()
}

// divisorScratch is the scratch of prepare and of reduce, in lengths of f.
const divisorScratch = 4

// prepare computes the reciprocal, and the transforms in a store.
func (d *divisor[W]) prepare(w *workspace[W], s memory.Stack, store []uint64) {
	n, rest := d.degree(), s
	if n == 0 {
		return
	}
	reversed := memory.Take[W](&rest, n)
	copy(reversed, d.f[1:])
	slices.Reverse(reversed)
	w.Inverse(rest, d.reciprocal, reversed, 0)
	slices.Reverse(d.reciprocal)
	if n <= cost.ShortDivisorDegree || w.Failed() {
		return
	}
	d.byReciprocal.Plan.Keep(w.Team, store)
	d.transformOfF = store[d.byReciprocal.Plan.Words():]
	f := memory.Take[W](&s, min(n+1, d.wrapped.Len))
	w.Wrap(f, d.f)
	d.wrapped.Transform(w.Team, d.transformOfF, 0, f)
}

// reduce returns x mod f in the place of x, with no leading zeros. It goes from the top, d terms at a time.
func (d *divisor[W]) reduce(w *workspace[W], s memory.Stack, x []W) []W {
	n := d.degree()
	for len(x) > n && n > 0 && !w.Failed() {
		from := max(len(x)-2*n, 0)
		d.reduceBlock(w, s, x[from:])
		x = x[:from+n]
	}
	return series.TrimZeros(x[:min(len(x), n)])
}

// reduceBlock sets the first d terms of x, which has from d+1 to 2d, to its remainder.
func (d *divisor[W]) reduceBlock(w *workspace[W], s memory.Stack, x []W) {
	n := d.degree()
	switch high := x[n:]; {
	case len(high) == 1 || len(high) <= cost.ShortQuotientTerms && n > cost.ShortDivisorDegree:
		w.LongDivision(x, d.f)
	case n <= cost.ShortDivisorDegree:
		first, second := memory.Take[W](&s, 2*n), memory.Take[W](&s, 2*n)
		quotient := w.ShortPart(first, high, d.reciprocal[n-len(high):], len(high)-1, len(high))
		w.Kernels.Minus(x[:n], x, w.ShortPart(second, quotient, d.f[:n], 0, n))
	default:
		spare := memory.Take[W](&s, n)
		quotient := spare[:len(high)]
		if w.Times(quotient, high, &d.byReciprocal, n-1); w.Failed() {
			return
		}
		w.Check(d.wrapped.Multiply(w.Team, spare, quotient, d.transformOfF))
		if length := d.wrapped.Len; len(x) > length {
			w.Add(x[:len(x)-length], x, x[length:])
		}
		w.Subtract(x[:n], x, spare)
	}
}

// windowBits returns the bits of an exponent that one product takes. A short base is cheap to multiply by, and its powers are not.
func windowBits(exponentBits, baseTerms int) (window int) {
	const most = 4
	if baseTerms <= cost.ShortQuotientTerms+1 {
		return 1
	}
	products := func(window int) int { return 1<<(window-1) + exponentBits/(window+1) }
	for window = 1; window < most && products(window+1) < products(window); {
		window++
	}
	return window
}

// powScratch returns the scratch of pow, in lengths of f.
func powScratch(window int) uint64 { return 4 + divisorScratch + 1<<(window-1) }

// pow returns base^e mod f in scratch, by a sliding window. The base is reduced, e is positive, and so is the degree of f.
func (d *divisor[W]) pow(w *workspace[W], s memory.Stack, base []W, e *big.Int) []W {
	window, room, other := windowBits(e.BitLen(), len(base)), memory.Take[W](&s, 2*d.degree()), memory.Take[W](&s, 2*d.degree())
	var odd [8][]W // base, base³, …
	for i := 1; i < 1<<(window-1); i++ {
		odd[i] = memory.Take[W](&s, d.degree())
	}
	times := func(x, y []W) []W { // a short product is faster apart from its operands
		room, other = other, room
		return d.reduce(w, s, w.Whole(room, x, y))
	}
	if odd[0] = base; window > 1 {
		square := memory.Take[W](&s, d.degree())
		square = square[:copy(square, times(base, base))]
		for i := 1; i < 1<<(window-1); i++ {
			odd[i] = odd[i][:copy(odd[i], times(odd[i-1], square))]
		}
	}
	var power []W
	for top := e.BitLen() - 1; top >= 0 && !w.Failed(); {
		// Bits top down to low are a zero, or an odd digit.
		low, digit := top, e.Bit(top)
		for i, value := top-1, digit; digit != 0 && i > top-window && i >= 0; i-- {
			if value = 2*value + e.Bit(i); value%2 == 1 {
				low, digit = i, value
			}
		}
		if top == e.BitLen()-1 {
			power, top = odd[digit/2], low-1
			continue
		}
		for ; top >= low; top-- {
			power = times(power, power)
		}
		if digit != 0 {
			power = times(power, odd[digit/2])
		}
	}
	return power
}

func (f *field[W]) NewDivisor(c series.Call, coefficients []uint64) (Divisor, error) {
	n := len(coefficients)
	w, s, err := f.begin(c, nil, 0, (1+divisorScratch)*uint64(n), series.Demand{Count: 4, Terms: 2 * n, Values: 2 * uint64(n)})
	if err != nil {
		return nil, err
	}
	defer w.End()
	both, err := memory.New[W](2*n - 1)
	if err != nil {
		return nil, err
	}
	copy(both, w.Load(&s, coefficients, n))
	w.MakeMonic(both[:n])
	d := &divisor[W]{field: f}
	store, err := memory.New[uint64](int(d.plan(&w, both[:n], both[n:])))
	if err != nil {
		return nil, err
	}
	d.prepare(&w, s, store)
	return d, w.Err()
}

// begin is [field.begin] for scratch of the given values and lengths of f.
func (d *divisor[W]) begin(c series.Call, values int, lengths uint64) (workspace[W], memory.Stack, error) {
	return d.field.begin(c, nil, 0, uint64(values)+lengths*uint64(len(d.f)), series.Demand{Count: 2, Terms: 2 * d.degree()})
}

// load returns a mod f in scratch.
func (d *divisor[W]) load(w *workspace[W], s *memory.Stack, a []uint64) []W {
	x := w.Load(s, a, len(a))
	return d.reduce(w, *s, x)
}

func (d *divisor[W]) Reduce(c series.Call, dst, a []uint64) ([]uint64, error) {
	w, s, err := d.begin(c, len(a), divisorScratch)
	if err != nil {
		return nil, err
	}
	defer w.End()
	return w.ResultIn(dst, d.load(&w, &s, a))
}

func (d *divisor[W]) Mul(c series.Call, dst, a, b []uint64) ([]uint64, error) {
	w, s, err := d.begin(c, len(a)+len(b), 2+divisorScratch)
	if err != nil {
		return nil, err
	}
	defer w.End()
	x := d.load(&w, &s, a)
	y := x
	if !memory.Same(a, b) {
		y = d.load(&w, &s, b)
	}
	room := memory.Take[W](&s, 2*d.degree())
	return w.ResultIn(dst, d.reduce(&w, s, w.Whole(room, x, y)))
}

func (d *divisor[W]) Pow(c series.Call, dst, a []uint64, e *big.Int) ([]uint64, error) {
	if e.Sign() == 0 {
		a = series.One
	}
	w, s, err := d.begin(c, len(a), powScratch(windowBits(e.BitLen(), len(d.f))))
	if err != nil {
		return nil, err
	}
	defer w.End()
	x := d.load(&w, &s, a)
	if e.Sign() > 0 && len(x) > 0 {
		x = d.pow(&w, s, x, e)
	}
	return w.ResultIn(dst, x)
}
