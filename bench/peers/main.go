// Command peers times kummer against other libraries and prints the ratios.
//
//	go run -C bench/peers . [-prefix DIR] [-without NTL] [-against COMMIT] [-only REGEXP] [-chart FILE.svg]
//
// lattigo, gnark-crypto and bigfft are always there. FLINT, GMP, HEXL and NTL take part if g++ finds them, on
// its own paths or under the prefix. A ratio above 1 means that kummer is faster.
// GODEBUG=cpu.avx512f=off keeps kummer to AVX2, at every commit.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"
	"strings"
	"time"

	"gonum.org/v1/plot/plotter"

	"github.com/kummer/kummer/internal/kernel"
)

// A contest is one run of the comparisons.
type contest struct {
	workshop
	function       string // a pattern
	against        string // an earlier commit
	rounds, maxLog int
	least          time.Duration
	curves         map[curve]plotter.XYs // for the chart
}

func main() {
	c := &contest{curves: map[curve]plotter.XYs{}}
	flag.StringVar(&c.prefix, "prefix", "", "directory whose include and lib hold the peers")
	flag.StringVar(&c.without, "without", "", "installed peers to leave out, such as NTL,HEXL")
	flag.StringVar(&c.against, "against", "", "a commit of this repository to compare with, on primes and pairs")
	flag.IntVar(&c.rounds, "rounds", 7, "least turns for each side; the median counts")
	flag.DurationVar(&c.least, "time", time.Second, "least time for each line of results")
	flag.StringVar(&c.function, "function", "", "in the comparisons of bigint and euclid, only the functions that match")
	flag.IntVar(&c.maxLog, "maxlog", 26, "log of the longest transform or product")
	var names []string
	for _, e := range c.events() {
		names = append(names, e.name)
	}
	only := flag.String("only", "", "run the comparisons whose names match: "+strings.Join(names, ", "))
	chart := flag.String("chart", "", "draw the results of transform50, product62 and integer-long in this SVG file")
	flag.Parse()
	if err := c.run(*only, *chart); err != nil {
		log.Fatal(err)
	}
}

func (c *contest) run(only, chart string) error {
	filter, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	if c.rounds < 1 {
		return fmt.Errorf("-rounds is %d, and must be at least 1", c.rounds)
	}
	if c.dir, err = os.MkdirTemp("", "kummer-peers"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(c.dir) }()
	c.built = map[string]string{}

	fmt.Println("kummer's back end:", kernel.Active())
	for _, event := range c.events() {
		if filter.MatchString(event.name) {
			fmt.Printf("\n%s\n", event.title)
			if err := event.run(); err != nil {
				return fmt.Errorf("%s: %w", event.name, err)
			}
		}
	}
	if chart != "" {
		return drawChart(chart, c.curves)
	}
	return nil
}

// An event is one comparison.
type event struct {
	name, title string
	run         func() error
}

func (c *contest) events() []event {
	return []event{
		{"indices-range", "Irregular indices of the primes in [10^6, 1003000], ns × p", c.indices(between(1e6, 1003000)...)},
		{"indices-m1", "Irregular indices of 30000827, with m = 1, ns × p", c.indices(30000827)},
		{"indices-m8", "Irregular indices of 30002033, with m = 8, ns × p", c.indices(30002033)},
		{"indices-3e7", "Irregular indices of the sixteen primes from 3·10^7, ns × p", c.indices(consecutive(3e7, 16)...)},
		{"indices-1e8", "Irregular indices of the sixteen primes from 10^8, ns × p", c.indices(consecutive(1e8, 16)...)},
		{"indices-1e9", "Irregular indices of the sixteen primes from 10^9, ns × p", c.indices(consecutive(1e9, 16)...)},
		{"indices-huge-m1", "Irregular indices of 1000000007, with m = 1, ns × p", c.indices(1000000007)},
		{"threads", "Irregular indices with m = 1 and m = 8, ns × p", c.threads(200000447, 200001233)},
		{"checks-3e7", "Checks of a pair near 3·10^7, ns × p", c.checks(30000001, 27100528)},
		{"checks-2e9", "Checks of a pair near 2^31, ns × p", c.checks(2147483713, 1244388280)},
		{"number", "The Bernoulli number B_n as a fraction, ms", c.numbers},
		{"transform31", "Forward transform modulo 2130706433, ns a butterfly", c.transforms31},
		{"transform50", "Forward transform, 50-bit prime, ns a butterfly", c.transforms50},
		{"transform62", "Forward transform, 62-bit prime, ns a butterfly", c.transforms62},
		{"portable", "Forward transform in plain Go, 60-bit prime, ns a butterfly", c.portable},
		{"transform64", "Forward transform modulo 2^64 − 2^32 + 1, ns a butterfly", c.transforms64},
		{"columns", "Shifted transforms of interleaved columns, beside one plain transform of as many values, ns a butterfly", c.columns},
		{"short-batch", "Batches of short transforms, 2^12 values in all, beside one transform of that length, ns a butterfly", c.shortBatches},
		{"extension", "Extension of 2^16 rows of 32 columns to a coset of twice the size, modulo 2013265921, ms", c.extension},
		{"slices", "Arithmetic on slices, ns a value", c.slices},
		{"sparse", "DivMod of 2^16 terms by a divisor of few, ns a term", c.sparseDivisors},
		{"product31", "Product of two polynomials of n terms modulo 2130706433, on 32-bit words, ns × n", c.products31},
		{"product62", "Product of two polynomials of n terms, ns × n", c.products},
		{"negacyclic", "Negacyclic product with a kept operand, 60-bit prime, ns × n", c.negacyclic},
		{"jump", "Products of length 2^k and 2^k+1 modulo 1000000007, ns × 2^k", c.jumps},
		{"integer-long", "Product of two integers of n bits, ns for each 64 of n", c.longIntegers},
		{"integer-short", "Products of integers by math/big, ns for each 64 bits of the longer", c.shortIntegers},
		{"integer-jump", "Products of integers of 2^k and 2^k+1 words, ns × 2^k", c.integerJumps},
		{"bigint-long", "Package bigint on n bits, and 2n for the dividend and the square, ms", c.longBigints},
		{"bigint-short", "Package bigint on n words, ns", c.shortBigints},
		{"bigint-threads", "Package bigint on 10^8 bits, ms", c.bigintThreads},
		{"poly-series", "Package poly on n terms or points, and 2n by n for DivMod, ns × n", c.polynomials},
		{"euclid", "Package poly on degree n, with the exponents q−2 and 1000003, ns × n", c.euclid},
		{"euclid-short", "The same on low degrees, ns × n", c.shortEuclid},
		{"poly-threads", "Package poly on two threads and on one, ns × n", c.polyThreads},
		{"newton", "Inverse to n terms, and a product of n by n, ns × n", c.inverses},
		{"short-product", "Product of two polynomials of n terms, ns × n", c.shortProducts},
		{"short-transform", "DFT of length n, ns", c.shortTransforms},
		{"natural", "DFT in natural order, ns for each of n/2·log₂ n", c.naturalOrder},
		{"permutation", "Forward transform in both orders, ns a butterfly", c.permutations},
	}
}
