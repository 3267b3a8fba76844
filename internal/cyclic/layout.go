package cyclic

import (
	"math/bits"
	"slices"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/word"
)

// Resources are what a convolution may use.
type Resources struct {
	Threads int
	// Words is the memory to stay within. If nothing does, the leanest layout results.
	Words  uint64
	Policy crt.Policy
	// Reused says that V is transformed once, for many calls.
	Reused bool
}

// A Spec is a convolution to be planned. Its group has one long cyclic axis and
// any number of short ones, the paper's e₁, e₂, …. A row is laid out in planes:
//
//	                    ← Long →
//	row 0   plane (0,0)  · · · · · ┐
//	        plane (0,1)  · · · · · │ Short = {2, 2}; a tile is a few
//	        plane (1,0)  · · · · · │ columns of every plane of one row
//	        plane (1,1)  · · · · · ┘
//	row 1   …
//
// Only the long axis is padded with zeros. The short ones stay cyclic: every
// prime q is 1 modulo each of them, so they are plain DFTs, done in load.go.
type Spec struct {
	// Modulus is odd. Residues of 32 bits are lifted to [−p/2, p/2], and those of
	// 64 bits to [0, p).
	Modulus  uint64
	WordBits int
	// Long and Short are the axes. The last short one varies fastest.
	Long  int
	Short []int
	// Step is the distance between the planes of a U, if that is more than Long.
	Step int
	// Rows is the number of U.
	Rows int
	// Bound is the most that a lifted value of U can be in size.
	Bound uint64
}

// demand returns what the primes q must do, for a long axis padded to 2^log.
func (s *Spec) demand(log int) crt.Demand {
	d := crt.Demand{Log: log, ShortOrder: 1, Signed: true, Liftable: s.WordBits == 32}
	for _, e := range s.Short {
		d.ShortOrder *= uint64(e) / word.GCD(d.ShortOrder, uint64(e))
	}
	d.Terms = float64(s.Planes()) * float64(s.Long)
	d.LargestU, d.LargestV = float64(s.Bound), float64(s.Modulus)
	if s.WordBits == 32 {
		d.LargestV /= 2
	}
	return d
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
	// Cosets is 0 if the transform of V is kept. Otherwise V is made for each
	// row, in the place of the product, and U is transformed in so many parts.
	Cosets int
	// KeptWords hold the transform of V, and ScratchWords all else.
	KeptWords, ScratchWords uint64
	// Nanos estimates the time on one thread, without the first touch of memory.
	Nanos float64

	idleNanos  float64 // for which its threads wait
	shape      fft.Shape
	batch      int // rows that share a buffer
	sideBySide int // batches in hand at once; if more than one, each has one thread
	width      int // of a band; or the rows in the tile of a direct convolution
	tileWidth  int
	// byPlane keeps the planes unpadded, and multiplies them one at a time in a
	// buffer that each thread has, which stays in cache. Parts is then 0 or 1.
	byPlane bool
}

// Words returns all the memory that the layout takes from its caller.
func (l *Layout) Words() uint64 { return l.KeptWords + l.ScratchWords }

// Sizes that follow the caches.
const (
	// A band has usualBand words if it is then usualWidth wide, and else up to fullBand.
	usualBand, usualWidth, fullBand = 1 << 13, 64, 1 << 15
	// With fewRows, V takes so much of the time that its runs should be filterWidth long.
	fewRows, filterWidth = 8, 256
	// fullTile is the words of a tile.
	fullTile = 1 << 11
	// directRows is the rows in the tile of a direct convolution.
	directRows = 256
	// batchFill is the words up to which short rows are put together in a batch.
	batchFill = 1 << 14
	// mostParts bounds how often U is read when memory is short.
	mostParts = 32
)

// Plan returns the cheapest layout within the resources, over every choice of primes q.
// It depends on nothing but its arguments and the back end. ok is false if no prime has the roots of
// unity that the axes need.
func Plan(spec Spec, res Resources) (best Layout, ok bool) {
	consider := func(l Layout) {
		l.estimate(res.Threads)
		if !ok || l.offer().beats(best.offer(), res) {
			best, ok = l, true
		}
	}
	planes := spec.Planes()
	if planes*spec.Long <= cost.DirectValues && !res.Policy.ForcesPrimes() {
		consider(Layout{Spec: spec, width: min(spec.Rows, directRows)})
	}
	compact := fft.NewWrappedShape(spec.Long, true, false)
	for _, c := range spec.demand(compact.Log()).Choices(res.Policy, kernel.Active()) {
		l := Layout{Spec: spec, Primes: c.Primes, Random: c.Random, batch: 1, sideBySide: 1}
		lacksEdges := func(q uint64) bool { return !kernel.Active().SetFor(64, q).HasFusedTop() }
		whole := fft.NewWrappedShape(spec.Long, false, !slices.ContainsFunc(c.Primes, lacksEdges))
		if whole.InPlace() {
			l.blockings(whole, res, consider)
		}
		if uint64(planes)*uint64(spec.Long) > batchFill {
			l.blockings(compact, res, consider)
		}
	}
	return best, ok
}

