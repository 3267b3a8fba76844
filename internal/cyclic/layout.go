// Package cyclic convolves many rows U with one V over Z/pZ, on a group with one
// long axis and any number of short ones.
//
// It lifts both to the integers and multiplies them modulo primes q. Only the
// long axis is padded with zeros: q ≡ 1 modulo each short axis, so those stay cyclic.
package cyclic

import (
	"math"

	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/multiprime"
	"github.com/kummer/kummer/internal/smooth"
	"github.com/kummer/kummer/internal/word"
)

// A Route is a way to prove that the integer coefficients fit.
type Route int

// The routes. Tests force them; everyone else takes the cheapest.
const (
	Cheapest   Route = iota
	Exact            // the cheapest under the worst-case bound
	RandomLift       // one 50-bit prime, V lifted at random, wherever that is proved
	WordPrimes       // 62-bit primes
	ManyPrimes       // at least two 50-bit primes
)

// Resources are what a convolution may use.
type Resources struct {
	Threads int
	// Words is the memory to stay within. If nothing does, the leanest layout results.
	Words uint64
	Route Route
	// Reused says that V is transformed once, for many calls.
	Reused bool
}

// A Spec is a convolution to be planned.
type Spec struct {
	// Modulus is odd. Narrow says that residues are uint32, and are lifted to
	// [−p/2, p/2]; otherwise they are uint64 and lifted to [0, p).
	Modulus uint64
	Narrow  bool
	// Long and Short are the axes. A row is planes of Long values, indexed by
	// the short axes with the last fastest.
	Long  int
	Short []int
	// Rows is the number of U.
	Rows int
	// Bound is the most that a lifted value of U can be in size.
	Bound uint64
}

// Planes returns the product of the short axes.
func (s *Spec) Planes() int {
	planes := 1
	for _, e := range s.Short {
		planes *= e
	}
	return planes
}

// A Layout is how a convolution runs.
type Layout struct {
	Spec
	// Primes are the moduli q. With none, the convolution is so small that it
	// runs from its definition, over Z/pZ.
	Primes []uint64
	// Random says that V is lifted at random.
	Random bool
	// Parts is 0 if the transform of V is kept. Otherwise V is made for each
	// row, in the place of the product, and U is transformed in so many parts.
	Parts int
	// KeptWords hold the transform of V, and ScratchWords all else.
	KeptWords, ScratchWords uint64
	// Cost estimates the nanoseconds on one thread, without the first touch of memory.
	Cost float64

	shape fft.Shape
	batch int // rows that share a buffer
	lanes int // buffers; if more than one, each has one thread
	width int // values of each plane in a tile
	// staged keeps the planes unpadded, and multiplies them one at a time in a
	// buffer that each thread has, which stays in cache.
	staged bool
}

// Words returns all the memory that the layout takes from its caller.
func (l *Layout) Words() uint64 { return l.KeptWords + l.ScratchWords }

// TouchCost estimates the nanoseconds that the system takes to supply a word of memory.
const TouchCost = 1.2

const (
	tileWords  = 1 << 15
	batchWords = 1 << 14
	// directMost is the largest group that may be convolved from the definition.
	directMost = 64
)

// VectorCost estimates the nanoseconds of one multiplication on a slice.
func VectorCost(narrow bool, modulus uint64) float64 {
	switch b := kernel.Active(); {
	case !narrow:
		return 1.3 * multiprime.ButterflyCost(b, modulus)
	case b >= kernel.AVX2:
		return 0.18
	}
	return 1.2
}

