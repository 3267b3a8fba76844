package memory

import (
	"math/bits"
	"os"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/kummer/kummer/internal/fault"
)

// limitProcess lets the process hold more bytes of a resource than it does now,
// until the test ends.
func limitProcess(t *testing.T, resource int, heldKey string, more uint64) {
	t.Helper()
	var before unix.Rlimit
	require.NoError(t, unix.Getrlimit(resource, &before))
	heldKiB, ok := readNumber(os.DirFS("/"), "proc/self/status", heldKey)
	require.True(t, ok)
	limit := heldKiB<<10 + more
	if limit > before.Cur {
		t.Skip("the process is under a tighter limit already")
	}
	require.NoError(t, unix.Setrlimit(resource, &unix.Rlimit{Cur: limit, Max: before.Max}))
	t.Cleanup(func() { require.NoError(t, unix.Setrlimit(resource, &before)) })
	if softLimit(resource) != limit {
		t.Skip("the limit is ignored, as under an emulator")
	}
}

func TestRealProcessLimits(t *testing.T) {
	const more = 768 << 20
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	for heldKey, resource := range map[string]int{"VmSize:": unix.RLIMIT_AS, "VmData:": unix.RLIMIT_DATA} {
		t.Run(heldKey, func(t *testing.T) {
			limitProcess(t, resource, heldKey, more)
			available := Available().Bytes
			require.Positive(t, available)
			require.Less(t, available, uint64(more))

			var arena, second Arena
			defer arena.Release()
			_, err := arena.Take((more - heapStep/2) / 8)
			require.ErrorIs(t, err, fault.ErrMemory, "the system would map that, but the runtime would be left short")
			_, err = arena.Take(int(available / 8))
			require.NoError(t, err)

			const tooMuch = 3 * heapStep / 8
			if processRoom().Bytes >= 8*tooMuch {
				t.Skip("the machine has less free memory than the limit allows")
			}
			_, err = second.Take(tooMuch)
			require.ErrorIs(t, err, fault.ErrMemory)
			_, err = Get(tooMuch)
			require.ErrorIs(t, err, fault.ErrMemory)
		})
	}
}

func TestFailedMapIsErrMemory(t *testing.T) {
	if bits.UintSize == 32 {
		t.Skip("no size is sure to fail")
	}
	var arena Arena
	_, err := arena.Take(1 << (bits.UintSize - 5))
	require.ErrorIs(t, err, fault.ErrMemory)
}
