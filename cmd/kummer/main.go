// Kummer finds the irregular indices of primes, checks the Kummer–Vandiver
// conjecture and the Iwasawa invariants, and sweeps whole ranges of primes.
//
// Run "kummer help" for the commands, or see docs/command.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"runtime/debug"
	"slices"

	"github.com/spf13/cobra"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/console"
	"github.com/kummer/kummer/cmd/kummer/internal/display"
	"github.com/kummer/kummer/cmd/kummer/internal/input"
	"github.com/kummer/kummer/cyclotomic"
)

// The exit codes.
const (
	exitOK = iota
	exitFailed
	exitBadInput
	exitInconclusive
)

var errInconclusive = errors.New("inconclusive")

// inconclusive returns the error for a run that left a number of pairs undecided, or nil if pairs is 0.
func inconclusive(pairs uint64) error {
	if pairs == 0 {
		return nil
	}
	return fmt.Errorf("%s %w; that is no counterexample, but it needs a closer look", display.Count(pairs, "pair is", "pairs are"), errInconclusive)
}

func main() {
	ctx := untilSignal()
	os.Exit(runOrAbandon(ctx, abandonAfter, func() int { return run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr) }))
}

// run is the whole program, and returns its exit code.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	c := console.New(ctx, stdin, stdout, stderr)
	root := &cobra.Command{
		Use:   "kummer",
		Short: "Irregular primes, the Kummer–Vandiver conjecture and Iwasawa invariants",
		Long: `Kummer finds the irregular indices of odd primes below 2^32, and checks the
Kummer–Vandiver conjecture and the Iwasawa invariants.

Numbers may be written like 1767218027, 1,767,218,027, 1_767_218_027, 1e6 or 2^31-1.
Exit codes: 0 success, 1 a failed check or run, 2 bad input, 3 an inconclusive pair.`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetArgs(append([]string{}, args...)) // cobra takes nil for os.Args
	root.SetOut(c.Stdout())
	root.SetErr(c.Stderr())
	root.SetFlagErrorFunc(explainFlagError)

	// Whatever goes wrong before a command starts is a mistake in calling it.
	started := false
	for _, cmd := range []*cobra.Command{
		indicesCommand(c), bernoulliCommand(c), verifyCommand(c), planCommand(c), censusCommand(c), numberCommand(c), classNumberCommand(c),
		sweepCommand(c), recomputeCommand(c), auditCommand(c), exportCommand(c), statsCommand(c), slurmCommand(c),
	} {
		body := cmd.RunE
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			started = true
			return body(cmd, args)
		}
		root.AddCommand(cmd)
	}
	root.InitDefaultHelpCmd()
	if help, _, err := root.Find([]string{"help"}); err == nil {
		help.Args = func(_ *cobra.Command, topic []string) error {
			root.InitDefaultCompletionCmd()
			_, _, err := root.Find(topic)
			return err
		}
	}
	cmd, err := root.ExecuteContextC(ctx)
	if err != nil && !started {
		err = input.Errorf("%w\n%s", err, "See '"+cmd.CommandPath()+" --help'.")
	}
	return exitCode(c.Close(err))
}

func exitCode(err error) int {
	is := func(target error) bool { return errors.Is(err, target) }
	badInput := []error{input.ErrInvalid, bernoulli.ErrRange, bernoulli.ErrNotPrime, bernoulli.ErrMethod, bernoulli.ErrNotIntegral, bernoulli.ErrDiscriminant, cyclotomic.ErrNotIrregular}
	switch {
	case err == nil:
		return exitOK
	case is(errInconclusive):
		return exitInconclusive
	case !is(cyclotomic.ErrMismatch) && slices.ContainsFunc(badInput, is):
		return exitBadInput
	}
	return exitFailed
}

var digitFlag = regexp.MustCompile(`^unknown shorthand flag: '[0-9]' in (-.*)$`)

// explainFlagError names a negative number for what it is.
func explainFlagError(_ *cobra.Command, err error) error {
	if match := digitFlag.FindStringSubmatch(err.Error()); match != nil {
		return fmt.Errorf("%.40q is negative", match[1])
	}
	return err
}

// version is the module's version, which for a build from a clone names the commit.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
