//go:build !linux && !darwin && !windows

package memory

func systemAvailable() Room { return Room{Bytes: unlimited} }

func adviseHuge([]byte) {}
