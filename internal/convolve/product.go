package convolve

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// Kind is a kind of product.
type Kind int

// The kinds, as package ntt describes them.
const (
	KindLinear Kind = iota
	KindCyclic
	KindNegacyclic
	KindMiddle
)

// A Product multiplies operands of given lengths, in words of type W. After Keep it is immutable.
type Product[W kernel.Word] struct {
	kind   Kind
	mod    *residues
	means  *means // nil for the schoolbook method
	shape  fft.Shape
	window int                       // if not 0, the longer operand goes through in windows of this length
	wraps  bool                      // the transform itself is cyclic or negacyclic
	kept   []uint64                  // the transforms of b
	near   *fft.CodeletMultiplier[W] // a shorter way with those, or nil
}

// NewProduct plans a product whose arguments are valid, modulo 2⁶⁴ if the modulus is 0.
// A linear one also takes a shorter a.
func NewProduct[W kernel.Word](kind Kind, lenA, lenB int, modulus uint64, threads int) Product[W] {
	short, long := min(lenA, lenB), max(lenA, lenB)
	wanted := extent{short: short, long: long, reach: long, count: long}
	if kind == KindMiddle {
		wanted.count = long - short + 1
	}
	return planProduct[W](kind, wanted, modulus, threads)
}

// An extent is the size of a product.
type extent struct {
	// short and long are the lengths of the operands.
	short, long int
	// reach is the least length at which it may wrap around, unless it is linear.
	reach int
	// count is the coefficients that are wanted, or long if that is fewer.
	count int
}

func planProduct[W kernel.Word](kind Kind, e extent, modulus uint64, threads int) Product[W] {
	p, short, long := Product[W]{kind: kind, mod: residuesFor(modulus)}, e.short, e.long
	if short <= cost.SchoolbookTerms {
		return p
	}
	schoolbook := p
	length := p.chooseLength(e)
	signed := p.wraps && kind == KindNegacyclic
	p.means = meansFor(modulus, max(word.CeilLog2(length), fft.MinLog[uint64]()), short, signed)
	if short < cost.TransformTerms && schoolbook.schoolbookNanos(e) < p.means.transformNanos(length, long, p.window > 0) {
		return schoolbook
	}
	// Threads share the windows, and not one transform.
	compact := threads > 1 && p.window == 0 && length >= cost.SharedProductTerms
	if p.means.on32 != nil {
		p.shape = fft.NewShape[uint32](length, compact)
	} else {
		p.shape = fft.NewShape[uint64](length, compact)
	}
	if signed {
		p.shape.MakeNegacyclic()
	}
	return p
}

// chooseLength returns the length of the transforms, and says whether they take windows or wrap.
func (p *Product[W]) chooseLength(e extent) int {
	length := e.short - 1 + e.long
	above := 1 << max(word.CeilLog2(e.reach), fft.MinLog[uint64]())
	p.window = windowFor(e.short, e.long)
	switch {
	case p.window > 0:
		return p.window
	case p.kind == KindMiddle && above-length < cost.TruncatedTerms: // what wraps around lands below the wanted part
		return above
	case p.kind == KindMiddle:
		return length
	case p.kind != KindLinear && e.long == above:
		p.wraps = true
		return above
	}
	return linearLength(e.short, e.long)
}

// linearLength returns the length of the transforms for a whole product.
func linearLength(short, long int) int {
	length := short - 1 + long
	below := 1 << word.CeilLog2(length) / 2
	switch {
	case below >= max(long, 1<<fft.MinLog[uint64]()) && length-below <= below/cost.ExcessRatio:
		// A little over a power of two, it is cheapest to let the excess wrap
		// around, and to compute it again from the top ends of the operands.
		return below
	case 2*below-length < cost.TruncatedTerms:
		return 2 * below
	}
	return length
}

// Len returns the length of the product of a kind.
func (k Kind) Len(lenA, lenB int) int {
	switch {
	case lenA == 0 || lenB == 0:
		return 0
	case k == KindLinear:
		return lenA - 1 + lenB
	case k == KindMiddle:
		return max(lenA, lenB) - min(lenA, lenB) + 1
	}
	return lenA
}

// keptWords returns the memory for the transforms of b.
func (p *Product[W]) keptWords() uint64 {
	words := uint64(p.means.primes) * uint64(p.shape.Words())
	if p.means.on32 != nil {
		return words / 2
	}
	return words
}

// KeptWords returns the memory that Keep takes for an operand.
func (p *Product[W]) KeptWords(b []W) uint64 {
	if !p.canKeep(b) {
		return 0
	}
	return p.keptWords()
}

