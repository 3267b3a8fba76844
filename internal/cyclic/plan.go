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
	// Review, if not nil, sees each layout before it is compared, and may change its cost. Benchmarks force a layout by it.
	Review func(*Layout)
}

// Sizes that follow the caches.
const (
	// A task has usualTask words if it is then at least usualWidth wide, and else up to maxTask.
	usualTask, usualWidth, maxTask = 1 << 13, 64, 1 << 15
	// With fewRows, V takes so much of the time that its runs should be filterWidth long.
	fewRows, filterWidth = 8, 256
	// maxTile is the words of a tile, in L1.
	maxTile = 1 << 11
	// directRows is the rows in the tile of a direct convolution.
	directRows = 256
	// batchFill is the words up to which short rows are put together in a batch.
	batchFill = 1 << 14
	// maxCosets bounds how often U is read when memory is short.
	maxCosets = 32
)

// Plan returns the cheapest layout within the resources, over every choice of primes q. It depends on nothing
// but its arguments and the back end. ok is false if no prime has the roots of unity that the axes need.
func Plan(spec Spec, res Resources) (best Layout, ok bool) {
	consider := func(l Layout) {
		if l.estimate(res.Threads); res.Review != nil {
			reviewed := l // so that l stays off the heap
			res.Review(&reviewed)
			l = reviewed
		}
		if !ok || l.Beats(&best.Cost, res) {
			best, ok = l, true
		}
	}
	planes := spec.Planes()
	if planes*spec.Long <= cost.DirectValues && !res.Policy.ForcesPrimes() { // from the definition: 13% on primes near 10⁵
		consider(Layout{Spec: spec, width: min(spec.Rows, directRows)})
	}
	compact := fft.NewWrappedShape(spec.Long, true, false)
	for _, c := range spec.demand(compact.Log()).Choices(res.Policy, kernel.Active()) {
		l := Layout{Spec: spec, Primes: c.Primes, Random: c.Random, batch: 1, sideBySide: 1}
		// The fused top layers, where every prime has their kernels, gain 8%.
		lacksFusedTop := func(q uint64) bool { return !kernel.Active().SetFor(64, q).HasFusedTop() }
		fast := fft.NewWrappedShape(spec.Long, false, !slices.ContainsFunc(c.Primes, lacksFusedTop))
		if fast.InPlace() {
			l.variants(fast, res, consider)
		}
		if uint64(planes)*uint64(spec.Long) > batchFill {
			l.variants(compact, res, consider)
		}
	}
	return best, ok
}

// setWidths takes powers of two, so that no task lies across two rows of a shape, or else all of the long axis.
func (l *Layout) setWidths() {
	planes := l.Planes()
	rounded := func(width int) int {
		return min(1<<(bits.Len(uint(max(width, memory.Line)))-1), word.RoundUp(l.Long, memory.Line))
	}
	least := usualWidth
	if l.Rows <= fewRows {
		least = filterWidth
	}
	width := min(max(usualTask/planes, least), maxTask/planes, fft.MaxRun)
	if !l.shape.InPlace() && !l.byPlane {
		width = min(width, l.shape.Row())
	}
	l.width, l.tileWidth = rounded(width), rounded(min(width, maxTile/planes))
}

// variants calls consider with each way to run on a shape. Going plane by plane gains 8% on long rows, several
// rows in a batch 5% on primes near 10⁵, and batches side by side 12% on two threads near 10⁷.
func (l Layout) variants(shape fft.Shape, res Resources, consider func(Layout)) {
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
		consider(kept)
		kept.sideBySide = min(res.Threads, word.CeilDiv(l.Rows, kept.batch))
		if kept.sideBySide > 1 {
			consider(kept)
		}
		if byPlane && !res.Reused {
			kept.sideBySide, kept.Cosets = 1, 1
			consider(kept)
		}
	}
	for cosets := 1; cosets <= min(shape.MaxCosets(), maxCosets) && !res.Reused; cosets *= 2 {
		l.Cosets = cosets
		consider(l)
	}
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
