// Package cost holds every estimated constant of the library: the times that
// plans are priced by, and the sizes at which one method overtakes another.
//
// No result depends on them. They are fixed, and not measured at run time, so that
// a plan is a pure function of its inputs and the back end. The formulas that use
// them stand in the file cost.go of an engine. Sizes that follow the caches, and
// budgets of memory, are no estimates: they stand with the layout that they shape.
//
// The times are from one AMD Zen 5 core. Those of AVX-512 on whole words are a fifth more than it
// takes, as they are beside IFMA on a Zen 4 core. Those of NEON are in the ratios to SetScalar that
// llvm-mca gives for Neoverse V1. Those that are set apart for AVX2 are in the ratios of a Zen 2 core.
// To see them beside those of the machine at hand, and to time the chosen plans beside the others:
//
//	go test ./... -run '^$' -bench Costs
//	go test ./... -run '^$' -bench Regret -benchtime 1x -v
package cost

import "github.com/kummer/kummer/internal/kernel"

// ButterflyNanos returns the time of one butterfly in a set of kernels, in a transform that fits in cache.
func ButterflyNanos(set kernel.Set) float64 {
	return [kernel.SetCount]float64{
		kernel.SetGo: 1.25, kernel.SetGoQ60: 1.15, kernel.SetGoQ64: 2.6, kernel.SetScalar: 0.94, kernel.SetScalarQ64: 1.5,
		kernel.SetFMA: 0.27, kernel.SetAVX2: 0.8, kernel.SetAVX512: 0.29, kernel.SetAVX512Q60: 0.25,
		kernel.SetIFMA: 0.12, kernel.SetIFMAQ48: 0.105, kernel.SetGoldilocksAVX2: 1.1, kernel.SetGoldilocksAVX512: 0.4,
		kernel.SetNEON: 0.55, kernel.SetNEONQ30: 0.28, kernel.SetNEONQ31: 0.32, kernel.SetNEONQ32: 0.6,
		kernel.SetGoQ32: 1.3, kernel.SetAVX2Q30: 0.155, kernel.SetAVX2Q31: 0.185, kernel.SetAVX2Q32: 0.37,
		kernel.SetAVX512Q30: 0.077, kernel.SetAVX512Q31: 0.09, kernel.SetAVX512Q32: 0.155,
	}[set]
}

// WordButterflyNanos is [ButterflyNanos] for the set that the active back end has modulo q, on words of 32 or 64 bits.
func WordButterflyNanos(wordBits int, q uint64) float64 {
	return ButterflyNanos(kernel.Active().SetFor(wordBits, q))
}

// ProductNanos returns the time of one multiplication on a slice of residues of
// 32 or 64 bits, on the active back end.
func ProductNanos(wordBits int, modulus uint64) float64 {
	const (
		product64Butterflies = 0.8
		avx512Nanos          = 0.07
		avx2Nanos            = 0.17
		neonNanos            = 0.33
		scalar32Nanos        = 0.9
	)
	switch b := kernel.Active(); {
	case wordBits == 64:
		return product64Butterflies * WordButterflyNanos(64, modulus)
	case b >= kernel.AVX512:
		return avx512Nanos
	case b == kernel.AVX2:
		return avx2Nanos
	case b == kernel.NEON:
		return neonNanos
	}
	return scalar32Nanos
}

// Times for each term of a quotient of polynomials, on Zen 2.
const (
	// NearTermNanos is for each term of a sparse divisor within NearTermGap of its leading one.
	NearTermNanos = 2
	// FarTermNanos is for each other term.
	FarTermNanos = 0.2
	// FarTermCallNanos is what such a term also takes for each run of the quotient.
	FarTermCallNanos = 8
	// DenseDivisionNanos is the least that a division by products takes.
	DenseDivisionNanos = 20
)

