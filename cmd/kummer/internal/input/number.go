// Package input reads single numbers, sizes and times as people type them, and
// marks the errors that are the fault of the input.
package input

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/kummer/kummer/internal/word"
)

// ErrInvalid matches, under [errors.Is], every complaint about input.
var ErrInvalid = errors.New("invalid input")

type invalidError struct{ error }

func (e invalidError) Unwrap() []error { return []error{e.error, ErrInvalid} }

// Errorf is [fmt.Errorf] for an error that matches [ErrInvalid].
func Errorf(format string, args ...any) error { return invalidError{fmt.Errorf(format, args...)} }

const (
	maxNumberLength = 100
	maxBits         = 256 // of any step on the way to a value
)

var (
	errSyntax   = errors.New("is not a number; write it like 1000003, 1,000,003, 1e6 or 2^31-1")
	errLarge    = errors.New("is too large")
	errNegative = errors.New("is negative")
	errFraction = errors.New("is not a whole number")
	errGroups   = errors.New("is not one number: separators must divide its digits into threes")

	spellings = strings.NewReplacer("**", "^", "−", "-", "×", "*", "·", "*", "’", "'",
		"\u00a0", " ", "\u2009", " ", "\u202f", " ")
	aroundOperator = regexp.MustCompile(` *([-+*^]) *`)
	// A term's literal is a run of digits and separators with an optional exponent.
	literal = regexp.MustCompile(`^([0-9][0-9,_.' ]*)(?:[eE]([-+]?[0-9]+))?`)
	grouped = regexp.MustCompile(`^[1-9][0-9]{0,2}((,[0-9]{3})+|(_[0-9]{3})+|('[0-9]{3})+|( [0-9]{3})+|(\.[0-9]{3}){2,})$`)
	dotted  = regexp.MustCompile(`^[1-9][0-9]{0,2}\.[0-9]{3}$`)
)

// Number reads a non-negative integer: digits, perhaps grouped in threes,
// scientific notation, or sums, products and powers of those, such as 2^31-1.
func Number(text string) (uint64, error) {
	n, err := evaluate(text)
	if err != nil {
		return 0, Errorf("%s %w", Quote(text), err)
	}
	return n, nil
}

// Prime reads an odd prime below 2³².
func Prime(text string) (uint32, error) {
	n, err := Number(text)
	if err != nil {
		return 0, err
	}
	return CheckPrime(n)
}

// CheckPrime returns n if it is an odd prime below 2³².
func CheckPrime(n uint64) (uint32, error) {
	p, err := word.CheckOddPrime(n)
	if err != nil {
		return 0, invalidError{err}
	}
	return p, nil
}

// IsGrouped reports whether a text is a number with its digits in threes, like 1,009 or 13 109.
func IsGrouped(text string) bool { return grouped.MatchString(text) }

// Quote shows the start of a text in a message.
func Quote(text string) string {
	if len(text) > 40 {
		return strconv.Quote(strings.ToValidUTF8(text[:40], "")) + "…"
	}
	return strconv.Quote(text)
}

func evaluate(text string) (uint64, error) {
	if len(text) > maxNumberLength {
		return 0, errors.New("is too long to be a number")
	}
	if n, err := strconv.ParseUint(text, 10, 64); err == nil {
		return n, nil
	}
	e := expression(aroundOperator.ReplaceAllString(strings.TrimSpace(spellings.Replace(width.Fold.String(text))), "$1"))
	n, err := e.sum()
	switch {
	case err != nil:
		return 0, err
	case e != "":
		return 0, errSyntax
	case n.Sign() < 0:
		return 0, errNegative
	case !n.IsUint64():
		return 0, errLarge
	}
	return n.Uint64(), nil
}

// An expression is the text that remains to be read.
type expression string

func (e *expression) take(operator string) bool {
	rest, found := strings.CutPrefix(string(*e), operator)
	*e = expression(rest)
	return found
}

func (e *expression) sum() (*big.Int, error) {
	total := new(big.Int)
	for first := true; ; first = false {
		minus := e.take("-")
		if !minus && !e.take("+") && !first {
			return total, nil
		}
		term, err := e.product()
		if err != nil {
			return nil, err
		}
		if minus {
			term.Neg(term)
		}
		total.Add(total, term)
	}
}

func (e *expression) product() (*big.Int, error) {
	total := big.NewInt(1)
	for more := true; more; more = e.take("*") {
		factor, err := e.power()
		if err != nil {
			return nil, err
		}
		total.Mul(total, factor)
	}
	return total, nil
}

func (e *expression) power() (*big.Int, error) {
	base, err := e.literal()
	if err != nil || !e.take("^") {
		return base, err
	}
	exponent, err := e.power()
	if err != nil {
		return nil, err
	}
	if exponent.Cmp(big.NewInt(maxBits)) > 0 || base.Exp(base, exponent, nil).BitLen() > maxBits {
		return nil, errLarge
	}
	return base, nil
}

func (e *expression) literal() (*big.Int, error) {
	match := literal.FindStringSubmatch(string(*e))
	if match == nil {
		return nil, errSyntax
	}
	*e = (*e)[len(match[0]):]
	digits, exponent, fraction := match[1], match[2], ""
	if exponent == "" && dotted.MatchString(digits) {
		return nil, errors.New("is ambiguous: the point may be decimal or mark thousands; leave it out")
	}
	if strings.Count(digits, ".") == 1 {
		digits, fraction, _ = strings.Cut(digits, ".")
	}
	if IsGrouped(digits) {
		digits = strings.NewReplacer(",", "", "_", "", "'", "", " ", "", ".", "").Replace(digits)
	}
	n, ok := new(big.Int).SetString(digits+fraction, 10)
	if !ok {
		return nil, errGroups
	}
	shift := -int64(len(fraction))
	if exponent != "" {
		k, err := strconv.ParseInt(exponent, 10, 8)
		if err != nil && exponent[0] == '-' {
			return nil, errFraction
		} else if err != nil {
			return nil, errLarge
		}
		shift += k
	}
	scale := new(big.Int).Exp(big.NewInt(10), big.NewInt(max(shift, -shift)), nil)
	if shift >= 0 {
		return n.Mul(n, scale), nil
	}
	if _, rest := n.QuoRem(n, scale, new(big.Int)); rest.Sign() != 0 {
		return nil, errFraction
	}
	return n, nil
}
