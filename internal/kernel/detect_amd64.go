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

func init() {
	installScalar(&fieldSets[Scalar])
	installFMA(&fieldSets[AVX2])
	installAVX512(&fieldSets[AVX512])
	installIFMA(&fieldSets[IFMA])
	roomySet = fieldSets[IFMA]
	installRoomy(&roomySet)
	installRing32AVX2(&ring32Sets[AVX2])
	installRing32AVX512(&ring32Sets[AVX512])
	installRing32AVX512(&ring32Sets[IFMA])
}
