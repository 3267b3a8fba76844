//go:build unix

package console

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

func TestTwoFilesOnOnePipeAreOneDestination(t *testing.T) {
	r, w, err := os.Pipe()
	require.NoError(t, err)
	descriptor, err := unix.Dup(int(w.Fd()))
	require.NoError(t, err)
	duplicate := os.NewFile(uintptr(descriptor), "duplicate")
	assert.True(t, sameDestination(w, duplicate))
	assert.False(t, sameDestination(w, os.Stderr))
	for _, file := range []*os.File{r, w, duplicate} {
		assert.NoError(t, file.Close())
	}
}
