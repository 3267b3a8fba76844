package main

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"regexp"
	"time"

	"github.com/kummer/kummer/bigint"
	"github.com/kummer/kummer/modarith"
)

// A bigJob is one call of package bigint, and the same work on math/big alone.
type bigJob struct {
	ours    func(c *bigint.Calculator) error
	mathBig func()
	// length is the argument for a peer's driver.
	length int
}

// randomInteger returns one of n bits, and another at each call.
func randomInteger(n int) *big.Int {
	words := integer(n).Bits()
	for i := range words {
		words[i] ^= big.Word(rand.Uint64()) & (words[i] >> 1) // which keeps the top bit
	}
	return new(big.Int).SetBits(words)
}

// bigFunctions make the job of each function on n bits. The first five have drivers for GMP, and the first seven for FLINT.
var bigFunctions = []struct {
	name string
	job  func(n int) bigJob
}{
	{"QuoRem", func(n int) bigJob {
		x, y, q, r := randomInteger(2*n), randomInteger(n), new(big.Int), new(big.Int)
		return bigJob{func(c *bigint.Calculator) (err error) {
			_, _, err = c.QuoRem(q, r, x, y)
			return err
		}, func() { q.QuoRem(x, y, r) }, n}
	}},
	{"Sqrt", func(n int) bigJob {
		x, z := randomInteger(2*n), new(big.Int)
		return bigJob{func(c *bigint.Calculator) error { return errorOf(c.Sqrt(z, x)) }, func() { z.Sqrt(x) }, n}
	}},
	{"Text", func(n int) bigJob {
		x := randomInteger(n)
		return bigJob{func(c *bigint.Calculator) error { return errorOf(c.Text(x, 10)) }, func() { x.Text(10) }, n}
	}},
	{"SetString", func(n int) bigJob {
		s, _ := bigint.Text(randomInteger(n), 10)
		z := new(big.Int)
		return bigJob{func(c *bigint.Calculator) error { return errorOf(c.SetString(z, s, 10)) }, func() { z.SetString(s, 10) }, n}
	}},
	{"GCD", func(n int) bigJob {
		x, y, z := randomInteger(n), randomInteger(n), new(big.Int)
		return bigJob{func(c *bigint.Calculator) error { return errorOf(c.GCD(z, nil, nil, x, y)) }, func() { z.GCD(nil, nil, x, y) }, n}
	}},
	{"Product", productJob},
	{"Convolve", convolveJob},
	{"Cofactors", func(n int) bigJob {
		x, y, z, s, t := randomInteger(n), randomInteger(n), new(big.Int), new(big.Int), new(big.Int)
		return bigJob{func(c *bigint.Calculator) error { return errorOf(c.GCD(z, s, t, x, y)) }, func() { z.GCD(s, t, x, y) }, n}
	}},
	{"Mul", func(n int) bigJob {
		x, y, z := randomInteger(n), randomInteger(n), new(big.Int)
		return bigJob{func(c *bigint.Calculator) error {
			if c == oneThread { // the only function that takes one call less than its method
				return errorOf(bigint.Mul(z, x, y))
			}
			return errorOf(c.Mul(z, x, y))
		}, func() { z.Mul(x, y) }, n}
	}},
	{"Pow", func(n int) bigJob {
		x, e, z := big.NewInt(3), big.NewInt(int64(float64(n)/math.Log2(3))), new(big.Int)
		return bigJob{func(c *bigint.Calculator) error { return errorOf(c.Pow(z, x, e.Uint64())) }, func() { z.Exp(x, e, nil) }, n}
	}},
	{"CRT", crtJob},
}

func errorOf[T any](_ T, err error) error { return err }

// productJob is the least factorial of n bits. On math/big it goes by halves, down to runs of 32 factors.
func productJob(n int) bigJob {
	var factors []*big.Int
	for bitLength := 0.0; bitLength < float64(n); bitLength += math.Log2(float64(len(factors))) {
		factors = append(factors, big.NewInt(int64(len(factors)+1)))
	}
	var byHalves func(z *big.Int, factors []*big.Int) *big.Int
	byHalves = func(z *big.Int, factors []*big.Int) *big.Int {
		if k := len(factors) / 2; k > 16 {
			return z.Mul(byHalves(new(big.Int), factors[:k]), byHalves(new(big.Int), factors[k:]))
		}
		z.SetInt64(1)
		for _, f := range factors {
			z.Mul(z, f)
		}
		return z
	}
	z := new(big.Int)
	return bigJob{func(c *bigint.Calculator) error { return errorOf(c.Product(z, factors)) }, func() { byHalves(z, factors) }, len(factors)}
}

