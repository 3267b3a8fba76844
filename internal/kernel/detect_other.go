//go:build !(amd64 || arm64) || purego

package kernel

func detect() Backend { return Portable }

func installAssemblyFields()  {}
func installAssemblyRings32() {}
func installAssemblyCommon()  {}
