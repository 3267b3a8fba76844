package cache

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// Keys that fit in the cache together are built at most once while they are in use, whatever it held before.
func TestKeysInUseAreKept(t *testing.T) {
	const capacity = 4
	for name, hint := range map[string]func(key int) uint64{
		"one hint":   func(int) uint64 { return 0 },
		"many hints": func(key int) uint64 { return uint64(key % 2) },
	} {
		var c Cache[int, int]
		var built []int
		use := func(keys ...int) {
			for _, key := range keys {
				assert.Equal(t, -key, c.Get(key, hint(key), capacity, func() int {
					built = append(built, key)
					return -key
				}))
			}
		}
		use(1, 2, 3, 4)
		use(1, 5, 6)
		use(1, 5, 6)
		assert.Equal(t, []int{1, 2, 3, 4, 5, 6}, built, name)
		assert.Len(t, c.entries, capacity, name)
		use(2)
		assert.Equal(t, []int{1, 2, 3, 4, 5, 6, 2}, built, name)
	}
}
