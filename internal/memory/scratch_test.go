//go:build unix

package memory

import (
	"runtime"
	"runtime/debug"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func mustGet(t *testing.T, p *mappedPool, words uint64) *Buffer {
	b, err := p.get(words)
	require.NoError(t, err)
	require.Len(t, b.Words, int(words))
	return b
}

func TestMappedScratchIsReusedButNeverShared(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	var p mappedPool
	defer p.unmapIdle()
	first := mustGet(t, &p, 1<<20)
	p.put(first)
	require.Same(t, first, mustGet(t, &p, 1<<20-9))
	second := mustGet(t, &p, 1<<20)
	require.False(t, Overlap(first.Words, second.Words))
	p.put(first)
	p.put(second)
}

func TestIdleScratchStaysWithinTwiceThePeak(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	var p mappedPool
	defer p.unmapIdle()
	for words := uint64(1 << 20); words < 1<<25; words += words / 2 {
		b := mustGet(t, &p, words)
		bytes := b.mapping.bytes()
		p.put(b)
		require.LessOrEqual(t, p.idleBytes(), bytes+min(bytes, 128<<20))
	}
}

func TestCollectionsUnmapIdleScratchAndNoOther(t *testing.T) {
	var p mappedPool
	defer p.unmapIdle()
	held := mustGet(t, &p, 1<<20)
	p.put(mustGet(t, &p, 1<<20))
	require.Eventually(t, func() bool {
		runtime.GC()
		return p.idleBytes() == 0
	}, time.Minute, time.Millisecond)
	clear(held.Words)
	p.put(held)
}
