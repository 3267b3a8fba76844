// Package planner chooses how the Bernoulli numbers modulo a prime are computed.
package planner

import "github.com/kummer/kummer/modarith"

// UsesRader reports whether p is planned for Rader's algorithm when memory is
// plentiful. half is the factorisation of (p−1)/2, and n must be above 1.
func UsesRader(p uint32, half []modarith.PrimePower) bool { return false }
