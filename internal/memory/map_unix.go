//go:build unix

package memory

import "golang.org/x/sys/unix"

const canMap = true

func mapPages(size int) ([]byte, error) {
	return unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
}

// unmapPages can only fail for a slice that mapPages did not return.
func unmapPages(pages *[]byte) {
	_ = unix.Munmap(*pages)
	*pages = nil
}
