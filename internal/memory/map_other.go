//go:build !unix

package memory

import "runtime/debug"

// canMap is false where mapPages only stands in for a mapping, on the Go heap.
const canMap = false

func mapPages(size int) ([]byte, error) { return make([]byte, size), nil }

func unmapPages(pages *[]byte) {
	*pages = nil
	debug.FreeOSMemory()
}
