package main

import (
	"fmt"
	"os"
	"os/exec"
	"strings"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/modarith"
)

// A job is a list of primes. Every program must print the same for it.
type job struct {
	input  string
	output string
}

func (j *job) process(name, program string, env []string, args ...string) func() (*runner, error) {
	return func() (*runner, error) {
		if program == "" {
			return nil, nil
		}
		r := inProcess(name, func() error {
			cmd := exec.Command(program, args...)
			cmd.Stdin, cmd.Env = strings.NewReader(j.input), append(os.Environ(), env...)
			out, err := cmd.Output()
			if j.output == "" {
				j.output = string(out)
			}
			if err == nil && string(out) != j.output {
				err = fmt.Errorf("printed\n%sand another program printed\n%s", out, j.output)
			}
			return err
		})
		r.twice = true
		return r, nil
	}
}

// indices returns the comparison on the primes in [from, to].
func (c *contest) indices(from, to uint64) func() error {
	return func() error {
		kummer, err := c.kummer()
		if err != nil {
			return err
		}
		flint := ""
		if c.compile("driver", "FLINT") != "" { // the driver insists on fft_small
			flint = c.compile("baseline", "FLINT")
		}
		j, total := new(job), 0.0
		for p := from; p <= to; p++ {
			if modarith.IsPrime(p) {
				j.input, total = j.input+fmt.Sprintln(p), total+float64(p)
			}
		}
		ours := func(name, threads string, env ...string) func() (*runner, error) {
			return j.process(name, kummer, env, "indices", "--threads", threads, "--file", "-")
		}
		makers := []maker{ours("kummer", "1"), j.process("FLINT", flint, nil), j.process("NTL", c.compile("baseline", "NTL"), nil)}
		if kernel.Active() > kernel.AVX2 {
			makers = append(makers, ours("kummer-AVX2", "1", "GODEBUG=cpu.avx512f=off"))
		}
		if from == to {
			makers = append(makers, ours("two-threads", "2"))
		}
		_, err = c.compare("whole processes", total, makers...)
		return err
	}
}