// Plan returns the cheapest layout within the resources. It depends on nothing
// but its arguments and the back end. ok is false if no prime has the roots of
// unity that the axes need.
func Plan(spec Spec, res Resources) (best Layout, ok bool) {
	price := func(l *Layout) float64 {
		return l.Cost/l.use(res.Threads) + TouchCost*float64(l.Words())
	}
	consider := func(l Layout) {
		fits, bestFits := l.Words() <= res.Words, best.Words() <= res.Words
		if !ok || fits && (!bestFits || price(&l) < price(&best)) || !fits && l.Words() < best.Words() {
			best, ok = l, true
		}
	}
	planes := spec.Planes()
	if planes*spec.Long <= directMost && res.Route <= Exact {
		consider(direct(spec, res))
	}
	whole, compact := fft.NewShape(2*spec.Long, false), fft.NewShape(2*spec.Long, true)
	for _, l := range lifts(spec, whole.Log(), res.Route, kernel.Active()) {
		l.batch, l.lanes = 1, 1
		l.width = min(max(tileWords/planes&^7, 8), fft.MaxRun, word.RoundUp(spec.Long, 8))
		if whole.Whole() {
			l.blockings(whole, res, consider)
		}
		if uint64(planes)*uint64(spec.Long) > batchWords {
			l.blockings(compact, res, consider)
		}
	}
	return best, ok
}

// blockings offers the ways to run on a shape.
func (l Layout) blockings(shape fft.Shape, res Resources, offer func(Layout)) {
	l.shape = shape
	size := uint64(l.Planes()) * uint64(shape.Words())
	kept := l
	kept.batch = int(min(max(batchWords/size, 1), uint64(l.Rows)))
	kept.staged = shape.Whole() && l.Planes() > 1 && size > 4*batchWords && shape.Words() >= batchWords/8
	offer(kept.priced(res))
	if batches := word.CeilDiv(l.Rows, kept.batch); min(res.Threads, batches) > 1 {
		kept.lanes = min(res.Threads, batches)
		offer(kept.priced(res))
	}
	for l.Parts = 1; l.Parts <= min(shape.MaxParts(), 32) && !res.Reused; l.Parts *= 2 {
		offer(l.priced(res))
	}
}

func direct(spec Spec, res Resources) Layout {
	size := spec.Planes() * spec.Long
	l := Layout{Spec: spec, width: min(spec.Rows, 256)}
	l.ScratchWords = uint64(max(res.Threads, 1) * l.workerWords())
	calls := float64(word.CeilDiv(spec.Rows, l.width) * size * size)
	l.Cost = calls*(8+VectorCost(spec.Narrow, spec.Modulus)*float64(l.width)) + float64(spec.Rows)*float64(20+2*size)
	return l
}

func (l *Layout) tileWords() int {
	if l.Primes == nil {
		return l.Planes() * l.Long * l.width
	}
	return l.Planes() * l.width
}

// use estimates the share of its time for which each thread has work.
func (l *Layout) use(threads int) float64 {
	evenly := func(tasks int) float64 { return float64(tasks) / float64(word.RoundUp(tasks, threads)) }
	const meeting = 1 << 15 // the words in whose time threads meet at the end of a loop
	switch size := float64(l.Planes()) * float64(l.shape.Len()); {
	case threads <= 1 || l.Primes == nil:
		return 1
	case l.lanes > 1:
		return evenly(word.CeilDiv(l.Rows, l.batch))
	case l.shape.Whole():
		return evenly(l.batch*l.Planes()) * size / (size + meeting)
	default:
		return size / (size + meeting*float64(1+l.Parts))
	}
}

// planeWords is the buffer of one thread in a staged layout.
func (l *Layout) planeWords() int {
	if l.staged {
		return l.shape.Words()
	}
	return 0
}

// keptStep is the memory for the transform of one plane of V.
func (l *Layout) keptStep() int {
	if l.staged {
		return l.shape.Len()
	}
	return l.shape.Words()
}

// workerWords is the memory of one [worker].
func (l *Layout) workerWords() int {
	return l.planeWords() + 2*memory.WordsFor[uint64](l.tileWords()) + 2*fft.MaxRun + memory.WordsFor[uint16](fft.MaxRun)
}

// laneWords is the memory of one batch: its products, the parts of U, and its
// residues modulo all primes but the last.
func (l *Layout) laneWords() (products, parts, residues uint64) {
	polys := uint64(l.batch) * uint64(l.Planes())
	if l.Parts > 0 {
		parts = polys * uint64(l.shape.Parts(l.Parts)[0].Words())
	}
	products, unpadded := polys*uint64(l.shape.Words()), polys*uint64(word.RoundUp(l.Long, memory.Line))
	if l.staged {
		products = unpadded
	}
	return products, parts, unpadded * uint64(len(l.Primes)-1)
}

