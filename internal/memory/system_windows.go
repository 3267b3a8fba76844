package memory

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

var globalMemoryStatusEx = windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")

func systemAvailable() Room {
	var status struct { // MEMORYSTATUSEX
		length    uint32
		_         uint32
		_         uint64
		availPhys uint64
		_         [5]uint64
	}
	status.length = uint32(unsafe.Sizeof(status))
	if ok, _, _ := globalMemoryStatusEx.Call(uintptr(unsafe.Pointer(&status))); ok == 0 {
		return Room{Bytes: unlimited}
	}
	return Room{status.availPhys, freeMemory}
}

func adviseHuge([]byte) {}
