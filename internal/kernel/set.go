package kernel

// A Set is the kernels that a back end has for some moduli. docs/kernels.md describes each.
type Set int

// The sets, for 64-bit words and then for 32-bit ones.
const (
	SetGo Set = iota
	SetRoomyGo
	SetFullGo
	SetScalar
	SetFullScalar
	SetNEON
	SetFMA
	SetAVX2
	SetGoldilocksAVX2
	SetAVX512
	SetRoomy64
	SetGoldilocksAVX512
	SetIFMA
	SetRoomy52

	Set32Go
	SetLazy32NEON
	SetTight32NEON
	SetFull32NEON
	SetLazy32AVX2
	SetTight32AVX2
	SetFull32AVX2
	SetLazy32AVX512
	SetTight32AVX512
	SetFull32AVX512

	// SetCount is the number of sets.
	SetCount
)

var setForms = [SetCount]form{
	SetFullGo: montgomery64, SetFullScalar: montgomery64, SetNEON: floats, SetFMA: floats, SetIFMA: shoup52, SetRoomy52: shoup52,
	SetGoldilocksAVX2: goldilocks, SetGoldilocksAVX512: goldilocks,
	Set32Go: shoup64, SetFull32AVX2: montgomery32, SetFull32AVX512: montgomery32,
	SetLazy32NEON: shoup32, SetTight32NEON: shoup32, SetFull32NEON: montgomery32,
	SetLazy32AVX2: shoup32, SetTight32AVX2: shoup32, SetLazy32AVX512: shoup32, SetTight32AVX512: shoup32,
}

// The kernels of each set that this machine has.
var (
	sets64 = [Set32Go]fieldKernels[uint64]{SetGo: lazyField(), SetRoomyGo: roomyField(), SetFullGo: fullField[uint64](fullRing())}
	sets32 = [SetCount]fieldKernels[uint32]{Set32Go: fullField(portableRing[uint32]())}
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
		return SetFullScalar
	case q >= WordLimit:
		return SetFullGo
	case q < Roomy52Limit && b == IFMA:
		return SetRoomy52
	case q < VectorLimit && b == IFMA:
		return SetIFMA
	case q < VectorLimit && b >= AVX2:
		return SetFMA
	case q < VectorLimit && b == NEON:
		return SetNEON
	case q < Roomy64Limit && b >= AVX512:
		return SetRoomy64
	case q < Roomy64Limit && b == Portable:
		return SetRoomyGo
	}
	return [BackendCount]Set{Portable: SetGo, Scalar: SetScalar, NEON: SetScalar, AVX2: SetAVX2, AVX512: SetAVX512, IFMA: SetAVX512}[b]
}

func (b Backend) set32(q uint64) Set {
	var sets [3]Set
	switch {
	case b >= AVX512:
		sets = [...]Set{SetLazy32AVX512, SetTight32AVX512, SetFull32AVX512}
	case b == AVX2:
		sets = [...]Set{SetLazy32AVX2, SetTight32AVX2, SetFull32AVX2}
	case b == NEON:
		sets = [...]Set{SetLazy32NEON, SetTight32NEON, SetFull32NEON}
	default:
		return Set32Go
	}
	switch {
	case q < Lazy32Limit:
		return sets[0]
	case q < Tight32Limit:
		return sets[1]
	}
	return sets[2]
}

func kernelsOf[T Word](s Set) *fieldKernels[T] {
	if Bits[T]() == 32 {
		return any(&sets32[s]).(*fieldKernels[T])
	}
	return any(&sets64[s]).(*fieldKernels[T])
}
