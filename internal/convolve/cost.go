package convolve

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/word"
)

// This file prices products and the layouts of cyclic convolutions, by the constants of package cost.

// price is the time for which a layout keeps all its threads, with the first touch of its memory.
func (l *Layout) price(threads int) float64 {
	return l.Nanos/l.busyShare(threads) + cost.TouchNanos*float64(l.Words())
}

// busyShare estimates the share of its time for which each thread has work.
func (l *Layout) busyShare(threads int) float64 {
	evenly := func(tasks int) float64 { return float64(tasks) / float64(word.RoundUp(tasks, threads)) }
	switch size := float64(l.Planes()) * float64(l.shape.Len()); {
	case threads <= 1 || l.Primes == nil:
		return 1
	case l.sideBySide > 1:
		return evenly(word.CeilDiv(l.Rows, l.batch))
	case l.shape.Whole():
		return evenly(l.batch*l.Planes()) * size / (size + cost.MeetingWords)
	default:
		return size / (size + cost.MeetingWords*float64(1+l.Parts))
	}
}

func (l *Layout) directNanos() float64 {
	size := l.Planes() * l.Long
	calls := float64(word.CeilDiv(l.Rows, l.width) * size * size)
	perCall := cost.KernelCallNanos + cost.ProductNanos(l.WordBits, l.Modulus)*float64(l.width)
	return calls*perCall + float64(l.Rows)*float64(cost.RowNanos+cost.TransposeNanos*size)
}

// transformNanos is the time to transform one row modulo one prime, in a batch of so many words.
func (l *Layout) transformNanos(butterfly float64, batchWords uint64) float64 {
	planes := float64(l.Planes())
	values := planes * float64(l.Long)
	butterflies := butterfly * float64(l.shape.Len()/2) * float64(l.shape.Log()+cost.ExtraLayers)
	nanos := planes*(cost.TransformNanos+butterflies) + values*butterfly*cost.LoadButterflies
	if !l.shape.Whole() || !l.byPlane && planes > 1 && batchWords > cost.NearWords {
		nanos += cost.FarWordNanos * planes * float64(l.shape.Len())
	}
	if planes > 1 {
		shortAxes := cost.TileProducts + cost.RadixOverhead*fft.RadixProducts(l.Planes())
		nanos += values * shortAxes * (butterfly + cost.KernelCallNanos/float64(l.width))
	}
	return nanos
}

func (l *Layout) convolutionNanos(batchWords uint64) float64 {
	primes, rows, values := float64(len(l.Primes)), float64(l.Rows), float64(l.Planes())*float64(l.Long)
	butterfly := cost.WordButterflyNanos(64, l.Primes[0])
	transform := l.transformNanos(butterfly, batchWords)
	makeV := transform + cost.FilterValueNanos*values
	if l.Random {
		makeV += cost.RandomLiftNanos * values
	}
	// Each row is transformed there and back.
	nanos := primes * (makeV + 2*rows*transform)
	if l.Parts > 0 {
		rereads := float64(len(l.shape.Parts(l.Parts))) * values * (cost.RereadNanos + butterfly)
		nanos = primes * rows * (makeV + 2*transform + rereads - cost.StoreNanos*values)
	}
	return nanos + (cost.ConvolutionNanos + rows*values*cost.RecombineButterflies*butterfly*primes)
}

// loopNanos is the time of one loop over a row that is not a transform along it.
// It weighs the progress.
func (l *Layout) loopNanos() float64 {
	split := float64(min(l.Planes(), 2)) // short axes take a loop of their own
	const joinAndWrap = 2
	forV, forRow := split+cost.TransformLoops, split+2*cost.TransformLoops+joinAndWrap
	if l.Parts > 0 {
		return l.Nanos / (float64(len(l.Primes)*l.Rows) * (forRow + forV))
	}
	return l.Nanos / (float64(len(l.Primes)) * (float64(l.Rows)*forRow + forV))
}

func (p *Product[W]) schoolbookNanos(short, long int) float64 {
	terms := float64(short) * float64(long)
	if p.kind == KindMiddle {
		terms = float64(short) * float64(long-short+1)
	}
	switch s := p.mod.schoolbook; {
	case s.HasQuads():
		return terms * cost.Term16Nanos
	case s.HasVectors():
		return terms * cost.Term32Nanos
	}
	return terms * cost.Term64Nanos
}

// transformNanos is for transforms of the given length, and a long operand that may go through them in windows.
func (p *Product[W]) transformNanos(length, long int) float64 {
	transforms := 3.0
	if p.window > 0 {
		transforms = 2 * float64(long) / float64(length) * cost.WindowRatio / (cost.WindowRatio - 1)
	}
	length = word.RoundUp(length, 1<<fft.MinLog[uint64]())
	butterflies := float64(length/2) * float64(word.CeilLog2(length)+cost.ExtraLayers)
	if p.means.primes > 1 {
		butterflies += float64(length) * (cost.LoadButterflies + cost.RecombineButterflies) / 3 // for each of three transforms
	}
	return transforms * butterflies * p.means.butterflyNanos
}
