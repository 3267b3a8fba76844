//go:build !amd64 || purego

package kernel

func detect() Backend { return Portable }
