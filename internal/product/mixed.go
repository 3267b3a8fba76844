package product

import (
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/modulo"
	"github.com/kummer/kummer/internal/parallel"
)

// This file runs a [Plan] with a mixed basis as two jobs. The one on 32-bit words only stores its residues,
// and the one on 64-bit words puts them together with its own.

// A mixedBasis is one prime on 32-bit words and one on 64-bit words.
type mixedBasis struct {
	small *crt.Basis[uint32]
	large *crt.Basis[uint64]
	crt   *kernel.ExplicitCRT
}

func newMixedBasis(primes []uint64, log int, signed bool, modulus uint64) *mixedBasis {
	return &mixedBasis{
		crt.NewExplicitPart[uint32](primes, 0, log), crt.NewExplicitPart[uint64](primes, 1, log),
		kernel.NewExplicitCRT(kernel.Active(), primes, modulus, signed),
	}
}

// mixedResidues is what the first job hands to the second.
type mixedResidues struct {
	small []uint32
	spare []uint64 // fft.MaxRun words for each worker
	crt   *kernel.ExplicitCRT
}

// mixedWords returns the scratch that multiplyMixed holds during its jobs.
func mixedWords(threads, count int) uint64 {
	return uint64(memory.WordsFor[uint32](count) + threads*fft.MaxRun)
}

func (p *Plan[W]) multiplyMixed(team parallel.Team, dst, a, b []W, from int) error {
	buffer, err := memory.Get(mixedWords(team.Size(), len(dst)))
	if err != nil {
		return err
	}
	defer buffer.Put()
	spare, primes := memory.Stack(buffer.Words), p.basis.mixed
	small := memory.Take[uint32](&spare, len(dst))
	job32, job64 := newModular(p, primes.small, a, b), newModular(p, primes.large, a, b)
	defer job32.release()
	defer job64.release()
	job32.job.codec, job32.mixed.small = smallCodec[W]{job32}, small
	job64.job.codec, job64.mixed, job64.dst = largeCodec[W]{job64}, mixedResidues{small, spare, primes.crt}, dst
	if err := job32.job.multiply(team, from, from+len(dst)); err != nil || team.Stopped() {
		return err
	}
	return job64.job.multiply(team, from, from+len(dst))
}

type smallCodec[W kernel.Word] struct{ *modular[W, uint32] }

func (c smallCodec[W]) Write(_ int, x crt.Residues[uint32], t int) {
	copy(c.mixed.small[t-c.job.from:], x[0])
}

type largeCodec[W kernel.Word] struct{ *modular[W, uint64] }

func (c largeCodec[W]) Write(worker int, x crt.Residues[uint64], t int) {
	t -= c.job.from
	large := x[0]
	dst, small := c.dst[t:][:len(large)], c.mixed.spare[worker*fft.MaxRun:][:len(large)]
	c.mod.Ring32.Widen(small, c.mixed.small[t:])
	if kernel.Bits[W]() == 64 {
		c.mixed.crt.Reduce(memory.Cast[uint64](dst), small, large, large)
		return
	}
	c.mixed.crt.Reduce(small, small, large, large)
	modulo.Convert(c.mod, dst, small)
}
