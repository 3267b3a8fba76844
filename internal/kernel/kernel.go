// Package kernel is the leaf loops of the library: generated assembly for each
// back end, and Go twins that run anywhere.
//
// A [Ring] works on slices of fully reduced residues. A [Field] adds the lazy
// butterflies of power-of-two transforms. Each picks its kernels when it is
// made, by the size of its modulus and the [Active] back end.
//
// The methods check lengths, so that assembly stays inside its slices, and
// panic on a short one. They do not check values. Go cannot preempt assembly,
// so callers pass a cache-sized piece at a time.
package kernel

import (
	"sync/atomic"
)

//go:generate go -C asmgen run .

// A Backend is a level of instruction-set support. Each includes those below.
type Backend int32

// The back ends.
const (
	Portable Backend = iota // Go alone
	Scalar                  // amd64 assembly
	AVX2                    // and FMA, for moduli below 2⁵⁰
	AVX512                  // F, DQ, BW and VL, for moduli below 2⁶²
	IFMA                    // for moduli below 2⁵⁰

	// BackendCount is the number of back ends, whether this machine has them or not.
	BackendCount
)

// Moduli must be below WordLimit, and run faster below VectorLimit. Below
// RoomyLimit, IFMA can leave out most reductions.
const (
	RoomyLimit  = 1 << 48
	VectorLimit = 1 << 50
	WordLimit   = 1 << 62
)

var backendNames = [BackendCount]string{"go", "scalar", "avx2", "avx512", "ifma"}

func (b Backend) String() string { return backendNames[b] }

var (
	best = detect()
	// forced is one more than the back end that Force chose, or 0.
	forced atomic.Int32
)

// Active returns the back end that new rings and fields use.
func Active() Backend {
	if b := forced.Load(); b != 0 {
		return Backend(b - 1)
	}
	return best
}

// Supported returns the back ends that this machine has, slowest first.
func Supported() (backends []Backend) {
	for b := range best + 1 {
		backends = append(backends, b)
	}
	return backends
}

// Force makes a supported back end the active one until restore is called.
// It is for tests and benchmarks.
func Force(b Backend) (restore func()) {
	previous := forced.Swap(int32(min(b, best)) + 1)
	return func() { forced.Store(previous) }
}

// For returns the back end whose kernels b uses on 64-bit words modulo q.
func (b Backend) For(q uint64) Backend {
	switch {
	case q < VectorLimit && b == AVX512:
		return AVX2
	case q >= VectorLimit && b == IFMA:
		return AVX512
	case q >= VectorLimit && b == AVX2:
		return Scalar
	}
	return b
}

// IsRoomy reports whether b has kernels modulo q that leave out most reductions.
func (b Backend) IsRoomy(q uint64) bool { return b == IFMA && q < RoomyLimit }
