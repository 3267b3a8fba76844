package product

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/modulo"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// Kind is a kind of product.
type Kind int

// The kinds, as package ntt describes them.
const (
	Linear Kind = iota
	Cyclic
	Negacyclic
	Middle
)

// Len returns the length of the product of a kind.
func (k Kind) Len(lenA, lenB int) int {
	switch {
	case lenA == 0 || lenB == 0:
		return 0
	case k == Linear:
		return lenA - 1 + lenB
	case k == Middle:
		return max(lenA, lenB) - min(lenA, lenB) + 1
	}
	return lenA
}

// A Plan multiplies polynomials of given lengths modulo any integer, in words of type W. It is immutable once b is kept.
type Plan[W kernel.Word] struct {
	kind  Kind
	mod   *modulo.Modulus
	basis *basis // nil for the schoolbook method
	// layouts has one for each size of word that the basis uses, by [kernel.WordIndex].
	layouts [2]layout
	// wraps says that the transform itself is cyclic or negacyclic.
	wraps   bool
	kept    []uint64                  // the transforms of b, or nil
	sum     slotSum                   // takes the place of the product, if it is set
	codelet *fft.CodeletMultiplier[W] // a shorter way with the kept transform, or nil
}

// The indices of the layouts of a plan.
const on32, on64 = 0, 1

// NewPlan plans a product whose arguments are valid, modulo 2⁶⁴ if the modulus is 0. A linear plan also takes a shorter a.
func NewPlan[W kernel.Word](kind Kind, lenA, lenB int, modulus uint64, threads int) (p Plan[W]) {
	short, long := min(lenA, lenB), max(lenA, lenB)
	wanted := extent{short: short, long: long, period: long, count: long}
	if kind == Middle {
		wanted.count = long - short + 1
	}
	p.choose(kind, wanted, modulus, threads)
	return p
}

// An extent is the size of a product.
type extent struct {
	// short and long are the lengths of the operands.
	short, long int
	// period is the least length around which a product that is not linear may wrap.
	period int
	// count is the number of coefficients that are wanted, or long if that is fewer.
	count int
}

// choose fills in a plan that is zero.
func (p *Plan[W]) choose(kind Kind, e extent, modulus uint64, threads int) {
	p.kind, p.mod = kind, modulo.For(modulus)
	if e.short <= cost.SchoolbookTerms {
		return
	}
	t := chooseTransforms(kind, e)
	b := basisFor(modulus, t.length, e.short, t.wraps && kind == Negacyclic)
	if e.short >= cost.TransformTerms || b.nanos(t, e.long) <= modulo.SchoolbookNanos(p.mod, e.short, e.count) {
		p.useBasis(b, t, threads)
	}
}

// useBasis makes p a plan by transforms.
func (p *Plan[W]) useBasis(b *basis, t transforms, threads int) {
	p.basis, p.wraps = b, t.wraps
	negacyclic := t.wraps && p.kind == Negacyclic
	if b.has32() {
		setLayout[uint32](&p.layouts[on32], t, b.Primes[0], negacyclic, threads)
	}
	if b.has64() {
		setLayout[uint64](&p.layouts[on64], t, b.Primes[b.On32], negacyclic, threads)
	}
}

func chooseTransforms(kind Kind, e extent) transforms {
	t := linearTransforms(e.short, e.long)
	whole, period := e.short-1+e.long, 1<<max(word.CeilLog2(e.period), fft.MinLog[uint64]())
	switch {
	case t.inWindows:
	case kind == Middle && period-whole < cost.TruncatedTerms: // what wraps around lands below the wanted part
		t.length = period
	case kind == Middle:
		t.length = whole
	case kind != Linear && e.long == period:
		t.length, t.wraps = period, true
	}
	return t
}

// TransformWords bounds the memory for the transforms of one polynomial of up to length terms, modulo all the primes for a modulus.
func TransformWords(modulus uint64, length int) (words uint64) {
	var p Plan[uint64]
	for _, terms := range []int{length / 2, length} { // they may get different shapes
		p.useBasis(basisFor(modulus, length, length, false), transforms{length: length, terms: terms}, 1)
		words = max(words, p.words32()+p.words64())
	}
	return words
}

// words32 returns the memory for the transforms of one polynomial modulo the primes on 32-bit words.
func (p *Plan[W]) words32() uint64 { return uint64(p.basis.On32) * p.layouts[on32].polyWords(32) }

// words64 returns the memory for the transforms of one polynomial modulo the primes on 64-bit words.
func (p *Plan[W]) words64() uint64 {
	return uint64(len(p.basis.Primes)-p.basis.On32) * p.layouts[on64].polyWords(64)
}

// keptWords returns the memory for the transforms of b, or 0 if it is not transformed in one piece.
func (p *Plan[W]) keptWords(b []W) uint64 {
	if p.basis == nil || p.inWindows() && len(b) > max(p.layouts[on32].shape.Len(), p.layouts[on64].shape.Len()) {
		return 0
	}
	return p.words32() + p.words64()
}