// setWidths takes powers of two, so that no band lies across two rows of a shape, or else all of the long axis.
func (l *Layout) setWidths() {
	planes := l.Planes()
	rounded := func(width int) int {
		return min(1<<(bits.Len(uint(max(width, memory.Line)))-1), word.RoundUp(l.Long, memory.Line))
	}
	least := usualWidth
	if l.Rows <= fewRows {
		least = filterWidth
	}
	width := min(max(usualBand/planes, least), fullBand/planes, fft.MaxRun)
	if !l.shape.InPlace() && !l.byPlane {
		width = min(width, l.shape.Row())
	}
	l.width, l.tileWidth = rounded(width), rounded(min(width, fullTile/planes))
}

// blockings offers the ways to run on a shape.
func (l Layout) blockings(shape fft.Shape, res Resources, offer func(Layout)) {
	l.shape = shape
	l.setWidths()
	size := uint64(l.Planes()) * uint64(shape.Words())
	for _, byPlane := range []bool{false, true} {
		if byPlane && (l.Planes() == 1 || size <= cost.ByPlaneRowWords) {
			break
		}
		kept := l
		kept.byPlane, kept.batch = byPlane, int(min(max(batchFill/size, 1), uint64(l.Rows)))
		kept.setWidths()
		offer(kept)
		kept.sideBySide = min(res.Threads, word.CeilDiv(l.Rows, kept.batch))
		if kept.sideBySide > 1 {
			offer(kept)
		}
		if byPlane && !res.Reused {
			kept.sideBySide, kept.Cosets = 1, 1
			offer(kept)
		}
	}
	for parts := 1; parts <= min(shape.MaxCosets(), mostParts) && !res.Reused; parts *= 2 {
		l.Cosets = parts
		offer(l)
	}
}

// estimate fills in the memory and the time.
func (l *Layout) estimate(threads int) {
	l.ScratchWords = uint64(max(threads, 1)) * uint64(l.workerWords())
	if l.Primes == nil {
		l.Nanos = l.directNanos()
		return
	}
	products, parts, residues := l.batchWords()
	l.ScratchWords += uint64(l.sideBySide) * (products + parts + residues)
	if l.Cosets == 0 {
		l.KeptWords = uint64(len(l.Primes)) * uint64(l.Planes()) * uint64(l.keptStep())
	}
	l.Nanos = l.convolutionNanos(products + parts)
	l.idleNanos = l.Nanos/l.busyShare(threads) - l.Nanos
}

func (l *Layout) tileWords() int {
	if l.Primes == nil {
		return l.Planes() * l.Long * l.width
	}
	return l.Planes() * l.tileWidth
}

func (l *Layout) bandWords() int {
	if l.Primes == nil {
		return 0
	}
	return l.Planes() * l.width
}

// planeWords is a padded plane, in a layout that goes by plane. Each thread has one for U, and one for V unless that is kept.
func (l *Layout) planeWords() int {
	if l.byPlane {
		return l.shape.Words()
	}
	return 0
}

// unpaddedStep is the memory for a plane that is not padded. An odd number of lines keeps the planes in different cache sets.
func (l *Layout) unpaddedStep() int { return word.RoundUp(l.Long, memory.Line) | memory.Line }

// keptStep is the memory for the transform of one plane of V.
func (l *Layout) keptStep() int {
	if l.byPlane && l.shape.InPlace() {
		return l.shape.Len()
	}
	return l.shape.Words()
}

// workerWords is the memory of one [worker].
func (l *Layout) workerWords() int {
	return (1+l.Cosets)*l.planeWords() + l.bandWords() + 2*memory.WordsFor[uint64](l.tileWords()) + 3*fft.MaxRun + memory.WordsFor[uint16](fft.MaxRun)
}

// batchWords is the memory of one batch: its products, the parts of U or by plane the planes of V, and its
// residues modulo all primes but the last.
func (l *Layout) batchWords() (products, parts, residues uint64) {
	polys := uint64(l.batch) * uint64(l.Planes())
	unpadded := polys * uint64(l.unpaddedStep())
	residues = unpadded * uint64(len(l.Primes)-1)
	if l.byPlane {
		return unpadded, unpadded * uint64(l.Cosets), residues
	}
	if l.Cosets > 0 {
		parts = polys * uint64(l.shape.CosetWords(l.Cosets))
	}
	return polys * uint64(l.shape.Words()), parts, residues
}
