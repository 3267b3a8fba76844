//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

func detect() Backend {
	if cpu.ARM64.HasASIMD {
		return NEON
	}
	return Scalar
}

func installAssemblyFields() {
	sets64[SetScalar] = sets64[SetGo] // the compiler's loops are as good
	sets64[SetScalarQ64] = sets64[SetGoQ64]
	installScalarQ64(&sets64[SetScalarQ64])
	installNEON(&sets64[SetNEON])

	installNEONQ30(&sets32[SetNEONQ30])
	installNEONQ31(&sets32[SetNEONQ31])
	installNEONQ32(&sets32[SetNEONQ32])
}

func installAssemblyRings32() {
	installRing32NEON(&ring32Sets[NEON])
	ring32Q31Sets = ring32Sets
	installRing32NEONQ31(&ring32Q31Sets[NEON])
}

func installAssemblyCommon() { installCommonNEON(&commonSets[NEON]) }
