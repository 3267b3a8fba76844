// Command side is one side of a comparison on primes. It uses only what the first
// release has, so that it builds against any commit.
//
// It answers each line of standard input with one line:
//
//	P              the prime and its irregular indices
//	warm P…        "ready", after computing the prime that takes the most memory
//	verify P R     the report of the pair
//	recheck P R    "agreed"; the pair must have been verified
package main

import (
	"bufio"
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"strconv"
	"strings"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cyclotomic"
)

type side struct {
	opts    bernoulli.Options
	reports map[[2]uint64]cyclotomic.Report
}

func main() {
	s := side{bernoulli.Options{Workspace: new(bernoulli.Workspace)}, map[[2]uint64]cyclotomic.Report{}}
	flag.IntVar(&s.opts.Threads, "threads", 1, "threads for each prime")
	flag.Parse()
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		answer, err := s.answer(lines.Text())
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(answer)
	}
}

func (s *side) answer(request string) (any, error) {
	verb, numbers := "", []uint64(nil)
	for field := range strings.FieldsSeq(request) {
		if n, err := strconv.ParseUint(field, 10, 32); err == nil {
			numbers = append(numbers, n)
		} else {
			verb = field
		}
	}
	switch {
	case verb == "" && len(numbers) == 1:
		return s.indices(numbers[0])
	case verb == "warm":
		return "ready", s.warm(numbers)
	case verb == "verify" && len(numbers) == 2:
		report, err := cyclotomic.Verify(numbers[0], numbers[1])
		s.reports[[2]uint64(numbers)] = report
		return report, err
	case verb == "recheck" && len(numbers) == 2:
		return "agreed", cyclotomic.Recheck(context.Background(), s.reports[[2]uint64(numbers)], cyclotomic.Options{})
	}
	return nil, fmt.Errorf("cannot understand %q", request)
}

func (s *side) indices(p uint64) (string, error) {
	result, err := bernoulli.Compute(context.Background(), p, s.opts)
	line := fmt.Sprint(p)
	for _, r := range result.Indices {
		line += fmt.Sprint(" ", r)
	}
	return line, err
}

func (s *side) warm(primes []uint64) error {
	var largest bernoulli.Plan
	for _, p := range primes {
		plan, err := bernoulli.NewPlan(p, s.opts)
		if err != nil {
			return err
		}
		if plan.MemoryBytes > largest.MemoryBytes {
			largest = plan
		}
	}
	_, err := s.indices(uint64(largest.P))
	return err
}