// keptFor returns the part of a store of keptWords that has the transforms on words of 32 or 64 bits.
func (p *Plan[W]) keptFor(store []uint64, wordBits int) []uint64 {
	if wordBits == 32 {
		return store
	}
	return store[p.words32():]
}

// scratchWords bounds the scratch of Multiply.
func (p *Plan[W]) scratchWords(threads, lenA, lenB int) (words uint64) {
	count := p.kind.Len(lenA, lenB)
	if p.isFolded() {
		count = Linear.Len(lenA, lenB)
		words = uint64(memory.WordsFor[W](count))
	}
	if p.basis == nil || p.inWindows() { // the longer operand may have to be copied
		words += uint64(memory.WordsFor[W](max(lenA, lenB)))
	}
	if p.basis == nil {
		return words
	}
	if p.basis.has32() {
		words += p.layouts[on32].scratchWords(p.basis.On32, 32, threads, count, p.kept != nil)
	}
	if p.basis.has64() {
		words += p.layouts[on64].scratchWords(len(p.basis.Primes)-p.basis.On32, 64, threads, count, p.kept != nil)
	}
	if p.basis.mixed != nil {
		words += mixedWords(threads, count)
	}
	return words
}

func (p *Plan[W]) inWindows() bool { return p.layouts[on32].inWindows || p.layouts[on64].inWindows }

// isFolded reports whether a cyclic or negacyclic product is made from the linear one.
func (p *Plan[W]) isFolded() bool { return (p.kind == Cyclic || p.kind == Negacyclic) && !p.wraps }

// keep transforms b into a store of keptWords, for all later products, which must have the same b.
func (p *Plan[W]) keep(team parallel.Team, store []uint64, b []W) {
	switch primes := p.basis; {
	case primes.mixed != nil:
		newModular(p, primes.mixed.small, nil, b).keep(team, store)
		newModular(p, primes.mixed.large, nil, b).keep(team, p.keptFor(store, 64))
	case primes.on32 != nil:
		newModular(p, primes.on32.Basis, nil, b).keep(team, store)
	default:
		newModular(p, primes.on64.Basis, nil, b).keep(team, store)
	}
	p.kept = store
}

// makeCodelet gives a plan with a kept b its codelet, if the product is one transform in L1 modulo the modulus itself.
func (p *Plan[W]) makeCodelet() {
	r, _ := any(p.basis.on64).(*crt.Reducer[W])
	if kernel.Bits[W]() == 32 {
		r, _ = any(p.basis.on32).(*crt.Reducer[W])
	}
	if shape := &p.layouts[kernel.WordIndex[W]()].shape; p.wraps && r != nil && p.basis.Own && fft.FitsL1[W](shape) {
		p.codelet = fft.NewCodeletMultiplier(r.Basis.Primes[0], shape, memory.Cast[W](p.kept))
	}
}

// Multiply sets dst, of the length that [Kind.Len] gives, to the product. It may overlap
// a and b, and is unchanged after an error.
func (p *Plan[W]) Multiply(team parallel.Team, dst, a, b []W) error {
	switch {
	case len(dst) == 0:
		return nil
	case p.codelet != nil && !memory.Skewed(dst, a):
		p.codelet.Times(dst, a)
		return nil
	case p.kind == Middle:
		return p.coefficients(team, dst, a, b, min(len(a), len(b))-1)
	case !p.isFolded():
		return p.coefficients(team, dst, a, b, 0)
	}
	n := len(dst)
	buffer, whole, err := memory.Borrow[W](2*n - 1)
	if err != nil {
		return err
	}
	defer buffer.Put()
	if err := p.coefficients(team, whole, a, b, 0); err != nil {
		return err
	}
	modulo.AddTo(p.mod, whole[:n-1], whole[n:], p.kind == Negacyclic)
	copy(dst, whole)
	return nil
}

// coefficients sets dst to those of a·b from the given one on.
func (p *Plan[W]) coefficients(team parallel.Team, dst, a, b []W, from int) error {
	if len(a) < len(b) && p.kept == nil {
		a, b = b, a
	}
	// These two methods write some coefficients before they have read all of a.
	if (p.inWindows() || p.basis == nil && len(dst) > modulo.SchoolbookRun) && memory.Overlap(dst, a) {
		buffer, copied, err := memory.Borrow[W](len(a))
		if err != nil {
			return err
		}
		defer buffer.Put()
		copy(copied, a)
		a = copied
	}
	switch {
	case p.basis == nil:
		modulo.Schoolbook(team, p.mod, dst, a, b, from)
		return nil
	case p.basis.mixed != nil:
		return p.multiplyMixed(team, dst, a, b, from)
	case p.basis.on32 != nil:
		return multiplyModular(team, p, p.basis.on32, dst, a, b, from)
	}
	return multiplyModular(team, p, p.basis.on64, dst, a, b, from)
}

// Whole sets dst to the linear product of a and b, which are not empty. It may overlap them.
func Whole[W kernel.Word](team parallel.Team, dst, a, b []W, modulus uint64) error {
	if modulo.Short(dst, a, b, modulus) {
		return nil
	}
	p := NewPlan[W](Linear, len(a), len(b), modulus, team.Size())
	return p.coefficients(team, dst, a, b, 0)
}
