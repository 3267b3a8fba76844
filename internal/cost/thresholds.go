package cost

// The sizes at which one method overtakes another. BenchmarkConvolve,
// BenchmarkAnyLength and BenchmarkThreads in package bench show the steps at them.
const (
	// SchoolbookTerms is the longest short operand that needs no transform.
	SchoolbookTerms = 12
	// LeastWindowTerms is the shortest window on a long operand that is worth its fixed costs.
	LeastWindowTerms = 1 << 11
	// WindowRatio is the length of a window in short operands, and the least length
	// of the long operand in windows.
	WindowRatio = 4
	// ExcessRatio is how many times the excess of a product over a power of two must go
	// into that power, for it to be cheaper to compute the excess again.
	ExcessRatio = 8
	// ByPlaneRowWords is the size of a row from which it is faster to multiply plane by plane.
	ByPlaneRowWords = 1 << 16
	// ByPlaneWords is the least plane for which that holds.
	ByPlaneWords = 1 << 11
	// DirectValues is the largest group that may be convolved from the definition.
	DirectValues = 64
	// LargestRadix is the largest prime that is cheaper as a radix than as a convolution.
	LargestRadix = 61
	// SeparateTwosValues is the least power of two in a length whose own transform pays for the permutations.
	SeparateTwosValues = 1024
	// WholeShapeLog is the log of the words up to which a product is faster in place than by strips.
	WholeShapeLog = 20
	// NearWords is the most words that stay in the nearer caches between two loops.
	NearWords = 1 << 17

	// SharedBlockWords is the least block of a transform that is worth dividing between threads.
	SharedBlockWords = 1 << 15
	// SharedProductTerms is the same for the length of a product.
	SharedProductTerms = 1 << 17
	// MeetingWords is the words in whose time threads meet at the end of a loop.
	MeetingWords = 1 << 15
	// ThreadUnits is the units of p that are worth one more thread.
	ThreadUnits = 1 << 16
)
