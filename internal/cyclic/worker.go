package cyclic

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"

	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// A call is the state of one Keep or Apply. It goes back to a pool with its workers, so that a call allocates nothing.
type call[T kernel.Word] struct {
	*Convolution[T]
	v       Filter[T]
	rows    Rows[T]
	workers []worker[T]
	rest    []uint64 // the scratch that the workers leave
}

type worker[T kernel.Word] struct {
	batch          *batch[T] // outlasts a call
	task           []uint64
	tile, spare    []uint64 // a tile may move between the two as it is transformed
	planeU, planeV []uint64 // padded
	values         []T      // a run of V
	run            []uint64 // two runs of anything else
	draws          []uint16 // for a run of V
	stream         cipher.Stream
}

var calls memory.Pool

func (e *Convolution[T]) newCall(team parallel.Team, v Filter[T], rows Rows[T], scratch []uint64) *call[T] {
	c := memory.Reuse[call[T]](&calls, kernel.WordIndex[T]())
	if c == nil || len(c.workers) != team.Size() {
		c = &call[T]{workers: make([]worker[T], team.Size())}
		for i := range c.workers {
			w := &c.workers[i]
			w.batch = new(batch[T])
			w.batch.source = w.batch.read
		}
	}
	s := memory.Stack(scratch)
	for i := range c.workers {
		w := &c.workers[i]
		w.planeU, w.planeV = memory.Take[uint64](&s, e.planeWords()), memory.Take[uint64](&s, e.Cosets*e.planeWords())
		w.task = memory.Take[uint64](&s, e.taskWords())
		w.tile, w.spare = memory.Take[uint64](&s, e.tileWords()), memory.Take[uint64](&s, e.tileWords())
		w.run, w.values = memory.Take[uint64](&s, 2*fft.MaxRun), memory.Cast[T](memory.Take[uint64](&s, fft.MaxRun))
		w.draws = memory.Take[uint16](&s, fft.MaxRun)
	}
	c.Convolution, c.v, c.rows, c.rest = e, v, rows, s
	return c
}

// release forgets the memory of the call, and the keys of its draws.
func (c *call[T]) release() {
	for i := range c.workers {
		w := &c.workers[i]
		*w = worker[T]{batch: w.batch}
		*w.batch = batch[T]{source: w.batch.source}
	}
	*c = call[T]{workers: c.workers}
	calls.Put(kernel.WordIndex[T](), c)
}

// draw returns n uniform numbers for the random lift, from AES in counter mode under a fresh key.
// A convolution lifts each value of V once, so no draw has to be made twice.
func (w *worker[T]) draw(n int) []uint16 {
	if w.stream == nil {
		var key, counter [16]byte
		_, _ = rand.Read(key[:]) // documented never to fail
		block, err := aes.NewCipher(key[:])
		if err != nil {
			panic(err) // the key has a valid length
		}
		w.stream = cipher.NewCTR(block, counter[:])
	}
	bytes := memory.Cast[byte](w.draws[:n])
	w.stream.XORKeyStream(bytes, bytes)
	return w.draws[:n]
}
