package memory

import "sync"

// A Pool keeps values of a few types for reuse, for generic code, which can have no
// variable for each of its instances. Its zero value is ready.
type Pool struct{ places [4]sync.Pool }

// Reuse returns a value that was put in a place of the pool, or nil. Each type needs a place of its own.
func Reuse[V any](p *Pool, place int) *V {
	v, _ := p.places[place].Get().(*V)
	return v
}

// Put keeps a value for Reuse.
func (p *Pool) Put(place int, v any) { p.places[place].Put(v) }
