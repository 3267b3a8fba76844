package main

import (
	"fmt"
	"unsafe"

	"github.com/consensys/gnark-crypto/field/goldilocks"
	goldilocksfft "github.com/consensys/gnark-crypto/field/goldilocks/fft"
	"github.com/consensys/gnark-crypto/field/koalabear"
	koalabearfft "github.com/consensys/gnark-crypto/field/koalabear/fft"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/modarith"
	"github.com/kummer/kummer/ntt"
)

// This file is the comparisons with gnark-crypto, whose primes are fixed when it is compiled.
// Its values stay in Montgomery form, and both sides get memory from the same source.

const koalaBear = 1<<31 - 1<<24 + 1

func residues32(n int, modulus uint32) []uint32 {
	x := memory.Huge[uint32](n)
	for i, v := range residues(n, uint64(modulus)) {
		x[i] = uint32(v)
	}
	return x
}

func koalaBears(n int) koalabear.Vector {
	return unsafe.Slice((*koalabear.Element)(unsafe.Pointer(&residues32(n, koalaBear)[0])), n)
}

func ourTransform32(n int) maker {
	return func() (*runner, error) {
		plan, err := ntt.NewPlan32(n, koalaBear, ntt.Options{})
		x := residues32(n, koalaBear)
		return inProcess("kummer", func() error {
			_, err := plan.ForwardBitReversed(x, x)
			return err
		}), err
	}
}

func gnarkTransform32(n int) maker {
	return func() (*runner, error) {
		domain, x, oneThread := koalabearfft.NewDomain(uint64(n)), koalaBears(n), koalabearfft.WithNbTasks(1)
		return inProcess("gnark-crypto", func() error {
			domain.FFT(x, koalabearfft.DIF, oneThread)
			return nil
		}), nil
	}
}

func (c *contest) transforms31() error {
	for log := 8; log <= min(24, c.maxLog); log++ {
		n := 1 << log
		if _, err := c.compare(fmt.Sprintf("2^%d", log), float64(n/2*log), ourTransform32(n), gnarkTransform32(n)); err != nil {
			return err
		}
	}
	return nil
}

func ourProduct32(name string, n int, modulus uint32) maker {
	return func() (*runner, error) {
		x, dst := residues32(2*n, modulus), memory.Huge[uint32](2*n)
		return inProcess(name, func() error {
			_, err := ntt.Convolve32(dst, x[:n], x[n:], modulus)
			return err
		}), nil
	}
}

// gnarkProduct32 pads both operands, and needs no permutation.
func gnarkProduct32(n int) maker {
	return func() (*runner, error) {
		domain, oneThread := koalabearfft.NewDomain(uint64(2*n)), koalabearfft.WithNbTasks(1)
		x, u, v := koalaBears(2*n), koalaBears(2*n), koalaBears(2*n)
		transform := func(dst, src koalabear.Vector) {
			clear(dst[copy(dst, src):])
			domain.FFT(dst, koalabearfft.DIF, oneThread)
		}
		return inProcess("gnark-crypto", func() error {
			transform(u, x[:n])
			transform(v, x[n:])
			u.Mul(u, v)
			domain.FFTInverse(u, koalabearfft.DIT, oneThread)
			return nil
		}), nil
	}
}

func (c *contest) products31() error {
	for log := 10; log <= min(22, c.maxLog); log++ {
		n := 1 << log
		_, err := c.compare(fmt.Sprintf("2^%d", log), float64(n),
			ourProduct32("kummer", n, koalaBear), gnarkProduct32(n), ourProduct32("kummer-998244353", n, 998244353))
		if err != nil {
			return err
		}
	}
	return nil
}

func gnarkTransform64(n int) maker {
	return func() (*runner, error) {
		domain, oneThread := goldilocksfft.NewDomain(uint64(n)), goldilocksfft.WithNbTasks(1)
		x := unsafe.Slice((*goldilocks.Element)(unsafe.Pointer(&residues(n, kernel.Goldilocks)[0])), n)
		return inProcess("gnark-crypto", func() error {
			domain.FFT(x, goldilocksfft.DIF, oneThread)
			return nil
		}), nil
	}
}

func (c *contest) transforms64() error {
	q, err := modarith.PrimeBelow(1<<62, 1<<30)
	for log := 8; log <= min(24, c.maxLog) && err == nil; log += 2 {
		n := 1 << log
		_, err = c.compare(fmt.Sprintf("2^%d", log), float64(n/2*log),
			ourTransform("kummer", kernel.Active(), n, kernel.Goldilocks), gnarkTransform64(n), ourTransform("kummer-62-bit", kernel.Active(), n, q))
	}
	return err
}
