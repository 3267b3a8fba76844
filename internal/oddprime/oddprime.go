// Package oddprime checks the prime p that the number-theory packages take.
package oddprime

import (
	"fmt"
	"math"

	"golang.org/x/exp/constraints"

	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/modarith"
)

// Check returns p if it is an odd prime below 2³². Its error wraps
// [fault.ErrRange] or, naming a factor, [fault.ErrNotPrime].
func Check[T constraints.Integer](p T) (uint32, error) {
	if p < 3 || uint64(p) > math.MaxUint32 {
		return 0, fmt.Errorf("p = %d is %w: p must be an odd prime below 2^32", p, fault.ErrRange)
	}
	if !modarith.IsPrime(uint64(p)) {
		return 0, fmt.Errorf("p = %d is %w: %d divides it", p, fault.ErrNotPrime, modarith.Factor(uint64(p))[0].Prime)
	}
	return uint32(p), nil
}
