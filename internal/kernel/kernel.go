// Package kernel is the leaf loops of the library: generated assembly for each
// back end, and portable versions in Go that run anywhere.
//
// A [Ring] works on slices of fully reduced residues. A [Field] adds the lazy
// butterflies of power-of-two transforms. Each picks its kernels when it is
// made, by the size of its modulus and the [Active] back end.
//
// The methods panic rather than let assembly pass the capacity of a slice. They do not check values.
package kernel

import (
	"slices"
	"sync/atomic"
)

//go:generate go -C asmgen run .

// MaxCall is the most words, or columns of a pass, to give a kernel in one call. Go cannot preempt
// assembly, so a longer call would hold up the garbage collector and a request to stop.
const MaxCall = 1 << 14

// InRuns cuts [0, n) into runs of at most [MaxCall].
func InRuns(n int, body func(from, to int)) {
	for from := 0; from < n; from += MaxCall {
		body(from, min(from+MaxCall, n))
	}
}

// A Backend is a level of instruction-set support. Each includes all that [Backend.Lower] leads to.
type Backend int32

// The back ends.
const (
	Portable Backend = iota // Go alone
	Scalar                  // assembly on one word at a time
	NEON                    // the vectors of arm64
	AVX2                    // the vectors of amd64, with FMA
	AVX512                  // F, DQ, BW and VL
	IFMA                    // products of 52 bits

	// BackendCount is the number of back ends, whether this machine has them or not.
	BackendCount
)

// The moduli at which the kernels change.
const (
	// In 32-bit words, two bits are to spare below Limit30, and one below Limit31.
	Limit30 = 1 << 30
	Limit31 = 1 << 31
	// Below VectorLimit products fit the vector units, and below Limit48 IFMA
	// can leave out most reductions.
	Limit48     = 1 << 48
	VectorLimit = 1 << 50
	// Below Limit60, AVX-512 and the portable versions leave out most reductions on whole words.
	Limit60 = 1 << 60
	// WordLimit leaves two bits of a word to spare. From there on a modulus must be odd.
	WordLimit = 1 << 62
	// Goldilocks is the one larger modulus that has vector kernels.
	Goldilocks = 1<<64 - 1<<32 + 1
)

var backendNames = [BackendCount]string{"go", "scalar", "neon", "avx2", "avx512", "ifma"}

func (b Backend) String() string { return backendNames[b] }

// HasVectors reports whether the back end works on several values at a time.
func (b Backend) HasVectors() bool { return b >= NEON }

// Lower returns the next slower back end of the same architecture, for any but Portable.
func (b Backend) Lower() Backend {
	if b == AVX2 {
		return Scalar
	}
	return b - 1
}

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
	for b := best; b != Portable; b = b.Lower() {
		backends = append(backends, b)
	}
	backends = append(backends, Portable)
	slices.Reverse(backends)
	return backends
}

// Force makes a back end, or else the best below it, the active one until restore is called.
// It is for tests and benchmarks.
func Force(b Backend) (restore func()) {
	have := best
	for have > b {
		have = have.Lower()
	}
	previous := forced.Swap(int32(have) + 1)
	return func() { forced.Store(previous) }
}
