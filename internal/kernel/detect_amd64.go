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
	installScalarQ64(&sets64[SetScalarQ64])
	installFMA(&sets64[SetFMA])
	installAVX2(&sets64[SetAVX2])
	installGoldilocksAVX2(&sets64[SetGoldilocksAVX2])
	installAVX512(&sets64[SetAVX512])
	sets64[SetAVX512Q60] = sets64[SetAVX512]
	installAVX512Q60(&sets64[SetAVX512Q60])
	installGoldilocksAVX512(&sets64[SetGoldilocksAVX512])
	installIFMA(&sets64[SetIFMA])
	sets64[SetIFMAQ48] = sets64[SetIFMA]
	installIFMAQ48(&sets64[SetIFMAQ48])

	installAVX2Q30(&sets32[SetAVX2Q30])
	installAVX2Q31(&sets32[SetAVX2Q31])
	installAVX2Q32(&sets32[SetAVX2Q32])
	installAVX512Q30(&sets32[SetAVX512Q30])
	installAVX512Q31(&sets32[SetAVX512Q31])
	installAVX512Q32(&sets32[SetAVX512Q32])
}

func installAssemblyRings32() {
	installRing32AVX2(&ring32Sets[AVX2])
	installRing32AVX512(&ring32Sets[AVX512])
	ring32Q31Sets = ring32Sets
	installRing32AVX2Q31(&ring32Q31Sets[AVX2])
	installRing32AVX512Q31(&ring32Q31Sets[AVX512])
	ring32Sets[IFMA], ring32Q31Sets[IFMA] = ring32Sets[AVX512], ring32Q31Sets[AVX512]
}

func installAssemblyCommon() {
	for b := Scalar; b < BackendCount; b++ {
		installCommonScalar(&commonSets[b])
		if b >= AVX2 {
			installCommonAVX2(&commonSets[b])
		}
		if b >= AVX512 {
			installCommonAVX512(&commonSets[b])
		}
	}
	installCommonIFMA(&commonSets[IFMA])
}
