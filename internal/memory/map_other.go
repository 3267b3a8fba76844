//go:build !unix

package memory

import "runtime/debug"

func mapPages(size int) ([]byte, error) { return make([]byte, size), nil }

func unmapPages(pages *[]byte) {
	*pages = nil
	debug.FreeOSMemory()
}
