// Package poly is the engine of the public package of that name, on words of 32 or 64 bits. It adds product trees, Euclid's
// algorithm, prepared divisors and roots to package series. docs/algorithms.md has the formulas.
package poly

import (
	"errors"
	"math"
	"math/big"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/series"
)

// ErrRepeatedPoint is found only by the work itself.
var ErrRepeatedPoint = errors.New("repeated point")

// An Engine has the methods of a ring, with its conventions for dst. Their arguments have been checked, and
// their polynomials have no leading zeros.
type Engine interface {
	Series(c series.Call, kind series.Function, dst, a []uint64, n int) ([]uint64, error)
	Pow(c series.Call, dst, a []uint64, e uint64, n int) ([]uint64, error)
	Sqrt(c series.Call, dst, a []uint64, n int) ([]uint64, error)

	Sum(c series.Call, dst, a, b []uint64, subtract bool) ([]uint64, error)
	Mul(c series.Call, dst, a, b []uint64) ([]uint64, error)
	DivMod(c series.Call, quo, rem, a, b []uint64) ([]uint64, []uint64, error)
	NewDivisor(c series.Call, f []uint64) (Divisor, error)

	// Evaluate and Interpolate take one point or more.
	Evaluate(c series.Call, dst, a, points []uint64) ([]uint64, error)
	Interpolate(c series.Call, dst, points, values []uint64) ([]uint64, error)

	// GCD returns the GCD, and then the cofactors if they are wanted.
	GCD(c series.Call, dst [3][]uint64, a, b []uint64, wantsCofactors bool) ([3][]uint64, error)
	Resultant(c series.Call, a, b []uint64) (uint64, error)
	MinimalPolynomial(c series.Call, dst, sequence []uint64) ([]uint64, error)
	Roots(c series.Call, dst, a []uint64) ([]uint64, error)
}

// New returns the engine for a prime.
//
//go:noinline
func New(q uint64) Engine {
	if q <= math.MaxUint32 { // buys 11 to 14% modulo 998244353
		return newField[uint32](q)
	}
	return newField[uint64](q)
}

// A field is the [Engine] on words of type W. It is immutable.
type field[W kernel.Word] struct {
	*series.Field[W]
	half *big.Int // (q−1)/2
}

func newField[W kernel.Word](q uint64) *field[W] {
	return &field[W]{series.NewField[W](q), new(big.Int).SetUint64(q / 2)}
}

// A workspace has the algorithms of this package as its further methods.
type workspace[W kernel.Word] struct{ series.Workspace[W] }

// begin is [series.Field.Begin].
func (f *field[W]) begin(c series.Call, dst []uint64, results int, values uint64, d series.Demand) (workspace[W], memory.Stack, error) {
	w, s, err := f.Begin(c, dst, results, values, d)
	return workspace[W]{w}, s, err
}
