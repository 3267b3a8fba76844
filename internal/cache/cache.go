// Package cache keeps tables and constants for reuse.
package cache

import (
	"sync"
	"sync/atomic"
)

// A Cache is a small map that forgets its oldest entry when it is full. The entries that
// were used last can be found without its lock, which would show in a short product.
type Cache[K comparable, V any] struct {
	recent  [1 << recentLog]atomic.Pointer[cached[K, V]]
	mu      sync.Mutex
	entries map[K]*cached[K, V]
	order   []K // the keys, oldest first
}

const recentLog = 4

type cached[K comparable, V any] struct {
	key   K
	value V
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
		if len(c.order) >= capacity {
			delete(c.entries, c.order[0])
			c.order = c.order[1:]
		}
		e = &cached[K, V]{key, build()}
		c.entries[key], c.order = e, append(c.order, key)
	}
	c.recentFor(hint).Store(e)
	return e.value
}