// Times for each word or value.
const (
	// TouchNanos is for the system to supply a word of fresh memory.
	TouchNanos = 0.5
	// MainMemoryNanos is for a word to come from main memory and go back.
	MainMemoryNanos = 0.28
	// LastCacheNanos is for a word to come from the last cache and go back.
	LastCacheNanos = 0.09
	// StripNanos is to copy a word into a strip and out again, in cache.
	StripNanos = 0.25
	// RereadNanos is to read a 32-bit residue from memory once more.
	RereadNanos = 0.1
	// LookUpNanos is to look up a power in small tables.
	LookUpNanos = 0.55
	// FilterValueNanos is to make a value of V, which takes two powers from tables of whole vectors.
	FilterValueNanos = LookUpNanos
	// RandomLiftNanos is to draw for a value of V, and lift it.
	RandomLiftNanos = 0.3
	// PackNanos is to check a 64-bit word, and turn it into a 32-bit one and back.
	PackNanos = 0.2
	// Term16Nanos is for a term of a schoolbook product, in vectors and four to a word.
	Term16Nanos = 0.029
	// Term32Nanos is for a term of a schoolbook product in vectors, modulo less than 2³².
	Term32Nanos = 0.068
	// CarryNanos is to put three digits together, and carry.
	CarryNanos = 1.5
	// TransposeNanos is to move a value into a tile by itself, and out again.
	TransposeNanos = 2
)

// A Tuning is the estimates and the choices of route that differ between back ends.
type Tuning struct {
	// BigTermNanos is for a term of 64 by 64 bits in the schoolbook product of math/big.
	BigTermNanos float64
	// Term64Nanos is for a term of our own schoolbook product on whole words.
	Term64Nanos float64
	// CRTNanos is the fixed cost of a product modulo three primes or more, which shows beside the schoolbook method.
	CRTNanos float64
	// TopBitTermNanos is [Term32Nanos] from 2³¹ on, where a sum has room for under four terms and is split that often.
	TopBitTermNanos float64
	// SmallPrimesOverhead multiplies [CRTOverhead] for primes that are all on 32-bit words, which have no explicit CRT.
	SmallPrimesOverhead float64
	// ExplicitCRT allows the explicit CRT, and with it primes of two sizes in one product.
	ExplicitCRT bool
	// TopPasses gives products the shapes of fft.NewTopShape, and lets all that are untruncated read and write in their top passes.
	TopPasses bool
}

// Tuned returns the tuning of the active back end. The CPUs that stop at AVX2 are older, and their multipliers are
// slower beside their vectors. The routes that only they take have not been timed on any other.
func Tuned() Tuning {
	if kernel.Active() == kernel.AVX2 {
		return Tuning{BigTermNanos: 0.76, Term64Nanos: 0.6, CRTNanos: 300, TopBitTermNanos: 1.5 * Term32Nanos, SmallPrimesOverhead: 1.2, ExplicitCRT: true, TopPasses: true}
	}
	return Tuning{BigTermNanos: 0.47, Term64Nanos: 0.45, TopBitTermNanos: Term32Nanos, SmallPrimesOverhead: 1}
}

// TripNanos returns the time for a word to come into L2 and go back, in a loop over the given words.
func TripNanos(words uint64) float64 {
	switch {
	case words <= L2Words:
		return 0
	case words <= LastCacheWords:
		return LastCacheNanos
	}
	return MainMemoryNanos
}

// Times for each call, whatever its size.
const (
	// KernelCallNanos is to call a kernel.
	KernelCallNanos = 8
	// FilterRunNanos is to start a run of V.
	FilterRunNanos = 100
	// RowNanos is to find a row of a direct convolution, twice.
	RowNanos = 6
	// AdditionNanos is to start one of Rader's additions on one plane.
	AdditionNanos = 55
	// TransformNanos is to start the transform of one polynomial.
	TransformNanos = 200
	// NaturalsNanos is to plan and start a product of big integers.
	NaturalsNanos = 1500
	// ConvolutionNanos is to build the tables of a convolution.
	ConvolutionNanos = 5000
	// StageNanos is to build the tables of a linear stage of package bernoulli.
	StageNanos = 10e3
)

// Times of the O(p) sums, for each unit of p.
const (
	// VerifyNanos is to check one irregular pair.
	VerifyNanos = 1
	// AuditNanos is to check the ten residues of a prime and, on average, half a pair again.
	AuditNanos = 1
)

// ChirpNanos is the time of one product of a full audit's chirp transform, with
// its operands, for each value of a block.
const ChirpNanos = 150
