package kummer

import (
	"math/big"
	"math/bits"
	"os"
	"regexp"
	"runtime"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/ntt"
	"github.com/kummer/kummer/poly"
)

// leaveRoom lets the data of the process grow by so many bytes, until the test ends.
func leaveRoom(t *testing.T, bytes uint64) {
	status, err := os.ReadFile("/proc/self/status")
	require.NoError(t, err)
	heldKiB, err := strconv.ParseUint(string(regexp.MustCompile(`VmData:\s*(\d+)`).FindSubmatch(status)[1]), 10, 64)
	require.NoError(t, err)
	var before, after unix.Rlimit
	require.NoError(t, unix.Getrlimit(unix.RLIMIT_DATA, &before))
	limit := min(heldKiB<<10+bytes, before.Cur)
	require.NoError(t, unix.Setrlimit(unix.RLIMIT_DATA, &unix.Rlimit{Cur: limit, Max: before.Max}))
	t.Cleanup(func() { require.NoError(t, unix.Setrlimit(unix.RLIMIT_DATA, &before)) })
	require.NoError(t, unix.Getrlimit(unix.RLIMIT_DATA, &after))
	if after.Cur != limit {
		t.Skip("the limit is ignored, as under an emulator")
	}
}

func TestWorkThatDoesNotFitIsRefusedBeforeItAllocates(t *testing.T) {
	const n = 1 << 23
	words := make([]big.Word, 1<<28/bits.UintSize)
	words[len(words)-1] = 1
	x, z, a := new(big.Int).SetBits(words), big.NewInt(5), make([]uint64, n)
	a[0], a[n-1] = 1, 1
	r, err := poly.NewRing(1<<62 - 57)
	require.NoError(t, err)
	leaveRoom(t, 256<<20)

	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	refused := func(_ any, err error) {
		t.Helper()
		assert.ErrorIs(t, err, ntt.ErrMemory)
	}
	refused(ntt.MulInt(z, x, x))
	refused(r.Inverse(nil, a, n))
	refused(r.Log(nil, a, n))
	refused(r.Exp(nil, nil, n))
	refused(r.Evaluate(nil, a, a))
	refused(r.Interpolate(nil, a, a))
	refused(bernoulli.Table(n, 1<<62-57))
	quotient, _, err := r.DivMod(nil, nil, a, a[:1])
	refused(quotient, err)
	runtime.ReadMemStats(&after)
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(4<<20))
	assert.Equal(t, big.NewInt(5), z)
}
