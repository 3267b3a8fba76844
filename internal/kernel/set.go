package kernel

import "sync"

// A Set is the kernels that a back end has for some moduli. docs/kernels.md describes each.
type Set int

// The sets, for 64-bit words and then for 32-bit ones.
const (
	SetGo Set = iota
	SetGoQ60
	SetGoQ64
	SetScalar
	SetScalarQ64
	SetNEON
	SetFMA
	SetAVX2
	SetGoldilocksAVX2
	SetAVX512
	SetAVX512Q60
	SetGoldilocksAVX512
	SetIFMA
	SetIFMAQ48

	SetGoQ32
	SetNEONQ30
	SetNEONQ31
	SetNEONQ32
	SetAVX2Q30
	SetAVX2Q31
	SetAVX2Q32
	SetAVX512Q30
	SetAVX512Q31
	SetAVX512Q32

	// SetCount is the number of sets.
	SetCount
)

var setEncodings = [SetCount]encoding{
	SetGoQ64: montgomery64, SetScalarQ64: montgomery64, SetNEON: floats, SetFMA: floats, SetIFMA: shoup52, SetIFMAQ48: shoup52,
	SetGoldilocksAVX2: goldilocks, SetGoldilocksAVX512: goldilocks,
	SetGoQ32: shoup64, SetAVX2Q32: montgomery32, SetAVX512Q32: montgomery32,
	SetNEONQ30: shoup32, SetNEONQ31: shoup32, SetNEONQ32: montgomery32,
	SetAVX2Q30: shoup32, SetAVX2Q31: shoup32, SetAVX512Q30: shoup32, SetAVX512Q31: shoup32,
}

// The tables of kernels, which only kernelsOf, ring32KernelsOf and commonKernelsOf read. They are filled on
// first use: an initialiser would link every kernel into each program that imports this package.
var (
	sets64                    [SetGoQ32]fieldKernels[uint64]
	sets32                    [SetCount]fieldKernels[uint32]
	ring32Sets, ring32Q31Sets [BackendCount]ring32Kernels // for any Q, and in vectors for Q < Limit31
	commonSets                [BackendCount]commonKernels

	fieldsOnce, rings32Once, commonOnce sync.Once
)

// SetFor returns the set that b uses modulo q, on words of 32 or 64 bits.
func (b Backend) SetFor(wordBits int, q uint64) Set {
	if wordBits == 32 {
		return b.set32(q)
	}
	switch {
	case q == Goldilocks && b >= AVX512:
		return SetGoldilocksAVX512
	case q == Goldilocks && b == AVX2:
		return SetGoldilocksAVX2
	case q >= WordLimit && b >= Scalar:
		return SetScalarQ64
	case q >= WordLimit:
		return SetGoQ64
	case q < Limit48 && b == IFMA:
		return SetIFMAQ48
	case q < VectorLimit && b == IFMA:
		return SetIFMA
	case q < VectorLimit && b >= AVX2:
		return SetFMA
	case q < VectorLimit && b == NEON:
		return SetNEON
	case q < Limit60 && b >= AVX512:
		return SetAVX512Q60
	case q < Limit60 && b == Portable:
		return SetGoQ60
	}
	return [BackendCount]Set{Portable: SetGo, Scalar: SetScalar, NEON: SetScalar, AVX2: SetAVX2, AVX512: SetAVX512, IFMA: SetAVX512}[b]
}

func (b Backend) set32(q uint64) Set {
	var sets [3]Set
	switch {
	case b >= AVX512:
		sets = [...]Set{SetAVX512Q30, SetAVX512Q31, SetAVX512Q32}
	case b == AVX2:
		sets = [...]Set{SetAVX2Q30, SetAVX2Q31, SetAVX2Q32}
	case b == NEON:
		sets = [...]Set{SetNEONQ30, SetNEONQ31, SetNEONQ32}
	default:
		return SetGoQ32
	}
	switch {
	case q < Limit30:
		return sets[0]
	case q < Limit31:
		return sets[1]
	}
	return sets[2]
}

func kernelsOf[T Word](s Set) *fieldKernels[T] {
	fieldsOnce.Do(installFields)
	if Bits[T]() == 32 {
		return any(&sets32[s]).(*fieldKernels[T])
	}
	return any(&sets64[s]).(*fieldKernels[T])
}

func installFields() {
	sets64[SetGo], sets64[SetGoQ60], sets64[SetGoQ64] = lazyField(), q60Field(), q64Field()
	sets32[SetGoQ32] = q32Field()
	installAssemblyFields()
}

func ring32KernelsOf(b Backend, q uint32) (*ring32Kernels, encoding) {
	rings32Once.Do(installRings32)
	switch {
	case !b.HasVectors():
		return &ring32Sets[Portable], shoup64
	case q < Limit31:
		return &ring32Q31Sets[b], shoup32
	}
	return &ring32Sets[b], montgomery32
}

func installRings32() {
	ring32Sets[Portable] = portableRing32()
	installAssemblyRings32()
}

func commonKernelsOf(b Backend) *commonKernels {
	commonOnce.Do(installCommon)
	return &commonSets[b]
}

func installCommon() {
	for b := range commonSets {
		commonSets[b] = commonKernels{sums64: sums64Go, sumChunks: sumChunksGo, explicitCRT: explicitCRTGo, narrowExplicitCRT: explicitCRTGo}
	}
	installAssemblyCommon()
}