// convolveJob has coefficients of 1000 bits and of either sign, or of one word if n is short. On math/big it is a double loop.
func convolveJob(n int) bigJob {
	each := 1000
	if n < 10*each {
		each = 64
	}
	var a, b []*big.Int
	for i := range n / each {
		if a, b = append(a, randomInteger(each)), append(b, randomInteger(each)); rand.IntN(2) == 0 {
			a[i].Neg(a[i])
			b[i/2].Neg(b[i/2])
		}
	}
	return bigJob{func(c *bigint.Calculator) error { return errorOf(c.Convolve(a, b)) }, func() {
		product, term := make([]*big.Int, 2*len(a)-1), new(big.Int)
		for k := range product {
			product[k] = new(big.Int)
			for i := max(k-len(b)+1, 0); i < min(k+1, len(a)); i++ {
				product[k].Add(product[k], term.Mul(a[i], b[k-i]))
			}
		}
	}, len(a)}
}

// crtJob has primes of 64 bits. On math/big it is Garner's method.
func crtJob(n int) bigJob {
	var moduli []uint64
	for q := uint64(math.MaxUint64); len(moduli) < n/64; moduli = append(moduli, q) {
		q, _ = modarith.PrimeBelow(q, 2)
	}
	values, z := residues(len(moduli), math.MaxUint64), new(big.Int)
	return bigJob{func(c *bigint.Calculator) error { return errorOf(c.CRT(z, values, moduli)) }, func() {
		var m, digit, inverse big.Int
		product := big.NewInt(1)
		z.SetInt64(0)
		for i, q := range moduli {
			inverse.ModInverse(inverse.Mod(product, m.SetUint64(q)), &m)
			digit.Mod(digit.Sub(digit.SetUint64(values[i]), z), &m).Mul(&digit, &inverse).Mod(&digit, &m)
			z.Add(z, inverse.Mul(&digit, product))
			product.Mul(product, &m)
		}
	}, n}
}

// oneThread is the calculator behind the functions of the package.
var oneThread = new(bigint.Calculator)

func (j bigJob) onBigint(name string, c *bigint.Calculator) maker {
	return ready(&runner{name: name, time: func(count int) (float64, error) {
		start := time.Now()
		for range count {
			if err := j.ours(c); err != nil {
				return 0, err
			}
		}
		return time.Since(start).Seconds(), nil
	}})
}

func (j bigJob) onMathBig() maker {
	return ready(&runner{name: "math/big", time: func(count int) (float64, error) {
		start := time.Now()
		for range count {
			j.mathBig()
		}
		return time.Since(start).Seconds(), nil
	}})
}

// eachBigJob calls compare with the job of each of the first count functions, at each size in bits.
func (c *contest) eachBigJob(count int, sizes []int, compare func(i, n int, job bigJob) error) error {
	filter, err := regexp.Compile(c.function)
	for i, f := range bigFunctions[:count] {
		for _, n := range sizes {
			if err == nil && filter.MatchString(f.name) && float64(n) < math.Ldexp(64, c.maxLog) {
				err = compare(i, n, f.job(n))
			}
		}
	}
	return err
}

// longBigints also times our product of n bits, whose ratio is the inverse of the cost in such products.
func (c *contest) longBigints() error {
	return c.eachBigJob(7, []int{1e6, 2e6, 1e7, 3e7, 1e8}, func(i, n int, job bigJob) error {
		name := bigFunctions[i].name
		makers := []maker{job.onBigint("kummer", oneThread), c.peer("FLINT", name, job.length, 0), integerProduct("product", n, n, byKummer)}
		if i < 5 && n <= 1e7 { // further on, these take minutes
			makers = append(makers, c.peer("GMP", name, job.length, 0))
		}
		if i < 6 && n == 2e6 {
			makers = append(makers, job.onMathBig())
		}
		return errorOf(c.compare(fmt.Sprintf("%s, %.0e", name, float64(n)), 1e6, makers...))
	})
}

func (c *contest) shortBigints() error {
	sizes := []int{1, 2, 3, 4, 5, 8, 9, 16, 32, 64, 65, 100, 151, 200, 301, 500, 700, 1001, 1500}
	for i := range sizes {
		sizes[i] *= 64
	}
	return c.eachBigJob(len(bigFunctions), sizes, func(i, n int, job bigJob) error {
		return errorOf(c.compare(fmt.Sprintf("%s, %d", bigFunctions[i].name, n/64), 1, job.onBigint("kummer", oneThread), job.onMathBig()))
	})
}

func (c *contest) bigintThreads() error {
	two := bigint.With(context.Background(), bigint.Options{Threads: 2})
	return c.eachBigJob(len(bigFunctions), []int{1e8}, func(i, _ int, job bigJob) error {
		return errorOf(c.compare(bigFunctions[i].name, 1e6, job.onBigint("two threads", &two), job.onBigint("one", oneThread)))
	})
}
