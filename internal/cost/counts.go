package cost

import "math"

// Work for each value of a convolution, in butterflies.
const (
	// LoadButterflies is to lift a value, or to fold and reduce it.
	LoadButterflies = 2
	// RecombineButterflies is for the CRT of a value, for each prime q.
	RecombineButterflies = 4
)

// CRTOverhead multiplies the time of transforms modulo other primes than the modulus, for the conversions around them.
const CRTOverhead = 1.4

// MixedRadixOverhead multiplies the time of a transform in mixed-radix steps.
const MixedRadixOverhead = 1.55

// RegroupOverhead multiplies the time of a product of big integers whose chunks are not whole words.
const RegroupOverhead = 1.2

// KeptShare multiplies the time of a product of big integers, if the transform of one is kept.
const KeptShare = 0.7

// ExtraLayers is the twists, the pointwise product and the scaling, in layers of a transform.
const ExtraLayers = 4

// TruncationLayers is the cross butterflies of a truncated transform, in layers.
const TruncationLayers = 1

// The trips through memory in one transform of a convolution.
const (
	// InPlaceTrips is for a padded plane that is transformed in place.
	InPlaceTrips = 1.75
	// StripTrips is for a padded plane that is transformed in strips.
	StripTrips = 1.25
	// RowTrips is for the values of a row with no short axes.
	RowTrips = 0.25
	// PlanesTrips is for the values of a row with short axes, on their way to unpadded planes.
	PlanesTrips = 1.5
	// PaddedPlanesTrips is for the values of a row with short axes, on their way to padded planes.
	PaddedPlanesTrips = 3.0
	// FoldTrips is more for a plane, in strips or beyond the caches, that is read and folded by itself.
	FoldTrips = 0.75
)

// Work for each value, in multiplications on a slice.
const (
	// TileProducts is to copy a value into a tile and out again.
	TileProducts = 2
	// ChirpProducts is to make a value of each of Bluestein's three chirps.
	ChirpProducts = 6
	// ChirpRowProducts is to multiply a value of a row by two of them.
	ChirpRowProducts = 4
	// InputProducts is for the input stage of package bernoulli.
	InputProducts = 3
	// RecoveryProducts is for the recovery stage of package bernoulli.
	RecoveryProducts = 5
	// FinishProducts is to divide, weigh and scan one output of package bernoulli.
	FinishProducts = 9
)

// RowStartVectors is the start of a row in a mixed-radix step, in vectors of it.
const RowStartVectors = 2

// FinishLookUps is the powers that are looked up to finish a column.
const FinishLookUps = 2

// RadixButterflies returns the time for each value in a mixed-radix step, in butterflies on words of 32 or 64 bits.
func RadixButterflies(radix, wordBits int) float64 {
	// A dense radix has a fixed part, and half as many terms. In 32-bit lanes those are reduced together.
	const dense, term32, term64 = 2, 0.42, 1.1
	switch {
	case radix <= 7:
		return [...]float64{2: 0.7, 3: 1, 4: 0.9, 5: 1.4, 7: 2}[radix]
	case wordBits == 32:
		return dense + term32*float64(radix/2)
	}
	return dense + term64*float64(radix/2)
}

// The shares of time by which progress is reported.
const (
	// TransformLoops is the time of a transform along the rows, in loops that only read or write them.
	TransformLoops = 3
	// SearchShare is the part of a typical prime that goes on its indices.
	SearchShare = 0.9
	// IrregularSearchShare is the part that goes on the indices of a prime that is expected to have pairs.
	IrregularSearchShare = 0.85
	// ResidueShare is the part of the check of a pair that goes on B_r.
	ResidueShare = 0.05
	// IwasawaShare is the part of the check of a pair that goes on the Iwasawa invariants.
	IwasawaShare = 0.33
	// SetUpUnits is the set-up of a prime, in units of p.
	SetUpUnits = 10_000
	// FullAuditChecks is the time of a full audit of a prime, in checks of its values.
	FullAuditChecks = 10
)

// NumberResidueShare is the part of the time of an exact Bernoulli number that its residues take.
const NumberResidueShare = 0.4

// ResidueBits returns how many bits of B_n are cheaper from residues than from ζ(n). Each n of them halve the primes in Euler's product.
func ResidueBits(n int) float64 {
	const fromLog, perLog, most = 13.5, 0.45, 3.5
	return float64(n) * min(max(math.Log2(float64(n))-fromLog, 0)*perLog, most)
}
