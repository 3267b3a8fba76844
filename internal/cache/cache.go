// Package cache keeps tables and constants for reuse.
package cache

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

// A Cache is a small map that forgets its least recently used entry when it is full. The entries that
// were used last can be found without its lock, which would show in a short product.
type Cache[K comparable, V any] struct {
	recent  [1 << recentLog]atomic.Pointer[cached[K, V]]
	mu      sync.Mutex
	entries map[K]*cached[K, V]
	clock   uint64
}

const recentLog = 4

type cached[K comparable, V any] struct {
	key   K
	value V
	used  uint64 // the clock when it left recent, or the maximum while it is there
}

// recentFor returns the place of the last entry that was used with a hint. Equal keys have the same hint.
func (c *Cache[K, V]) recentFor(hint uint64) *atomic.Pointer[cached[K, V]] {
	const golden = 0x9e3779b97f4a7c15
	return &c.recent[hint*golden>>(64-recentLog)]
}

// Recent returns the value of a key if it was the last to be used with its hint. Unlike Get, it is inlined.
func (c *Cache[K, V]) Recent(key K, hint uint64) (value V, found bool) {
	if e := c.recentFor(hint).Load(); e != nil && e.key == key {
		return e.value, true
	}
	return value, false
}

// Get returns the value of a key, from build if there is none. The cache keeps up to capacity entries.
func (c *Cache[K, V]) Get(key K, hint uint64, capacity int, build func() V) V {
	if value, found := c.Recent(key, hint); found {
		return value
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	e := c.entries[key]
	if e == nil {
		if c.entries == nil {
			c.entries = map[K]*cached[K, V]{}
		}
		if len(c.entries) >= capacity {
			byUse := func(a, b *cached[K, V]) int { return cmp.Compare(a.used, b.used) }
			delete(c.entries, slices.MinFunc(slices.Collect(maps.Values(c.entries)), byUse).key)
		}
		e = &cached[K, V]{key: key, value: build()}
		c.entries[key] = e
	}
	if displaced := c.recentFor(hint).Swap(e); displaced != nil {
		c.clock++
		displaced.used = c.clock
	}
	e.used = math.MaxUint64
	return e.value
}
