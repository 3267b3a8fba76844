//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

func detect() Backend {
	if cpu.ARM64.HasASIMD {
		return NEON
	}
	return Scalar
}

func init() {
	sets64[SetScalar] = sets64[SetGo] // the compiler's loops are as good
	sets64[SetFullScalar] = sets64[SetFullGo]
	installFullScalar(&sets64[SetFullScalar])
	installNEON(&sets64[SetNEON])

	installLazy32NEON(&sets32[SetLazy32NEON])
	installTight32NEON(&sets32[SetTight32NEON])
	installFull32NEON(&sets32[SetFull32NEON])
	installRings32(NEON, installRing32NEON, installTightRing32NEON)
	installPlainNEON(&plainSets[NEON])
}
