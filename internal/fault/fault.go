// Package fault holds the sentinel errors that several public packages export,
// so that each of them is one value wherever it is named.
package fault

import "errors"

// The kinds of bad input.
var (
	ErrRange         = errors.New("out of range")
	ErrNotPrime      = errors.New("not prime")
	ErrLength        = errors.New("bad length")
	ErrMemory        = errors.New("not enough memory")
	ErrRoot          = errors.New("no such root of unity")
	ErrNotInvertible = errors.New("not invertible")
	ErrZeroDivisor   = errors.New("division by zero")
)