// priced fills in the memory and the cost.
func (l Layout) priced(res Resources) Layout {
	products, parts, residues := l.laneWords()
	planes, primes, rows := float64(l.Planes()), float64(len(l.Primes)), float64(l.Rows)
	l.ScratchWords = uint64(l.lanes)*(products+parts+residues) + uint64(max(res.Threads, 1))*uint64(l.workerWords())

	butterfly, values := multiprime.ButterflyCost(kernel.Active(), l.Primes[0]), planes*float64(l.Long)
	transform := planes*(120+butterfly*float64(l.shape.Len()/2)*float64(l.shape.Log()+5)) + values*butterfly*2
	if !l.shape.Whole() || !l.staged && planes > 1 && products > 1<<17 { // a trip through a slower cache
		transform += 0.4 * planes * float64(l.shape.Len())
	}
	if planes > 1 {
		transform += values * (2 + 1.3*smooth.Work(l.Planes())) * (butterfly + 8/float64(l.width))
	}
	makeV := transform + 2*values
	if l.Random {
		makeV += 0.4 * values
	}
	if l.Parts == 0 {
		l.KeptWords = uint64(len(l.Primes)) * uint64(l.Planes()) * uint64(l.keptStep())
		l.Cost = primes * (makeV + 2*rows*transform)
	} else {
		rereads := float64(len(l.shape.Parts(l.Parts))) * values * (0.1 + butterfly)
		l.Cost = primes * rows * (makeV + 2*transform + rereads - 0.5*values)
	}
	l.Cost += 5000 + rows*values*4*butterfly*primes
	return l
}

// lifts returns the choices of primes that the route allows on a back end.
func lifts(spec Spec, log int, route Route, backend kernel.Backend) (layouts []Layout) {
	order := uint64(1)
	for _, e := range spec.Short {
		order *= uint64(e) / word.GCD(order, uint64(e))
	}
	terms, p := float64(spec.Planes())*float64(spec.Long), float64(spec.Modulus)
	span := terms * float64(spec.Bound) * p // of a coefficient: ‖U‖₁·p
	if !spec.Narrow {
		span *= 2
	}
	limits := multiprime.Limits(backend)
	switch route {
	case WordPrimes:
		limits = []uint64{kernel.WordLimit}
	case ManyPrimes:
		limits, span = []uint64{kernel.VectorLimit}, max(span, kernel.VectorLimit)
	case RandomLift:
		limits = []uint64{kernel.VectorLimit}
	}
	for _, limit := range limits {
		family := multiprime.NewFamily(limit, log, order)
		primes := family.Enough(math.Log2(span))
		if primes == nil {
			continue
		}
		// Chance is not worth the last few per cent, where one prime would do without.
		wanted := route == RandomLift || route == Cheapest && len(primes) > 1 && limit <= kernel.VectorLimit &&
			len(multiprime.NewFamily(kernel.VectorLimit, log, order).Enough(math.Log2(span))) != 1
		if wanted && spec.Narrow && randomLiftSuffices(float64(primes[0]), p, terms, float64(spec.Bound)) {
			layouts = append(layouts, Layout{Spec: spec, Primes: primes[:1:1], Random: true})
		} else {
			layouts = append(layouts, Layout{Spec: spec, Primes: primes})
		}
	}
	return layouts
}

// randomLiftSuffices reports whether Hoeffding's inequality keeps all the
// coefficients of a run, fewer than 2³³, inside (−q/2, q/2) except with
// probability 2⁻¹⁰⁰. docs/algorithms.md has the proof.
func randomLiftSuffices(q, p, terms, bound float64) bool {
	margin := (q-1)/2 - terms*bound*p/(1<<16)
	exponent := 2 * margin * margin / (p * p * terms * bound * bound)
	return margin > 0 && exponent > (100+33+1)*math.Ln2
}
