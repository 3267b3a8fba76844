package word

import (
	"fmt"
	"math"

	"golang.org/x/exp/constraints"

	"github.com/kummer/kummer/internal/fault"
)

// CheckPrime returns nil for a prime modulus. The error wraps [fault.ErrNotPrime], and names a factor.
func CheckPrime(q uint64) error {
	switch {
	case q < 2:
		return fmt.Errorf("modulus %d is %w", q, fault.ErrNotPrime)
	case !IsPrime(q):
		return fmt.Errorf("modulus %d is %w: %d divides it", q, fault.ErrNotPrime, Factor(q)[0].Prime)
	}
	return nil
}

// CheckRoot returns nil if q is a prime with roots of unity of order n. The
// error wraps [fault.ErrRoot], or is that of [CheckPrime].
func CheckRoot(n, q uint64) error {
	if err := CheckPrime(q); err != nil {
		return err
	}
	if n == 0 || (q-1)%n != 0 {
		return fmt.Errorf("%w: order %d does not divide q-1 = %d", fault.ErrRoot, n, q-1)
	}
	return nil
}

// CheckOddPrime returns p if it is an odd prime below 2³². Its error wraps
// [fault.ErrRange] or, naming a factor, [fault.ErrNotPrime].
func CheckOddPrime[T constraints.Integer](p T) (uint32, error) {
	if p < 3 || uint64(p) > math.MaxUint32 {
		return 0, fmt.Errorf("p = %d is %w: p must be an odd prime below 2^32", p, fault.ErrRange)
	}
	if !IsPrime(uint64(p)) {
		return 0, fmt.Errorf("p = %d is %w: %d divides it", p, fault.ErrNotPrime, Factor(uint64(p))[0].Prime)
	}
	return uint32(p), nil
}
