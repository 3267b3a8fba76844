//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

func detect() Backend {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA:
		return Scalar
	case !x.HasAVX512F || !x.HasAVX512DQ || !x.HasAVX512BW || !x.HasAVX512VL:
		return AVX2
	case !x.HasAVX512IFMA:
		return AVX512
	}
	return IFMA
}

func installAssemblyFields() {
	sets64[SetScalar] = sets64[SetGo] // for the mixed-radix kernels
	installScalar(&sets64[SetScalar])
	sets64[SetScalarQ64] = sets64[SetGoQ64]
	installFullScalar(&sets64[SetScalarQ64])
	installFMA(&sets64[SetFMA])
	installAVX2(&sets64[SetAVX2])
	installGoldilocksAVX2(&sets64[SetGoldilocksAVX2])
	installAVX512(&sets64[SetAVX512])
	sets64[SetAVX512Q60] = sets64[SetAVX512]
	installRoomy64(&sets64[SetAVX512Q60])
	installGoldilocksAVX512(&sets64[SetGoldilocksAVX512])
	installIFMA(&sets64[SetIFMA])
	sets64[SetIFMAQ48] = sets64[SetIFMA]
	installRoomy52(&sets64[SetIFMAQ48])

	installLazy32AVX2(&sets32[SetAVX2Q30])
	installTight32AVX2(&sets32[SetAVX2Q31])
	installFull32AVX2(&sets32[SetAVX2Q32])
	installLazy32AVX512(&sets32[SetAVX512Q30])
	installTight32AVX512(&sets32[SetAVX512Q31])
	installFull32AVX512(&sets32[SetAVX512Q32])
}

func installAssemblyRings32() {
	installRing32AVX2(&ring32Sets[AVX2])
	installRing32AVX512(&ring32Sets[AVX512])
	tightRing32Sets = ring32Sets
	installTightRing32AVX2(&tightRing32Sets[AVX2])
	installTightRing32AVX512(&tightRing32Sets[AVX512])
	ring32Sets[IFMA], tightRing32Sets[IFMA] = ring32Sets[AVX512], tightRing32Sets[AVX512]
}

func installAssemblyPlain() {
	for b := Scalar; b < BackendCount; b++ {
		installPlainScalar(&plainSets[b])
		if b >= AVX2 {
			installPlainAVX2(&plainSets[b])
		}
		if b >= AVX512 {
			installPlainAVX512(&plainSets[b])
		}
	}
	installPlainIFMA(&plainSets[IFMA])
}
