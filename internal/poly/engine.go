// Package poly is the algorithms of the public package of that name, on words of 32 or 64 bits. All their products
// are those of package product. docs/algorithms.md has the formulas.
package poly

import (
	"context"
	"errors"
	"math"
	"math/big"

	"github.com/kummer/kummer/internal/kernel"
)

// The errors that only the work itself can find.
var (
	ErrRepeatedPoint = errors.New("repeated point")
	ErrNoSquareRoot  = errors.New("no square root")
)

// A Call is the context of a call, or nil, and its threads, which are valid.
type Call struct {
	Context context.Context
	Threads int
}

// An Engine has the methods of a ring, with its conventions for dst. Their arguments have been checked, and
// their polynomials have no leading zeros.
type Engine interface {
	// Series returns n > 0 terms of a function of a, which has at most n.
	Series(c Call, kind Function, dst, a []uint64, n int) ([]uint64, error)
	Pow(c Call, dst, a []uint64, e uint64, n int) ([]uint64, error)
	Sqrt(c Call, dst, a []uint64, n int) ([]uint64, error)

	Sum(c Call, dst, a, b []uint64, subtract bool) ([]uint64, error)
	Mul(c Call, dst, a, b []uint64) ([]uint64, error)
	DivMod(c Call, quo, rem, a, b []uint64) ([]uint64, []uint64, error)
	NewDivisor(c Call, f []uint64) (Divisor, error)

	// Evaluate and Interpolate take one point or more.
	Evaluate(c Call, dst, a, points []uint64) ([]uint64, error)
	Interpolate(c Call, dst, points, values []uint64) ([]uint64, error)

	// GCD returns the GCD, and then the cofactors if they are wanted.
	GCD(c Call, dst [3][]uint64, a, b []uint64, wantsCofactors bool) ([3][]uint64, error)
	Resultant(c Call, a, b []uint64) (uint64, error)
	MinimalPolynomial(c Call, dst, sequence []uint64) ([]uint64, error)
	Roots(c Call, dst, a []uint64) ([]uint64, error)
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
	kernels *kernel.Field[W]
	R       uint64 // Montgomery's, by which a product of slices divides; 1 for q = 2
	// For an odd q, half is (q−1)/2, and nonSquare is the least number that is no square.
	half      *big.Int
	nonSquare uint64
}

func newField[W kernel.Word](q uint64) *field[W] {
	f := &field[W]{kernels: kernel.NewField[W](q), R: 1, half: new(big.Int).SetUint64(q / 2), nonSquare: 2}
	if q != 2 {
		f.R = f.kernels.R
		for f.kernels.Pow(f.nonSquare, q/2) == 1 {
			f.nonSquare++
		}
	}
	return f
}
