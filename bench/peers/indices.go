package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/modarith"
)

// This file is the comparisons on primes. Each side is a process that lives through
// all of them and keeps its memory, in huge pages, so that none pays for a first touch.

// keepMemory makes glibc's malloc do that.
const keepMemory = "GLIBC_TUNABLES=glibc.malloc.hugetlb=1:glibc.malloc.mmap_max=0:glibc.malloc.trim_threshold=100000000000"

// baselineLimit is the largest p for which the baseline has memory enough beside the other sides.
const baselineLimit = 40_000_000

// A side is a program, and the request that warms it up.
type side struct {
	name, program string
	env, args     []string
	warmUp        string
}

// primesFrom returns the primes from the given number on, for as long as more says so.
func primesFrom(from uint64, more func(p uint64, count int) bool) (primes []uint64) {
	for p := from; more(p, len(primes)); p++ {
		if modarith.IsPrime(p) {
			primes = append(primes, p)
		}
	}
	return primes
}

func consecutive(from uint64, n int) []uint64 {
	return primesFrom(from, func(_ uint64, count int) bool { return count < n })
}

func between(from, to uint64) []uint64 {
	return primesFrom(from, func(p uint64, _ int) bool { return p <= to })
}

// ourSides returns the work tree, and the earlier commit if there is one.
func (c *contest) ourSides(warmUp string) ([]side, error) {
	commits := []string{""}
	if c.against != "" {
		commits = append(commits, c.against)
	}
	var sides []side
	for _, commit := range commits {
		program, err := c.sideAt(commit)
		if err != nil {
			return nil, err
		}
		sides = append(sides, side{name: strings.TrimSuffix("kummer@"+commit, "@"), program: program, warmUp: warmUp})
	}
	return sides, nil
}

func warmUpFor(primes []uint64) string { return "warm " + strings.Trim(fmt.Sprint(primes), "[]") }

// indices returns the comparison on some primes.
func (c *contest) indices(primes ...uint64) func() error {
	return func() error {
		sides, err := c.ourSides(warmUpFor(primes))
		if err != nil {
			return err
		}
		last := primes[len(primes)-1]
		if last < baselineLimit {
			sides = append(sides, c.baselines(sides[0], last)...)
		}
		return c.relay("indices", "", primes, sides)
	}
}

// baselines returns the baseline on each library that is installed, and then ours with AVX2 only.
func (c *contest) baselines(ours side, largest uint64) (sides []side) {
	for _, library := range []string{"FLINT", "NTL"} {
		// The driver insists on FLINT's fft_small.
		if c.compile("driver", library) != "" && c.compile("baseline", library) != "" {
			sides = append(sides, side{name: library, program: c.compile("baseline", library), env: []string{keepMemory}, warmUp: fmt.Sprint(largest)})
		}
	}
	if sides != nil && kernel.Active() > kernel.AVX2 {
		ours.name, ours.env = "kummer-AVX2", []string{"GODEBUG=cpu.avx512f=off"}
		sides = append(sides, ours)
	}
	return sides
}

// threads compares two threads with one, on each prime.
func (c *contest) threads(primes ...uint64) func() error {
	return func() error {
		program, err := c.sideAt("")
		for _, p := range primes {
			one := side{name: "one-thread", program: program, warmUp: fmt.Sprint(p)}
			two := one
			two.name, two.args = "two-threads", []string{"-threads", "2"}
			if err == nil {
				err = c.relay(fmt.Sprint(p), "", []uint64{p}, []side{two, one})
			}
		}
		return err
	}
}

// checks compares Verify and Recheck on one irregular pair.
func (c *contest) checks(p, r uint64) func() error {
	return func() error {
		sides, err := c.ourSides(fmt.Sprint("verify ", p, r))
		for _, verb := range []string{"verify", "recheck"} {
			if err == nil {
				err = c.relay(verb, verb+" %d "+fmt.Sprint(r), []uint64{p}, sides)
			}
		}
		return err
	}
}

// relay gives a turn of the primes to each side in turn, each in a request of the given format or else alone.
// All must answer the same. It goes round at least once, and adds up the median times of the turns.
func (c *contest) relay(label, format string, primes []uint64, sides []side) (err error) {
	talks := make([]*conversation, len(sides))
	for i, s := range sides {
		if talks[i], err = converse(s.program, s.env, s.args...); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		defer func() { err = errors.Join(err, talks[i].end()) }()
		if _, err := talks[i].ask(s.warmUp); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	var turns [][]string
	for some := range slices.Chunk(primes, int(turnUnits/primes[0])+1) {
		var requests []string
		for _, p := range some {
			requests = append(requests, fmt.Sprintf(cmp.Or(format, "%d"), p))
		}
		turns = append(turns, requests)
	}
	nanos := make([][]float64, len(sides)*len(turns))
	for round, start := 0, time.Now(); round == 0 || time.Since(start) < primeRaces*c.least; round++ {
		for k, requests := range turns {
			if err := askAll(requests, sides, talks, nanos[k*len(sides):]); err != nil {
				return err
			}
		}
	}
	results, total := make([]result, len(sides)), 0.0
	for _, p := range primes {
		total += float64(p)
	}
	for i, times := range nanos {
		slices.Sort(times)
		results[i%len(sides)].name = sides[i%len(sides)].name
		results[i%len(sides)].cost += times[len(times)/2] / total
	}
	report(label, results)
	return nil
}

const (
	// primeRaces is the least time of a comparison on primes, in that of any other.
	primeRaces = 15
	// turnUnits is the least sum of the primes in a turn. In a shorter one, a side would find the caches cold.
	turnUnits = 20_000_000
)

// askAll adds the time that each side takes for some requests to its list.
func askAll(requests []string, sides []side, talks []*conversation, nanos [][]float64) error {
	answers := make([]string, len(requests))
	for i, talk := range talks {
		start := time.Now()
		for k, request := range requests {
			answer, err := talk.ask(request)
			if err != nil {
				return fmt.Errorf("%s: %w", sides[i].name, err)
			}
			if i > 0 && answer != answers[k] {
				return fmt.Errorf("%s answered %q, and %s answered %q", sides[0].name, answers[k], sides[i].name, answer)
			}
			answers[k] = answer
		}
		nanos[i] = append(nanos[i], float64(time.Since(start)))
	}
	return nil
}
