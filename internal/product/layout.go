package product

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/word"
)

// A layout is the transforms of a product.
type layout struct {
	shape fft.Shape
	// inWindows says that the longer operand is cut into overlapping windows, each as long as the shape.
	inWindows bool
}

// transforms is the length of the transforms of a product, and how they are used.
type transforms struct {
	length int
	// terms is the length of the longer operand.
	terms     int
	inWindows bool
	// wraps says that the transform itself is cyclic or negacyclic, as the product is.
	wraps bool
}

// linearTransforms returns the transforms for all the coefficients of a product.
func linearTransforms(short, long int) transforms {
	if window := windowLength(short, long); window > 0 {
		return transforms{length: window, terms: window, inWindows: true}
	}
	return transforms{length: linearLength(short, long), terms: long}
}

// padded takes the length up to a power of two, if a truncated transform would save too little.
func (t transforms) padded() transforms {
	if whole := 1 << word.CeilLog2(t.length); whole-t.length < cost.TruncatedTerms {
		t.length = whole
	}
	return t
}

// setLayout makes l the layout for primes on words of type T, of which q is the largest. A copy would show in a short product.
func setLayout[T kernel.Word](l *layout, t transforms, q uint64, negacyclic bool, threads int) {
	// Threads share the windows, or else the columns and rows of a shape.
	shared, isChosen := threads > 1 && !t.inWindows && t.length >= cost.SharedProductTerms, false
	if l.inWindows = t.inWindows; t.length > cost.TruncatedTerms && cost.Tuned().TopPasses {
		l.shape, isChosen = fft.NewTopShape[T](t.length, t.terms, shared, kernel.Active().SetFor(kernel.Bits[T](), q))
	}
	if !isChosen {
		l.shape = fft.NewShape[T](t.padded().length, shared)
	}
	if negacyclic {
		l.shape.MakeNegacyclic()
	}
}

// windowLength returns the length of the windows for two operands, or 0 if one transform is better.
// Windows buy 50 to 80% on 2²⁰ terms by a few thousand or fewer.
func windowLength(short, long int) int {
	window := max(cost.WindowRatio<<word.CeilLog2(min(short, long/cost.WindowRatio/2)), cost.LeastWindowTerms)
	if long/cost.WindowRatio < window {
		return 0
	}
	return window
}

// linearLength returns the length of the transforms for all the coefficients of a product, with no windows.
func linearLength(short, long int) int {
	length := short - 1 + long
	below := 1 << word.CeilLog2(max(length, 2)) / 2
	if below >= max(long, 1<<fft.MinLog[uint64]()) && length-below <= below/cost.WrapRatio {
		return below // the top coefficients wrap around, which buys 16 to 42% over a truncated transform
	}
	return length
}

// perWindow returns the coefficients that one window gives. The others overlap the window before, and take what wraps around.
func (l *layout) perWindow(short int) int { return l.shape.Len() - short + 1 }

// polyWords returns the memory of one polynomial modulo one prime.
func (l *layout) polyWords(wordBits int) uint64 {
	return uint64(word.RoundUp(l.shape.Words()/(64/wordBits), memory.Line))
}

// scratchWords bounds the scratch of a job that gives count coefficients, modulo some primes on words of 32 or 64 bits.
func (l *layout) scratchWords(primes, wordBits, threads, count int, isKept bool) uint64 {
	polys, wrapped := primes, 0
	if l.inWindows {
		polys *= min(threads, 2*count/l.shape.Len()+1) // a window gives over half of its length
	} else {
		wrapped = max(count-l.shape.Len(), 0)
	}
	switch {
	case isKept:
	case l.inWindows:
		polys += primes
	default:
		polys++
	}
	// The transforms for the top coefficients are shorter, and end before the others begin.
	return uint64(polys)*l.polyWords(wordBits) + 2*uint64(primes+1)*uint64(wrapped)
}

// nanos estimates the time of a product whose longer operand has long terms, modulo some
// primes, for which one butterfly each takes butterflyNanos in all.
func (t transforms) nanos(long, primes int, butterflyNanos float64) float64 {
	count := 3.0
	if t.inWindows {
		count = 2 * float64(long) / float64(t.length) * cost.WindowRatio / (cost.WindowRatio - 1)
	}
	length := word.RoundUp(t.length, 1<<fft.MinLog[uint64]())
	butterflies := float64(length/2) * float64(word.CeilLog2(length)+cost.ExtraLayers)
	if primes > 1 {
		butterflies += float64(length) * (cost.LoadButterflies + cost.RecombineButterflies) / 3 // for each of three transforms
	}
	return count * butterflies * butterflyNanos
}
