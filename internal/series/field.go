// Package series is what the algorithms of package poly stand on: polynomials in scratch, with the threads and the cancellation
// of a call ([Workspace]), their products, power series and division. All products are those of package product.
package series

import (
	"context"
	"errors"

	"github.com/kummer/kummer/internal/kernel"
)

// ErrNoSquareRoot is a series that is no square.
var ErrNoSquareRoot = errors.New("no square root")

// One is that polynomial. It must only be read.
var One = []uint64{1}

// A Call is the context of a call, or nil, and its threads, which are valid.
type Call struct {
	Context context.Context
	Threads int
}

// A Field is Z/qZ on words of type W. It is immutable. Its methods are whole calls, with the conventions of the public
// package for dst. Their arguments have been checked, and their polynomials have no leading zeros.
type Field[W kernel.Word] struct {
	Kernels *kernel.Field[W]
	// R is Montgomery's, by which a product of slices divides; 1 for q = 2.
	R uint64
	// NonSquare is the least number that is no square, for an odd q.
	NonSquare uint64
}

// NewField returns the field of a prime.
func NewField[W kernel.Word](q uint64) *Field[W] {
	f := &Field[W]{Kernels: kernel.NewField[W](q), R: 1, NonSquare: 2}
	if q != 2 {
		f.R = f.Kernels.R
		for f.Kernels.Pow(f.NonSquare, q/2) == 1 {
			f.NonSquare++
		}
	}
	return f
}