// ScratchWords bounds the scratch of Multiply on so many threads, for operands of the given lengths.
func (p *Product[W]) ScratchWords(threads, lenA, lenB int) uint64 {
	count, words := p.kind.Len(lenA, lenB), 0
	if p.kind != KindLinear && p.kind != KindMiddle && !p.wraps {
		count = KindLinear.Len(lenA, lenB)
		words = memory.WordsFor[W](count)
	}
	if p.means == nil {
		return uint64(words + memory.WordsFor[W](max(lenA, lenB)))
	}
	transforms := p.keptWords()
	if p.window > 0 {
		return uint64(words+memory.WordsFor[W](count)) + transforms*uint64(1+min(threads, 2*count/p.window+1))
	}
	if p.kept == nil {
		transforms += transforms / uint64(p.means.primes)
	}
	// The product of the top ends, which has ended by then, takes less.
	return uint64(words+memory.WordsFor[W](2*max(count-p.shape.Len(), 0))) + transforms
}

// TransformWords returns the memory for the transforms of one polynomial of at most the given length, modulo all the primes for a modulus.
func TransformWords(modulus uint64, length int) uint64 {
	p := Product[uint64]{means: meansFor(modulus, max(word.CeilLog2(length), fft.MinLog[uint64]()), length, false), shape: fft.NewShape[uint64](length, false)}
	return p.keptWords()
}

// canKeep reports whether b is transformed in one piece.
func (p *Product[W]) canKeep(b []W) bool {
	return p.means != nil && (p.window == 0 || len(b) <= p.window)
}

// Keep transforms b for all later calls of Multiply, which must pass the same b.
func (p *Product[W]) Keep(team parallel.Team, b []W) error {
	if !p.canKeep(b) {
		return nil
	}
	store, err := memory.New[uint64](int(p.keptWords()))
	if err != nil {
		return err
	}
	p.keepIn(team, store, b)
	if r := reducerOf[W](p.means); p.wraps && r != nil && r.isDirect() && fft.FitsL1[W](&p.shape) {
		p.near = fft.NewCodeletMultiplier(r.Primes[0].Prime, &p.shape, memory.Cast[W](p.kept))
	}
	return nil
}

func (p *Product[W]) keepIn(team parallel.Team, words []uint64, b []W) {
	p.kept = words
	if p.means.on32 != nil {
		newModular(p, p.means.on32).keep(team, b)
	} else {
		newModular(p, p.means.on64).keep(team, b)
	}
}

// Multiply sets dst, of the length that [Kind.Len] gives, to the product. It may overlap
// a and b, and is unchanged after an error.
func (p *Product[W]) Multiply(team parallel.Team, dst, a, b []W) error {
	switch {
	case len(dst) == 0:
		return nil
	case p.near != nil && !memory.Skewed(dst, a):
		p.near.Times(dst, a)
		return nil
	case p.kind == KindMiddle:
		return p.coefficients(team, dst, a, b, min(len(a), len(b))-1)
	case p.kind == KindLinear:
		return p.linear(team, dst, a, b)
	case p.wraps:
		return p.coefficients(team, dst, a, b, 0)
	}
	n := len(dst)
	buffer, whole, err := memory.Borrow[W](2*n - 1)
	if err != nil {
		return err
	}
	defer buffer.Put()
	if err := p.linear(team, whole, a, b); err != nil {
		return err
	}
	addTo(p.mod, whole[:n-1], whole[n:], p.kind == KindNegacyclic)
	copy(dst, whole)
	return nil
}

func (p *Product[W]) linear(team parallel.Team, dst, a, b []W) error {
	size := p.shape.Len()
	excess := len(dst) - size
	if p.means == nil || p.window > 0 || excess <= 0 {
		return p.coefficients(team, dst, a, b, 0)
	}
	// Neither operand is longer than size, so both are longer than the excess.
	buffer, ofEnds, err := memory.Borrow[W](2*excess - 1)
	if err != nil {
		return err
	}
	defer buffer.Put()
	ends := NewProduct[W](KindLinear, excess, excess, p.mod.Q, team.Size())
	if err := ends.linear(team, ofEnds, a[len(a)-excess:], b[len(b)-excess:]); err != nil {
		return err
	}
	if err := p.coefficients(team, dst[:size], a, b, 0); err != nil {
		return err
	}
	top := ofEnds[excess-1:]
	addTo(p.mod, dst[:excess], top, true)
	copy(dst[size:], top)
	return nil
}

// coefficients sets dst to those of the product from the given one on.
func (p *Product[W]) coefficients(team parallel.Team, dst, a, b []W, from int) error {
	switch {
	case p.means == nil:
		return schoolbook(team, p.mod, dst, a, b, from)
	case p.window > 0:
		return p.windows(team, dst, a, b, from)
	case p.means.on32 != nil:
		return newModular(p, p.means.on32).multiply(team, dst, a, b, from)
	}
	return newModular(p, p.means.on64).multiply(team, dst, a, b, from)
}
