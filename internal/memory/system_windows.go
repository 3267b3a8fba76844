package memory

import (
	"math"
	"unsafe"

	"golang.org/x/sys/windows"
)

var globalMemoryStatusEx = windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")

func systemAvailable() uint64 {
	var status struct { // MEMORYSTATUSEX
		length    uint32
		_         uint32
		_         uint64
		availPhys uint64
		_         [5]uint64
	}
	status.length = uint32(unsafe.Sizeof(status))
	if ok, _, _ := globalMemoryStatusEx.Call(uintptr(unsafe.Pointer(&status))); ok == 0 {
		return math.MaxUint64
	}
	return status.availPhys
}

func adviseHuge([]byte) {}
