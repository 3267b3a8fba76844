package cost

// Work for each value of a convolution, in butterflies.
const (
	// LoadButterflies is to lift a value, or to fold and reduce it.
	LoadButterflies = 2
	// RecombineButterflies is its part of the CRT, for each prime q.
	RecombineButterflies = 4
)

// CRTOverhead multiplies the time of transforms modulo other primes than the modulus, for the conversions around them.
const CRTOverhead = 1.4

// ExtraLayers is the twists, the pointwise product and the scaling, in layers of a transform.
const ExtraLayers = 5

// Work for each value, in multiplications on a slice.
const (
	// TileProducts is to copy a value into a tile and out again.
	TileProducts = 2
	// RadixOverhead multiplies [RadixProducts], for the sums between the products.
	RadixOverhead = 1.3
	// ChirpProducts is to make a value of each of Bluestein's three chirps.
	ChirpProducts = 6
	// ChirpRowProducts is to multiply a value of a row by two of them.
	ChirpRowProducts = 4
	// InputProducts is for the input stage of package bernoulli.
	InputProducts = 3
	// RecoveryProducts is for its recovery stage.
	RecoveryProducts = 5
	// FinishProducts is to divide, weigh and scan one of its outputs.
	FinishProducts = 10
)

// RowStartVectors is the start of a row in a mixed-radix step, in vectors of it.
const RowStartVectors = 2

// FinishLookUps is the powers that are looked up to finish a column.
const FinishLookUps = 2

// RadixProducts returns the multiplications for each value in a butterfly of a prime radix.
func RadixProducts(radix int) float64 {
	// The fused kernel of radix 2 saves some of the formula's passes.
	const savingPerRadix = 0.35
	return float64(radix*radix+2*radix-3) / float64(2*radix) * min(1, savingPerRadix*float64(radix))
}

// The shares of time by which progress is reported.
const (
	// TransformLoops is the time of a transform along the rows, in loops that only read or write them.
	TransformLoops = 3
	// SearchShare is the part of a typical prime that goes on its indices.
	SearchShare = 0.8
	// IrregularSearchShare is the same for a prime that is expected to have pairs.
	IrregularSearchShare = 0.7
	// ResidueShare is the part of the check of a pair that goes on B_r.
	ResidueShare = 0.02
	// IwasawaShare is the part that goes on the Iwasawa invariants.
	IwasawaShare = 0.13
	// SetUpUnits is the set-up of a prime, in units of p.
	SetUpUnits = 10_000
	// FullAuditChecks is the time of a full audit of a prime, in checks of its values.
	FullAuditChecks = 10
)
