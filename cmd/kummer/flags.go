package main

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/compute"
	"github.com/kummer/kummer/cmd/kummer/internal/console"
	"github.com/kummer/kummer/cmd/kummer/internal/display"
	"github.com/kummer/kummer/cmd/kummer/internal/input"
	"github.com/kummer/kummer/cmd/kummer/internal/lists"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/internal/parallel"
)

// A parsed is a flag whose text goes through a parser.
type parsed[T any] struct {
	value *T
	parse func(string) (T, error)
}

func (f parsed[T]) Set(text string) (err error) {
	*f.value, err = f.parse(text)
	return err
}

// String is empty, as each usage text states its default in words.
func (parsed[T]) String() string { return "" }
func (parsed[T]) Type() string   { return "value" }

func addFlag[T any](cmd *cobra.Command, value *T, name string, parse func(string) (T, error), usage string) {
	cmd.Flags().Var(parsed[T]{value, parse}, name, usage)
}

// between returns a parser of the numbers from low to high.
func between[T int | uint64](low, high T) func(string) (T, error) {
	return func(text string) (T, error) {
		n, err := input.Number(text)
		if err == nil && (n < uint64(low) || n > uint64(high)) {
			return 0, input.Errorf("%d is out of range: use %d to %d", n, low, high)
		}
		return T(n), err
	}
}

var (
	parseThreads = between(1, parallel.MaxThreads)
	parseBound   = between[uint64](0, sieve.Limit)
)

func parseMethod(text string) (bernoulli.Method, error) {
	var m bernoulli.Method
	if err := m.UnmarshalText([]byte(strings.ToLower(text))); err != nil || m == bernoulli.Smooth {
		return m, errors.New("use auto, rader or umbrella")
	}
	return m, nil
}

func parseName(text string) (string, error) {
	if text == "" {
		return "", errors.New("it is empty")
	}
	return text, nil
}

func addThreads(cmd *cobra.Command, threads *int) {
	*threads = min(runtime.GOMAXPROCS(0), parallel.MaxThreads)
	addFlag(cmd, threads, "threads", parseThreads, "use `N` threads (default: all usable CPUs)")
}

func addMethod(cmd *cobra.Command, opts *bernoulli.Options) {
	addFlag(cmd, &opts.Method, "method", parseMethod, "use the method `M`: auto, rader or umbrella (default: auto)")
	cmd.Flags().BoolVar(&opts.Exact, "exact", false, "rely on worst-case bounds only, never on the random lift")
}

// addOptions adds the flags that shape a computation.
func addOptions(cmd *cobra.Command, opts *bernoulli.Options) {
	addThreads(cmd, &opts.Threads)
	addMethod(cmd, opts)
	addMemory(cmd, opts)
}

func addMemory(cmd *cobra.Command, opts *bernoulli.Options) {
	addFlag(cmd, &opts.MemoryLimit, "memory", input.Size, "use at most `SIZE` of memory, such as 16GiB (default: what is available)")
}

// addBand adds the flags that restrict what a command does to primes of some nominal memory.
func addBand(cmd *cobra.Command, band *compute.Band, verb string) {
	addFlag(cmd, &band.Over, "needs-over", input.Size, verb+" only primes whose nominal memory is above `SIZE`")
	addFlag(cmd, &band.UpTo, "needs-up-to", input.Size, verb+" only primes whose nominal memory is at most `SIZE`")
}

func checkBand(band compute.Band) error {
	if band.UpTo > 0 && band.UpTo <= band.Over {
		return input.Errorf("--needs-up-to must be above --needs-over")
	}
	return nil
}

func addJSON(cmd *cobra.Command, asJSON *bool) {
	cmd.Flags().BoolVar(asJSON, "json", false, "print JSON, an object to a line")
}

func addFile(cmd *cobra.Command, file *string, what string) {
	addFlag(cmd, file, "file", parseName, "read "+what+" from the file `F`, or from standard input if F is -")
}

// addRequired adds a flag for a name that must be given.
func addRequired(cmd *cobra.Command, value *string, name, usage string) {
	addFlag(cmd, value, name, parseName, usage+" (required)")
	_ = cmd.MarkFlagRequired(name) // fails only for a flag that does not exist
}

// wantArgs accepts exactly the named arguments.
func wantArgs(names ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) != len(names) {
			return fmt.Errorf("expected %s, but got %s", strings.Join(names, " and "), display.Count(len(args), "argument", "arguments"))
		}
		return nil
	}
}

// argsOrFile accepts either --file or up to most arguments.
func argsOrFile(file *string, most int, what string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if (*file == "") == (len(args) == 0) || len(args) > most {
			return fmt.Errorf("give either %s or --file", what)
		}
		return nil
	}
}

// readPrimes returns the primes of the arguments, or else of the file.
func readPrimes(cmd *cobra.Command, c *console.Console, args []string, file string) ([]uint32, error) {
	if file != "" {
		return readList(cmd.Context(), c, file, lists.List.Primes)
	}
	var primes []uint32
	for _, arg := range withoutCommas(args) {
		p, err := input.Prime(arg)
		if err != nil {
			return nil, err
		}
		primes = append(primes, p)
	}
	return primes, nil
}

// withoutCommas drops the commas of a pasted list such as "37, 59, 67".
func withoutCommas(args []string) []string {
	args = slices.Clone(args)
	for i := range args[:len(args)-1] {
		args[i] = strings.TrimSuffix(args[i], ",")
	}
	return args
}

// parseRange reads the arguments FROM and TO.
func parseRange(args []string) (r sieve.Range, err error) {
	if r.From, err = parseBound(args[0]); err != nil {
		return r, fmt.Errorf("FROM: %w", err)
	}
	if r.To, err = parseBound(args[1]); err != nil {
		return r, fmt.Errorf("TO: %w", err)
	}
	return r, checkRange(r)
}

func checkRange(r sieve.Range) error {
	if r.Empty() {
		return input.Errorf("the range from %d to %d is empty: it means FROM ≤ p < TO", r.From, r.To)
	}
	return nil
}

// A selection is the flags that choose part of a directory of results.
type selection struct {
	cmd      *cobra.Command
	from, to uint64
}

func addSelection(cmd *cobra.Command, s *selection) {
	s.cmd = cmd
	addFlag(cmd, &s.from, "from", parseBound, "take only p ≥ `FROM` (default: the start of what was swept)")
	addFlag(cmd, &s.to, "to", parseBound, "take only p < `TO` (default: the end of what was swept)")
}

// within returns the range with the ends that were given put in place of its own.
func (s *selection) within(r sieve.Range) (sieve.Range, error) {
	if s.cmd.Flags().Changed("from") {
		r.From = s.from
	}
	if s.cmd.Flags().Changed("to") {
		r.To = s.to
	}
	return r, checkRange(r)
}

// open returns a directory of results and the range chosen in it.
func (s *selection) open(path string) (results.Dir, sieve.Range, error) {
	dir, err := results.Open(path)
	if err != nil {
		return dir, sieve.Range{}, err
	}
	r, err := dir.Extent()
	if err == nil {
		r, err = s.within(r)
	}
	return dir, r, err
}
