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
	installFullScalar(&sets64[SetScalarQ64])
	installNEON(&sets64[SetNEON])

	installLazy32NEON(&sets32[SetNEONQ30])
	installTight32NEON(&sets32[SetNEONQ31])
	installFull32NEON(&sets32[SetNEONQ32])
}

func installAssemblyRings32() {
	installRing32NEON(&ring32Sets[NEON])
	tightRing32Sets = ring32Sets
	installTightRing32NEON(&tightRing32Sets[NEON])
}

func installAssemblyPlain() { installPlainNEON(&plainSets[NEON]) }
