package main

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"time"
	"unsafe"

	"github.com/remyoudompheng/bigfft"

	"github.com/kummer/kummer/ntt"
)

// integer returns one of n bits, in huge pages.
func integer(n int) *big.Int {
	words := residues(n/64+1, math.MaxUint64)
	words[n/64] = (words[n/64] | 1<<63) >> (64 - n%64)
	return new(big.Int).SetBits(unsafe.Slice((*big.Word)(unsafe.Pointer(&words[0])), len(words)*64/bits.UintSize))
}

// integerProduct times a loop of products, since the shortest take less time than a call of a closure. A yBits of 0 asks for a square.
func integerProduct(name string, xBits, yBits int, repeat func(count int, z, x, y *big.Int) error) maker {
	return func() (*runner, error) {
		x, y, z := integer(xBits), integer(yBits), integer(2*xBits+128)
		if yBits == 0 {
			y = x
		}
		return &runner{name: name, time: func(count int) (float64, error) {
			start := time.Now()
			err := repeat(count, z, x, y)
			return time.Since(start).Seconds(), err
		}}, nil
	}
}

func byKummer(count int, z, x, y *big.Int) error {
	for range count {
		if _, err := ntt.MulInt(z, x, y); err != nil {
			return err
		}
	}
	return nil
}

func byMathBig(count int, z, x, y *big.Int) error {
	for range count {
		z.Mul(x, y)
	}
	return nil
}

func byBigFFT(count int, _, x, y *big.Int) error {
	for range count {
		bigfft.Mul(x, y)
	}
	return nil
}

func (c *contest) longIntegers() error {
	// From 2·10⁸ bits on, kummer's chunks are shorter than a word.
	for _, size := range []float64{1e4, 1e5, 1e6, 3e6, 1e7, 3e7, 1e8, 2.2e8, 4e8, 1e9} {
		if size >= math.Ldexp(64, c.maxLog) {
			break
		}
		n := int(size)
		makers := []maker{integerProduct("kummer", n, n, byKummer), c.peer("FLINT", "integer", n, 0), c.peer("GMP", "integer", n, 0)}
		// Further on, these two take minutes.
		if size <= 1e8 {
			makers = append(makers, integerProduct("bigfft", n, n, byBigFFT))
		}
		if size <= 1e7 {
			makers = append(makers, integerProduct("math/big", n, n, byMathBig))
		}
		results, err := c.compare(fmt.Sprintf("%.1e", size), float64(n)/64, append(makers, integerProduct("kummer-square", n, 0, byKummer))...)
		if err != nil {
			return err
		}
		c.record("integer", math.Log10(size), results)
	}
	return nil
}

func (c *contest) shortIntegers() (err error) {
	for _, words := range []int{1, 2, 3, 4, 8, 16, 32, 33, 48, 64, 80, 96, 112, 128, 129, 160, 192, 256, 257, 384, 512, 1024} {
		n := 64 * words
		for _, other := range [][2]int{{n, 0}, {n, n}, {4 * n, n}, {1 << 20, n}} {
			if err == nil {
				_, err = c.compare(fmt.Sprintf("%d by %s", other[0], factorName(other[1])), float64(other[0])/64,
					integerProduct("kummer", other[0], other[1], byKummer), integerProduct("math/big", other[0], other[1], byMathBig))
			}
		}
	}
	return err
}

func factorName(yBits int) string {
	if yBits == 0 {
		return "itself"
	}
	return fmt.Sprint(yBits)
}

func (c *contest) integerJumps() (err error) {
	for log := 7; log <= min(22, c.maxLog) && err == nil; log++ {
		n := 64 << log
		_, err = c.compare(fmt.Sprintf("k = %d", log), float64(n/64), integerProduct("2^k", n, n, byKummer), integerProduct("2^k+1", n+64, n+64, byKummer))
	}
	return err
}
