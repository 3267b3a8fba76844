package convolve

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"

	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// A worker is the scratch of one thread.
type worker[T kernel.Word] struct {
	tile, spare []uint64 // a tile moves between the two as it is transformed
	plane       []uint64 // one plane, padded
	values      []T      // a run of V
	run         []uint64 // a run of anything else
	draws       []uint16 // for a run of V
	stream      cipher.Stream
}

// workers lays out the scratch of each thread, and returns what is left.
func (e *Cyclic[T]) workers(team parallel.Team, scratch []uint64) ([]worker[T], []uint64) {
	workers, s := make([]worker[T], team.Size()), memory.Stack(scratch)
	for i := range workers {
		w := &workers[i]
		w.plane = memory.Take[uint64](&s, e.planeWords())
		w.tile, w.spare = memory.Take[uint64](&s, e.tileWords()), memory.Take[uint64](&s, e.tileWords())
		w.run, w.values = memory.Take[uint64](&s, fft.MaxRun), memory.Cast[T](memory.Take[uint64](&s, fft.MaxRun))
		w.draws = memory.Take[uint16](&s, fft.MaxRun)
	}
	return workers, s
}

// draw returns n uniform numbers for the random lift, from AES in counter mode
// under a fresh key. A convolution lifts each value of V once, so no draw has
// to be made twice.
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
