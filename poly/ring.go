package poly

import (
	"cmp"
	"context"
	"fmt"

	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/poly"
	"github.com/kummer/kummer/internal/series"
	"github.com/kummer/kummer/internal/word"
)

// A Ring is the polynomials and power series modulo a prime. It must come from
// [NewRing]. It is immutable and safe for concurrent use.
type Ring struct {
	mod    word.Modulus
	engine poly.Engine
	call   series.Call
}

// NewRing returns the ring modulo any prime q. The error wraps [ErrNotPrime].
func NewRing(q uint64) (*Ring, error) {
	if err := word.CheckPrime(q); err != nil {
		return nil, err
	}
	return &Ring{mod: word.NewModulus(q), engine: poly.New(q)}, nil
}

// Options are the choices in a call. The zero value is one thread.
type Options struct {
	// Threads is the most goroutines inside one call, up to 4096. 0 means 1.
	Threads int
}

// With returns the same ring with a context and options. Its calls return ctx.Err() once ctx is done, with their outputs
// unchanged. So do those of its divisors, which keep both for life. A bad option is an error of every call, and wraps [ErrRange].
func (r *Ring) With(ctx context.Context, opts Options) *Ring {
	if ctx == nil {
		ctx = context.Background()
	}
	return &Ring{r.mod, r.engine, series.Call{Context: ctx, Threads: opts.Threads}}
}

// check returns the error, if any, that keeps a call on n terms from starting.
func (r *Ring) check(n int) error {
	if err := checkLength(n, "terms"); err != nil || r.call.Context == nil {
		return err
	}
	_, err := parallel.Threads(r.call.Threads)
	return cmp.Or(err, r.call.Context.Err())
}

// checkBoth is check for two polynomials, which it returns without their leading zeros.
func (r *Ring) checkBoth(a, b []uint64) (_, _ []uint64, err error) {
	a, b = r.trimZeros(a), r.trimZeros(b)
	return a, b, r.check(max(len(a), len(b)))
}

// Add returns a + b, with no leading zeros.
func (r *Ring) Add(dst, a, b []uint64) ([]uint64, error) { return r.sum(dst, a, b, false) }

// Sub returns a − b, with no leading zeros.
func (r *Ring) Sub(dst, a, b []uint64) ([]uint64, error) { return r.sum(dst, a, b, true) }

func (r *Ring) sum(dst, a, b []uint64, subtract bool) ([]uint64, error) {
	a, b, err := r.checkBoth(a, b)
	if err != nil {
		return nil, err
	}
	return r.engine.Sum(r.call, dst, a, b, subtract)
}

// Mul returns a·b, with no leading zeros.
func (r *Ring) Mul(dst, a, b []uint64) ([]uint64, error) {
	a, b, err := r.checkBoth(a, b)
	if err != nil {
		return nil, err
	}
	return r.engine.Mul(r.call, dst, a, b)
}

// DivMod returns the quotient and the remainder of a by b, so that a = quotient·b + remainder, and the remainder
// has a lower degree than b. Neither has leading zeros, so a remainder of 0 is empty. By a b of few terms,
// such as xⁿ − c or x − c, it takes one product for each of them and each term of the quotient. That holds for any b of up to
// 11 terms, and for up to 65 if all others lie at least 72 places below the leading one.
//
// quo and rem each follow the rules for dst. If they overlap, the remainder is in a new slice. The error wraps
// [ErrZeroDivisor] if b is 0 modulo q.
func (r *Ring) DivMod(quo, rem, a, b []uint64) (quotient, remainder []uint64, err error) {
	if a, b, err = r.checkBoth(a, b); err != nil || len(b) == 0 {
		return nil, nil, cmp.Or(err, r.zeroDivisor())
	}
	return r.engine.DivMod(r.call, quo, rem, a, b)
}

func (r *Ring) zeroDivisor() error {
	return fmt.Errorf("%w: every coefficient of the divisor is 0 modulo %d", ErrZeroDivisor, r.mod.Q)
}

// Evaluate returns the value of a at each of the points, which may repeat. For n terms and n points it takes time n·log² n.
func (r *Ring) Evaluate(dst, a, points []uint64) ([]uint64, error) {
	a = r.trimZeros(a)
	if err := cmp.Or(r.check(len(a)), checkLength(len(points), "points")); err != nil {
		return nil, err
	}
	if len(points) == 0 {
		return dst[:0], nil
	}
	return r.engine.Evaluate(r.call, dst, a, points)
}

// Interpolate returns the polynomial of lowest degree that has values[i] at points[i]. It has as many
// coefficients as there are points, so the last may be zeros. For n points it takes time n·log² n.
//
// The error wraps [ErrRepeatedPoint] if two points are the same modulo q, and [ErrLength] unless there is one value for each.
func (r *Ring) Interpolate(dst, points, values []uint64) ([]uint64, error) {
	if len(points) != len(values) {
		return nil, fmt.Errorf("%w: %d points and %d values", ErrLength, len(points), len(values))
	}
	if err := cmp.Or(checkLength(len(points), "points"), r.check(0)); err != nil {
		return nil, err
	}
	if len(points) == 0 {
		return dst[:0], nil
	}
	return r.engine.Interpolate(r.call, dst, points, values)
}

func (r *Ring) trimZeros(a []uint64) []uint64 {
	for len(a) > 0 && r.mod.Reduce(a[len(a)-1]) == 0 {
		a = a[:len(a)-1]
	}
	return a
}

func checkLength(n int, what string) error {
	if n < 0 || n > MaxLength {
		return fmt.Errorf("%w: %d %s, and there may be 0 to %d", ErrLength, n, what, MaxLength)
	}
	return nil
}
