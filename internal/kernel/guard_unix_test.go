//go:build unix

package kernel

import (
	"os"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// beforeGuard returns memory whose next byte faults when it is touched.
func beforeGuard(t *testing.T, size int) []byte {
	page := os.Getpagesize()
	end := (size + page - 1) / page * page
	pages, err := unix.Mmap(-1, 0, end+page, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	require.NoError(t, err)
	require.NoError(t, unix.Mprotect(pages[end:], unix.PROT_NONE))
	t.Cleanup(func() { require.NoError(t, unix.Munmap(pages)) })
	return pages[end-size : end : end]
}
