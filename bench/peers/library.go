package main

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"runtime/debug"

	"github.com/tuneinsight/lattigo/v6/ring"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/modarith"
	"github.com/kummer/kummer/ntt"
)

func residues(n int, modulus uint64) []uint64 {
	rng, x := rand.New(rand.NewPCG(1, uint64(n))), memory.Huge[uint64](n) // in huge pages, as the peers have them
	for i := range x {
		x[i] = rng.Uint64N(modulus)
	}
	return x
}

// ourTransform runs in place, from reduced integers to reduced integers in
// bit-reversed order, as HEXL and lattigo do. FLINT leaves unreduced doubles.
func ourTransform(name string, backend kernel.Backend, n int, q uint64) maker {
	return func() (*runner, error) {
		defer kernel.Force(backend)()
		plan, err := ntt.NewPlan(n, q, ntt.Options{})
		return inPlace(name, n, q, plan.ForwardBitReversed), err
	}
}

func inPlace(name string, n int, q uint64, transform func(dst, src []uint64) ([]uint64, error)) *runner {
	x := residues(n, q)
	return inProcess(name, func() error {
		_, err := transform(x, x)
		return err
	})
}

// lattigo takes primes of at most 61 bits, so it runs on a 60-bit one.
func lattigo(n int) (*runner, error) {
	q, err := modarith.PrimeBelow(1<<60, 1<<30)
	if err != nil {
		return nil, err
	}
	r, err := ring.NewRing(n, []uint64{q})
	x := residues(n, q)
	return inProcess("lattigo", func() error {
		r.SubRings[0].NTT(x, x)
		return nil
	}), err
}

// A maker prepares a runner.
type maker func() (*runner, error)

// compare races the runners that the makers return, and reports them.
func (c *contest) compare(label string, units float64, makers ...maker) ([]result, error) {
	var runners []*runner
	for _, start := range makers {
		r, err := start()
		if err != nil {
			return nil, err
		}
		runners = append(runners, r)
	}
	debug.FreeOSMemory() // no collection during the race
	results, err := race(c.rounds, c.least, units, runners...)
	if err == nil {
		report(label, results)
	}
	return results, err
}

func (c *contest) peer(library, operation string, n int, modulus uint64) maker {
	return func() (*runner, error) { return c.driver(library, operation, n, modulus) }
}

// transforms compares kummer with the others at each length up to 2^maxLog.
func (c *contest) transforms(bits, maxLog int, q uint64, others func(n int) []maker) error {
	for log := 10; log <= min(maxLog, c.maxLog); log++ {
		n := 1 << log
		ours := ourTransform("kummer", kernel.Active(), n, q)
		results, err := c.compare(fmt.Sprintf("2^%d", log), float64(n/2*log), append([]maker{ours}, others(n)...)...)
		if err != nil {
			return err
		}
		c.record(fmt.Sprint("transform", bits), float64(log), results)
	}
	return nil
}

func (c *contest) transforms50() error {
	const q = 63<<44 + 1 // the first of FLINT's own primes
	return c.transforms(50, 26, q, func(n int) []maker {
		others := []maker{c.peer("FLINT", "transform", n, q), c.peer("HEXL", "transform", n, q)}
		if kernel.Active() == kernel.IFMA {
			others = append(others, ourTransform("kummer-AVX2", kernel.AVX2, n, q))
		}
		return others
	})
}

func (c *contest) transforms62() error {
	q, err := modarith.PrimeBelow(1<<62, 1<<30)
	if err != nil {
		return err
	}
	return c.transforms(62, 20, q, func(n int) []maker {
		return []maker{c.peer("HEXL", "transform", n, q), func() (*runner, error) { return lattigo(n) }}
	})
}

// portable sets the portable kernels beside lattigo, which is plain Go too.
func (c *contest) portable() error {
	q, err := modarith.PrimeBelow(1<<60, 1<<30)
	for log := 10; log <= min(20, c.maxLog) && err == nil; log += 2 {
		n := 1 << log
		_, err = c.compare(fmt.Sprintf("2^%d", log), float64(n/2*log), ourTransform("kummer", kernel.Portable, n, q), func() (*runner, error) { return lattigo(n) })
	}
	return err
}

func ourProduct(name string, lenA, lenB int, modulus uint64) maker {
	return func() (*runner, error) {
		x, dst := residues(lenA+lenB, modulus), memory.Huge[uint64](lenA+lenB)
		return inProcess(name, func() error {
			_, err := ntt.Convolve(dst, x[:lenA], x[lenA:], modulus)
			return err
		}), nil
	}
}

func (c *contest) products() error {
	for _, modulus := range []uint64{3329, 1000000007, 1<<62 - 57} {
		for log := 8; log <= min(24, c.maxLog); log++ {
			n := 1 << log
			makers := []maker{ourProduct("kummer", n, n, modulus), c.peer("FLINT", "product", n, modulus)}
			if modulus < 1<<60 && log < 24 { // NTL's limits
				makers = append(makers, c.peer("NTL", "product", n, modulus))
			}
			results, err := c.compare(fmt.Sprintf("2^%d mod %d", log, modulus), float64(n), makers...)
			if err != nil {
				return err
			}
			c.record(fmt.Sprint("product", bits.Len64(modulus)), float64(log), results)
		}
	}
	return nil
}

func (c *contest) jumps() error {
	const modulus = 1000000007
	for log := 12; log <= min(24, c.maxLog); log++ {
		half := 1 << (log - 1)
		_, err := c.compare(fmt.Sprintf("k = %d", log), float64(2*half),
			ourProduct("2^k", half, half+1, modulus), ourProduct("2^k+1", half+1, half+1, modulus))
		if err != nil {
			return err
		}
	}
	return nil
}

func ourNegacyclic(n int, q uint64) maker {
	return func() (*runner, error) {
		operand, err := ntt.NewOperand(residues(n, q), n, q, ntt.ProductOptions{Kind: ntt.Negacyclic})
		return inPlace("kummer", n, q, operand.Convolve), err
	}
}

// lattigoNegacyclic keeps one operand transformed and in Montgomery form, and is as lazy as its ranges allow.
func lattigoNegacyclic(n int, q uint64) maker {
	return func() (*runner, error) {
		r, err := ring.NewRing(n, []uint64{q})
		x, kept := residues(n, q), residues(n, q)
		return inProcess("lattigo", func() error {
			r.SubRings[0].NTTLazy(x, x)
			r.SubRings[0].MulCoeffsMontgomeryLazy(x, kept, x)
			r.SubRings[0].INTT(x, x)
			return nil
		}), err
	}
}

func (c *contest) negacyclic() error {
	q, err := modarith.PrimeBelow(1<<60, 1<<30)
	for log := 8; log <= min(16, c.maxLog) && err == nil; log++ {
		n := 1 << log
		_, err = c.compare(fmt.Sprintf("2^%d", log), float64(n), ourNegacyclic(n, q), lattigoNegacyclic(n, q))
	}
	return err
}
