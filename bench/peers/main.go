// Command peers times kummer against other libraries and prints the ratios.
//
//	go run -C bench/peers . [-prefix DIR] [-without NTL] [-only REGEXP] [-chart FILE.svg]
//
// lattigo is always there. FLINT, HEXL and NTL take part if g++ finds them, on
// its own paths or under the prefix. A ratio above 1 means that kummer is faster.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"

	"github.com/kummer/kummer/internal/kernel"
)

// A session is one run of the comparisons.
type session struct {
	workshop
	rounds, maxLog int
	curves         map[string][]point // for the chart
}

func main() {
	s := &session{curves: map[string][]point{}}
	flag.StringVar(&s.prefix, "prefix", "", "directory whose include and lib hold the peers")
	flag.StringVar(&s.without, "without", "", "installed peers to leave out, such as NTL,HEXL")
	flag.IntVar(&s.rounds, "rounds", 7, "least turns for each side; the median counts")
	flag.IntVar(&s.maxLog, "maxlog", 26, "log of the longest transform or product")
	only := flag.String("only", "", "run the comparisons whose names match: indices-range, indices-m1, indices-m8, transform50, transform62, product, jump")
	chart := flag.String("chart", "", "write the costs of the transforms to this SVG file")
	flag.Parse()
	if err := s.run(*only, *chart); err != nil {
		log.Fatal(err)
	}
}

func (s *session) run(only, chart string) error {
	filter, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	if s.rounds < 1 {
		return fmt.Errorf("-rounds is %d, and must be at least 1", s.rounds)
	}
	if s.dir, err = os.MkdirTemp("", "kummer-peers"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(s.dir) }()
	s.built = map[string]string{}

	fmt.Println("kummer's back end:", kernel.Active())
	for _, c := range []struct {
		name, title string
		run         func() error
	}{
		{"indices-range", "Irregular indices of the primes in [10^6, 1003000], ns × p", s.indices(1e6, 1003000)},
		{"indices-m1", "Irregular indices of 30000827, with m = 1, ns × p", s.indices(30000827, 30000827)},
		{"indices-m8", "Irregular indices of 30002033, with m = 8, ns × p", s.indices(30002033, 30002033)},
		{"transform50", "Forward transform, 50-bit prime, ns a butterfly", s.transforms50},
		{"transform62", "Forward transform, 62-bit prime, ns a butterfly", s.transforms62},
		{"product", "Product of two polynomials of n terms, ns × n", s.products},
		{"jump", "Products of length 2^k and 2^k+1 modulo 1000000007, ns × 2^k", s.jumps},
	} {
		if filter.MatchString(c.name) {
			fmt.Printf("\n%s\n", c.title)
			if err := c.run(); err != nil {
				return fmt.Errorf("%s: %w", c.name, err)
			}
		}
	}
	if chart != "" {
		return drawChart(chart, s.curves)
	}
	return nil
}
