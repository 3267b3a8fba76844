package cyclotomic

import (
	"fmt"
	"slices"
)

// A Report holds the values behind the checks of one irregular pair, and their
// outcome.
type Report struct {
	// P and R are the pair: p divides the numerator of B_r.
	P uint32 `json:"p"`
	R uint32 `json:"r"`

	// Q is the least prime q ≡ 1 (mod p) for which V is not 1, or the tenth
	// such prime if V is 1 for all ten.
	Q uint64 `json:"q"`
	// V is (∏ (w^c − w^−c)^(c^(p−1−r)))^k mod q over 0 < c < p/2. Here
	// k = (q−1)/p and w = a^(k/2), for the least a ≥ 2 with a^k ≢ 1 (mod q).
	V uint64 `json:"v"`

	// S and T are (Σ a^(j−1))/p mod p over 0 < a < p/2, for j = r and j = r+p−1.
	S uint32 `json:"s"`
	T uint32 `json:"t"`
	// Beta0 and Beta1 are B_j/(j·p) mod p, for j = r and j = r+p−1.
	Beta0 uint32 `json:"beta0"`
	Beta1 uint32 `json:"beta1"`

	// Criterion says which two values decided Iwasawa.
	Criterion Criterion `json:"criterion"`
	// Vandiver is Verified if V is not 1.
	Vandiver Verdict `json:"vandiver"`
	// Iwasawa is Verified if the incongruences of Criterion hold. λ = ν = i_p
	// follows once both verdicts are Verified for every irregular index of p.
	Iwasawa Verdict `json:"iwasawa"`
}

// A Verdict is the outcome of a sufficient test.
type Verdict int

// The verdicts.
const (
	// Inconclusive is a test that did not pass. It disproves nothing.
	Inconclusive Verdict = iota
	// Verified is a test that passed.
	Verified
)

var verdicts = enum[Verdict]{"Verdict", []string{"inconclusive", "verified"}}

// String returns "inconclusive" or "verified".
func (v Verdict) String() string { return verdicts.name(v) }

// MarshalText returns the text of String.
func (v Verdict) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

// UnmarshalText is the inverse of MarshalText. The error wraps [ErrRange].
func (v *Verdict) UnmarshalText(text []byte) error { return verdicts.parse(v, text) }

func verdictOf(passed bool) Verdict {
	if passed {
		return Verified
	}
	return Inconclusive
}

// A Criterion names the values x and y in the test of the Iwasawa invariants:
// x ≢ 0, x ≢ y and (2−r)·x ≢ (1−r)·y (mod p).
type Criterion int

// The criteria.
const (
	// PowerSums tests s and t. It applies when 2^r ≢ 1 (mod p).
	PowerSums Criterion = iota
	// Beta tests β₀ and β₁. It applies when 2^r ≡ 1, which makes s and t zero.
	Beta
)

var criteria = enum[Criterion]{"Criterion", []string{"sums", "beta"}}

// String returns "sums" or "beta".
func (c Criterion) String() string { return criteria.name(c) }

// MarshalText returns the text of String.
func (c Criterion) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText is the inverse of MarshalText. The error wraps [ErrRange].
func (c *Criterion) UnmarshalText(text []byte) error { return criteria.parse(c, text) }

// An enum is the names of the values 0, 1, … of a type.
type enum[T ~int] struct {
	kind  string
	names []string
}

func (e enum[T]) name(value T) string {
	if value >= 0 && int(value) < len(e.names) {
		return e.names[value]
	}
	return fmt.Sprintf("%s(%d)", e.kind, int(value))
}

func (e enum[T]) parse(dst *T, text []byte) error {
	if i := slices.Index(e.names, string(text)); i >= 0 {
		*dst = T(i)
		return nil
	}
	return fmt.Errorf("%q is %w: a %s is one of %q", text, ErrRange, e.kind, e.names)
}
