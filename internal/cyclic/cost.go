package cyclic

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/mixedradix"
	"github.com/kummer/kummer/internal/word"
)

// A Cost is the memory and the time of some convolutions, by the constants of package cost.
type Cost struct {
	// KeptWords hold transforms of V, and ScratchWords all else.
	KeptWords, ScratchWords uint64
	// Nanos estimates the time on one thread, without the first touch of memory.
	Nanos     float64
	idleNanos float64 // for which the threads wait
}

// Words returns all the memory that is taken from the caller.
func (c *Cost) Words() uint64 { return c.KeptWords + c.ScratchWords }

// Beats prefers a cost that fits, and else the leaner. Of two that fit it prefers the quicker, with the first touch of its memory.
func (c *Cost) Beats(other *Cost, res Resources) bool {
	if c.Words() > res.Words || other.Words() > res.Words {
		return c.Words() < other.Words()
	}
	price := func(c *Cost) float64 { return c.Nanos + c.idleNanos + cost.TouchNanos*float64(c.Words()) }
	return price(c) < price(other)
}

func (l *Layout) estimate(threads int) {
	l.ScratchWords = uint64(max(threads, 1)) * uint64(l.workerWords())
	if l.Primes == nil {
		l.Nanos = l.directNanos()
		return
	}
	products, second, residues := l.batchWords()
	l.ScratchWords += uint64(l.sideBySide) * (products + second + residues)
	if l.Cosets == 0 {
		l.KeptWords = uint64(len(l.Primes)) * uint64(l.Planes()) * uint64(l.keptStep())
	}
	l.Nanos = l.convolutionNanos(products + second)
	l.idleNanos = l.Nanos/l.busyShare(threads) - l.Nanos
}

// busyShare estimates the share of its time for which each thread has work.
func (l *Layout) busyShare(threads int) float64 {
	evenly := func(tasks int) float64 { return float64(tasks) / float64(word.RoundUp(tasks, threads)) }
	switch size := float64(l.Planes()) * float64(l.shape.Len()); {
	case threads <= 1 || l.Primes == nil:
		return 1
	case l.sideBySide > 1:
		return evenly(word.CeilDiv(l.Rows, l.batch))
	case l.shape.HasFusedTop() && !l.byPlane:
		return evenly(l.batch*l.Planes()*l.shape.Blocks()) * size / (size + cost.MeetingWords)
	case l.shape.InPlace() || l.byPlane:
		return evenly(l.batch*l.Planes()) * size / (size + cost.MeetingWords)
	default:
		return size / (size + cost.MeetingWords*float64(1+l.Cosets))
	}
}

func (l *Layout) directNanos() float64 {
	size := l.Planes() * l.Long
	calls := float64(word.CeilDiv(l.Rows, l.width) * size * size)
	perCall := cost.KernelCallNanos + cost.ProductNanos(l.WordBits, l.Modulus)*float64(l.width)
	return calls*perCall + float64(l.Rows)*float64(cost.RowNanos+cost.TransposeNanos*size)
}

// transformNanos is the time to transform one row modulo one prime, in a batch of batchWords.
func (l *Layout) transformNanos(butterfly float64, batchWords uint64) float64 {
	planes, length := float64(l.Planes()), float64(l.shape.Len())
	values := planes * float64(l.Long)
	layers := float64(l.shape.Log() + cost.ExtraLayers)
	if l.shape.Len() < 1<<l.shape.Log() {
		layers += cost.TruncationLayers
	}
	nanos := planes*(cost.TransformNanos+butterfly*length/2*layers) + values*butterfly*cost.LoadButterflies
	for _, n := range l.Short {
		nanos += values * butterfly * mixedradix.Butterflies(n, 64)
	}

	// The trips through memory: of a padded plane, and of the batch.
	planeTrips, batchTrips := cost.InPlaceTrips, cost.RowTrips
	if !l.shape.InPlace() {
		planeTrips = cost.StripTrips
		nanos += planes * length * (cost.StripNanos + cost.TransformNanos/float64(l.shape.Row()))
	}
	if planes > 1 {
		batchTrips = cost.PaddedPlanesTrips
		nanos += values * cost.KernelCallNanos / float64(l.width)
	}
	if l.byPlane {
		batchTrips = cost.PlanesTrips
	}
	if l.byPlane && (!l.shape.InPlace() || l.shape.Words() > cost.LastCacheWords) {
		planeTrips += cost.FoldTrips
	}
	// A plane shares the caches with one of V.
	return nanos + planeTrips*planes*length*cost.TripNanos(2*uint64(l.shape.Words())) + batchTrips*values*cost.TripNanos(batchWords)
}

func (l *Layout) convolutionNanos(batchWords uint64) float64 {
	primes, rows, values := float64(len(l.Primes)), float64(l.Rows), float64(l.Planes())*float64(l.Long)
	butterfly := cost.WordButterflyNanos(64, l.Primes[0])
	transform := l.transformNanos(butterfly, batchWords)
	makeV := transform + values*(cost.FilterValueNanos+cost.FilterRunNanos/float64(l.width))
	if l.Random {
		makeV += cost.RandomLiftNanos * values
	}
	// Each row is transformed there and back.
	nanos := primes * (makeV + 2*rows*transform + (rows+1)*float64(l.KeptWords)/primes*cost.TripNanos(l.KeptWords)/2)
	if l.Cosets > 0 {
		rereads := float64(l.Cosets-1) * values * (cost.RereadNanos + butterfly)
		nanos = primes * rows * (makeV + 2*transform + rereads)
	}
	if primes > 1 || l.Primes[0] >= kernel.VectorLimit {
		nanos += rows * values * cost.RecombineButterflies * butterfly * primes
	}
	return nanos + cost.ConvolutionNanos
}

// loopNanos is the time of one loop over a row that is not a transform along it. It weighs the progress.
func (l *Layout) loopNanos() float64 {
	forward := float64(min(l.Planes(), 2)) // short axes take a loop of their own
	const inverseAndWrap = 2
	forV, forRow := forward+cost.TransformLoops, forward+2*cost.TransformLoops+inverseAndWrap
	if l.Cosets > 0 {
		return l.Nanos / (float64(len(l.Primes)*l.Rows) * (forRow + forV))
	}
	return l.Nanos / (float64(len(l.Primes)) * (float64(l.Rows)*forRow + forV))
}
