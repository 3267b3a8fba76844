package cost

// The sizes at which one method overtakes another. BenchmarkConvolve, BenchmarkMulInt, BenchmarkPoly,
// BenchmarkAnyLength and BenchmarkThreads in package bench show the steps at them.
const (
	// ScalarTerms is the largest len(a)·len(b) that is not worth a copy into vectors.
	ScalarTerms = 12
	// ShortQuadTerms is the largest len(a)·len(b) that is not worth packing four to a word.
	ShortQuadTerms = 40 * 40
	// ShortWordTerms is the largest len(a)·len(b) for which a schoolbook product on whole words is sure to be best.
	ShortWordTerms = 48 * 48
	// SchoolbookTerms is the longest short operand that never needs a transform.
	SchoolbookTerms = 16
	// TransformTerms is the shortest short operand that always needs a transform.
	TransformTerms = 768
	// LeastWindowTerms is the shortest window on a long operand that is worth its fixed costs.
	LeastWindowTerms = 1 << 11
	// WindowRatio is the length of a window in short operands, and the least length
	// of the long operand in windows.
	WindowRatio = 4
	// WrapRatio is how many times the coefficients of a product past a power of two must go
	// into that power, for it to be cheaper to let them wrap around and compute them again.
	WrapRatio = 8
	// TruncatedTerms is the fewest values that are worth leaving out of a transform.
	TruncatedTerms = 256
	// FusedTruncatedTerms takes the place of TruncatedTerms where the top four layers are fused.
	FusedTruncatedTerms = 192
	// FewIntWords is the length below which a call of math/big would show in a product by one word.
	FewIntWords = 8
	// SmallIntWords is the longest short operand, in words of 64 bits, that always goes to math/big.
	SmallIntWords = 32
	// SmallProductWords is the longest product, in words of 64 bits, that always goes to math/big.
	SmallProductWords = 190
	// KaratsubaWords is the length from which math/big gains by Karatsuba's method.
	KaratsubaWords = 56
	// RecurrenceTerms is the longest power series that is fastest to divide by one term at a time.
	RecurrenceTerms = 16
	// NearTermGap is the distance from the leading term of a divisor below which a term is not worth vectors.
	NearTermGap = 16
	// LeastBlockTerms is the shortest block of a long division that is worth its two products.
	LeastBlockTerms = 64
	// BlockRatio is how many times a series must go into its inverse, for blocks to beat Newton's iteration.
	BlockRatio = 4
	// LeftoverTerms is the most terms of an inverse series, past a power of two, that are not worth a Newton step.
	LeftoverTerms = 2
	// ShortQuotientTerms is the longest quotient that is fastest by long division.
	ShortQuotientTerms = 4
	// ShortDivisorDegree is the largest degree of a prepared divisor that keeps no transforms.
	ShortDivisorDegree = 48
	// HalfGCDSteps is the most degrees that a half-GCD takes off in single steps.
	HalfGCDSteps = 64
	// EuclidDegree is the largest degree of a GCD in single steps.
	EuclidDegree = 640
	// CofactorDegree takes the place of EuclidDegree with cofactors.
	CofactorDegree = 128
	// ExpProducts is the time of a logarithm and an exponential, in products of series of their length.
	ExpProducts = 5
	// ExpStartTerms is their fixed cost, in terms of such a product.
	ExpStartTerms = 500
	// SqrtRecurrenceTerms is the terms of a square root that are fastest one at a time. It is a power of two.
	SqrtRecurrenceTerms = 128
	// SharedPolyTerms is the terms of a polynomial that are worth one more thread.
	SharedPolyTerms = 1 << 9
	// SharedRootsDegree is the least degree of a factor whose roots are worth a thread.
	SharedRootsDegree = 16
	// HornerTerms is the longest polynomial that is fastest to evaluate at each point by itself.
	HornerTerms = 128
	// ByPlaneRowWords is the size of a row from which it is faster to multiply plane by plane.
	ByPlaneRowWords = 1 << 16
	// ShortenedLong is the least long axis that may be faster with its small factors among the short ones.
	ShortenedLong = 1 << 11
	// PowerRowsValues is the least row whose powers pay for tables of whole vectors.
	PowerRowsValues = 1 << 15
	// RareAxisValues is the least matrix that pays for the tables of primes q that serve no other.
	RareAxisValues = 1 << 23
	// DirectValues is the largest group that may be convolved or transformed from the definition.
	DirectValues = 64
	// LargestRadix is the largest prime that is cheaper as a radix than as a convolution.
	LargestRadix = 61
	// SeparateTwosValues is the least power of two in a length with a prime factor above 7
	// whose own transform pays for the permutations.
	SeparateTwosValues = 1024
	// L1ReversalBytes is the largest array that is faster to permute into another than in place.
	L1ReversalBytes = 32 << 10
	// ShortBatchValues is the longest power of two whose batch is faster by columns, a tile at a time, than one transform after another.
	ShortBatchValues = 64
	// RowValues is the least last axis of an array that is faster row by row than transposed.
	RowValues = 512
	// VectorArrayValues is the least array whose sides are sure to fill vectors.
	VectorArrayValues = 256
	// InPlaceBytes is the size up to which a product is faster in place than by strips.
	InPlaceBytes = 8 << 20
	// FusedTopBytes takes the place of InPlaceBytes where the top four layers are fused.
	FusedTopBytes = 128 << 20
	// L2Words is the most words that stay in L2 between two loops.
	L2Words = 1 << 17
	// LastCacheWords is the most words that stay in the last cache between two loops.
	LastCacheWords = 1 << 21

	// SharedBlockWords is the least block of a transform that is worth dividing between threads.
	SharedBlockWords = 1 << 15
	// SharedProductTerms is the least length of a product that is worth dividing between threads.
	SharedProductTerms = 1 << 17
	// MeetingWords is the words in whose time threads meet at the end of a loop.
	MeetingWords = 1 << 15
	// ThreadUnits is the units of p that are worth one more thread.
	ThreadUnits = 1 << 16
)
