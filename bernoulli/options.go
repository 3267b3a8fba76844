package bernoulli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/planner"
)

// The errors of this package wrap one of these, or the error of the context,
// for [errors.Is].
var (
	// ErrRange is a p below 3 or above 2³²−1, a negative r, a bad option, or an n that [Table] or [Number] does not take.
	ErrRange = fault.ErrRange
	// ErrNotPrime is a composite p or q. The message names a factor.
	ErrNotPrime = fault.ErrNotPrime
	// ErrMethod is a method that was asked for and cannot handle p.
	ErrMethod = planner.ErrMethod
	// ErrMemory is a p for which no plan fits the memory limit, or a plan whose
	// memory the system refuses. The message says how much is needed.
	ErrMemory = fault.ErrMemory
	// ErrChecksum is a run whose residues fail the checksum, or whose indices
	// disagree with a separate count of zeros. Either points to faulty hardware.
	// No result comes with it.
	ErrChecksum = errors.New("checksum failed")
)

// Method is an algorithm for the horizontal DFTs.
type Method int

// The methods.
const (
	// Auto leaves the choice to the planner.
	Auto Method = iota
	// Rader is Rader's algorithm with a small multiplier c: sections 4 to 6 of
	// the paper. It handles about 99.9% of all primes.
	Rader
	// Umbrella is Bluestein's algorithm: section 3. It handles every prime.
	Umbrella
	// Smooth is what runs, whatever was asked for, when n = 1 leaves no
	// horizontal DFT.
	Smooth
)

var methodNames = []string{"auto", "rader", "umbrella", "smooth"}

// String returns "auto", "rader", "umbrella" or "smooth".
func (m Method) String() string { return enumName("Method", methodNames, int(m)) }

// MarshalText returns the text of String. For an unknown value the error wraps [ErrRange].
func (m Method) MarshalText() ([]byte, error) { return marshalEnum(m, methodNames) }

// UnmarshalText is the inverse of MarshalText. The error wraps [ErrRange].
func (m *Method) UnmarshalText(text []byte) error { return parseEnum(m, "method", methodNames, text) }

// Bound is the reason why the integer convolutions of a run cannot overflow.
type Bound int

// The bounds.
const (
	// WorstCase holds for all inputs: no chance is involved.
	WorstCase Bound = iota
	// RandomLift holds, for every p, except with probability below 2⁻¹⁰⁰ over
	// random bits drawn for the run. The checksum guards it as well.
	RandomLift
)

var boundNames = []string{"worst-case", "random-lift"}

// String returns "worst-case" or "random-lift".
func (b Bound) String() string { return enumName("Bound", boundNames, int(b)) }

// MarshalText returns the text of String. For an unknown value the error wraps [ErrRange].
func (b Bound) MarshalText() ([]byte, error) { return marshalEnum(b, boundNames) }

// UnmarshalText is the inverse of MarshalText. The error wraps [ErrRange].
func (b *Bound) UnmarshalText(text []byte) error { return parseEnum(b, "bound", boundNames, text) }

func enumName(kind string, names []string, i int) string {
	if i < 0 || i >= len(names) {
		return fmt.Sprintf("%s(%d)", kind, i)
	}
	return names[i]
}

func marshalEnum[T ~int](v T, names []string) ([]byte, error) {
	if v < 0 || int(v) >= len(names) {
		return nil, fmt.Errorf("%v is %w", v, ErrRange)
	}
	return []byte(names[v]), nil
}

func parseEnum[T ~int](dst *T, kind string, names []string, text []byte) error {
	i := slices.Index(names, string(text))
	if i < 0 {
		return fmt.Errorf("%s %q is %w: it is not one of %q", kind, text, ErrRange, names)
	}
	*dst = T(i)
	return nil
}

// Options tune a computation; none of them changes a residue. The zero value
// is one thread, all available memory and the planner's choice of method.
type Options struct {
	// Threads is the most goroutines to use, up to 4096. 0 means 1.
	Threads int
	// MemoryLimit caps [Plan.MemoryBytes], which includes an allowance for the
	// process, so no p fits in 16 MiB. A tight limit selects a leaner,
	// slower plan. 0 means the memory that is available when the call starts,
	// within the limits of the container and, on Linux, of ulimit -v and -d.
	MemoryLimit uint64
	// Method forces one. If it cannot handle p, that is an error.
	Method Method
	// Exact forbids [RandomLift], so that no chance at all is involved.
	Exact bool
	// Progress, if not nil, receives the fraction of the work done, ending with
	// 1 on success. Calls may come from any goroutine but never overlap.
	Progress func(done float64)
	// Workspace, if not nil, keeps the buffers of one call for the next.
	// Otherwise they go back to the system before the call returns.
	Workspace *Workspace
}
