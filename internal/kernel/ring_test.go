package kernel

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/reference"
)

func eachBackend(t *testing.T, test func(t *testing.T)) {
	for _, b := range Supported() {
		t.Run(b.String(), func(t *testing.T) {
			defer Force(b)()
			test(t)
		})
	}
}

// longest is more than the widest iteration of any loop, and a vector.
const longest = 83

// A fenced buffer holds slices that end at a guard page and follow a sentinel.
type fenced[T uint16 | uint32 | uint64] []T

func newFenced[T uint16 | uint32 | uint64](t *testing.T) fenced[T] {
	return memory.Cast[T](beforeGuard(t, 8*(longest+1)))
}

const sentinel = 0xbeef

func (s fenced[T]) fill(values []uint64) []T {
	x := s[len(s)-len(values):]
	s[len(s)-len(x)-1] = sentinel
	for i, v := range values {
		x[i] = T(v)
	}
	return x
}

// check compares the last n values with want, and the sentinel.
func (s fenced[T]) check(t *testing.T, name string, n int, want func(i int) uint64) {
	t.Helper()
	if s[len(s)-n-1] != sentinel {
		t.Fatalf("%s wrote before its %d values", name, n)
	}
	for i, got := range s[len(s)-n:] {
		if uint64(got) != want(i) {
			t.Fatalf("%s: value %d of %d is %d, not %d", name, i, n, got, want(i))
		}
	}
}

func testRing[T Word](t *testing.T, r *Ring[T]) {
	q := r.Q
	a, b, c, d := newFenced[T](t), newFenced[T](t), newFenced[T](t), newFenced[T](t)
	for n := range longest + 1 {
		x, y, w := reference.Random(1, n, q), reference.Random(2, n, q), reference.Random(3, n+1, q)[n]
		if n%5 == 0 {
			x, y, w = slices.Repeat([]uint64{q - 1}, n), slices.Repeat([]uint64{q - 1}, n), q-1
		}
		plus := func(i int) uint64 { return reference.Add(x[i], y[i], q) }
		minus := func(i int) uint64 { return reference.Sub(x[i], y[i], q) }
		scaled := func(i int) uint64 { return reference.Mul(y[i], w, q) }
		plusScaled := func(i int) uint64 { return reference.Add(x[i], scaled(i), q) }
		limit := min(q, []uint64{1, 33, 1000, 1 << 20, 1 << 32}[n%5])
		geometric, powers := make([]uint64, n), make([]uint64, n)
		for i := range n {
			geometric[i] = reference.Sub(0, reference.Pow(w, uint64(i), q), q)
			powers[i] = reference.Mul(q-2, reference.Pow(w, x[i]%limit, q), q)
		}
		for _, out := range [][2]fenced[T]{{c, d}, {a, b}, {b, a}} {
			try := func(name string, op func(dst, other, x, y []T), want ...func(int) uint64) {
				op(out[0].fill(y), out[1].fill(x), a.fill(x), b.fill(y))
				for i, f := range want {
					out[i].check(t, name, n, f)
				}
			}
			try("Plus", func(dst, _, x, y []T) { r.Plus(dst, x, y) }, plus)
			try("Minus", func(dst, _, x, y []T) { r.Minus(dst, x, y) }, minus)
			try("SumDiff", r.SumDiff, plus, minus)
			try("Offset", func(dst, _, x, _ []T) { r.Offset(dst, x, w) }, func(i int) uint64 { return reference.Add(x[i], w, q) })
			if q%2 == 0 && r.encoding == montgomery32 {
				continue
			}
			try("Scale", func(dst, _, _, y []T) { r.Scale(dst, y, r.Const(w)) }, scaled)
			try("MulAdd", func(dst, _, x, y []T) { r.MulAdd(dst, x, y, r.Const(w)) }, plusScaled)
			try("Butterfly", func(sum, diff, x, y []T) { r.Butterfly(sum, diff, x, y, r.Const(w)) },
				plusScaled, func(i int) uint64 { return reference.Sub(x[i], scaled(i), q) })
			try("Geometric", func(dst, _, _, _ []T) { r.Geometric(dst, q-1, w) }, func(i int) uint64 { return geometric[i] })
			if q%2 == 0 {
				continue
			}
			try("Product", func(dst, _, x, y []T) {
				r.Product(dst, x, y)
				r.Scale(dst, dst, r.Const(r.R))
			}, func(i int) uint64 { return reference.Mul(x[i], y[i], q) })
			try("Powers", func(dst, _, x, _ []T) {
				for i := range x {
					x[i] = T(uint64(x[i]) % limit)
				}
				NewPowers(r, q-2, w, limit).At(dst, x)
			}, func(i int) uint64 { return powers[i] })
		}
		if n > 0 {
			require.Equal(t, reference.Eval(x, 1, q), r.Total(a.fill(x), b[:7]))
		}
		if q%2 == 1 {
			r.Halves(a.fill(x), b.fill(y), r.Const(q/2+1))
			a.check(t, "Halves", n, func(i int) uint64 { return reference.Mul(plus(i), q/2+1, q) })
			b.check(t, "Halves", n, func(i int) uint64 { return reference.Mul(minus(i), q/2+1, q) })
		}
	}
}

var (
	moduli32 = []uint64{2, 3, 65537, 1<<31 - 2, 1<<31 - 1, 1<<31 + 11, 4294967290, 4294967291}
	moduli64 = []uint64{
		2, 3, 65537, 1 << 32, 1<<32 + 1, 1<<50 - 27, 1<<50 - 2, 1 << 50, 1<<50 + 55, 1<<62 - 57, 1<<62 - 2,
		1<<62 + 1, 1<<63 - 1, 1<<63 + 1, Goldilocks, math.MaxUint64,
	}
	fieldModuli32 = append([]uint64{2, 1 << 30, 1<<31 - 2, math.MaxUint32}, primes32...)
)

func TestRings(t *testing.T) {
	eachBackend(t, func(t *testing.T) {
		for _, q := range moduli32 {
			testRing(t, NewRing[uint32](q))
		}
		for _, q := range moduli64 {
			testRing(t, NewRing[uint64](q))
		}
		for _, q := range fieldModuli32 {
			testRing(t, &NewField[uint32](q).Ring)
		}
	})
}

func TestLongTotal(t *testing.T) {
	const q, n = 4294967291, 40_003
	eachBackend(t, func(t *testing.T) {
		require.Equal(t, uint64(q-n), NewRing32(q).Total(slices.Repeat([]uint32{q - 1}, n), make([]uint32, 100)))
	})
}

func TestUnreducedWords(t *testing.T) {
	eachBackend(t, func(t *testing.T) {
		testUnreducedWords[uint32](t, fieldModuli32, math.MaxUint32)
		testUnreducedWords[uint64](t, moduli64, VectorLimit-1, math.MaxUint64)
	})
}

func testUnreducedWords[T Word](t *testing.T, moduli []uint64, limits ...uint64) {
	a, b := newFenced[T](t), newFenced[T](t)
	for _, q := range moduli {
		for n := range longest + 1 {
			f, x := NewField[T](q), reference.Random(1, n, uint64(^T(0)))
			f.Residues(a.fill(x), b.fill(x))
			a.check(t, "Residues", n, func(i int) uint64 { return x[i] % q })

			for _, largest := range limits {
				f, x := NewFieldOn[T](Active(), q, max(q, largest)), reference.Random(2, n, largest)
				f.Scale(a.fill(x), b.fill(x), f.Const(q/2))
				a.check(t, "Scale", n, func(i int) uint64 { return reference.Mul(x[i], q/2, q) })
				y := reference.Random(4, n, largest)
				f.Combine(a.fill(x), a.fill(x), b.fill(y), f.Const(q/2), f.Const(q-1))
				a.check(t, "Combine", n, func(i int) uint64 { return reference.Sub(reference.Mul(x[i], q/2, q), y[i], q) })
			}

			reduced := reference.Random(3, n, q)
			require.True(t, f.Reduced(a.fill(reduced)))
			for i := range n {
				x := a.fill(reduced)
				x[i] = max(unreducedWord[T](q, i+n), T(q))
				require.False(t, f.Reduced(x))
			}
		}
	}
}

func TestRing32Kernels(t *testing.T) {
	const prime = 1<<50 - 27
	eachBackend(t, func(t *testing.T) {
		words, a, b, d := newFenced[uint64](t), newFenced[uint32](t), newFenced[uint32](t), newFenced[uint16](t)
		for _, q := range moduli32 {
			r := NewRing32(uint32(q))
			for n := range longest + 1 {
				x, draws := reference.Random(1, n, q), reference.Random(2, n, 1<<16)
				liftedIf := func(negative func(i int) bool) func(int) uint64 {
					return func(i int) uint64 {
						if negative(i) {
							return prime - (q - x[i])
						}
						return x[i]
					}
				}
				r.Lift(words.fill(x), a.fill(x), prime, 1000)
				words.check(t, "Lift", n, liftedIf(func(i int) bool { return 2*x[i] > q }))
				r.LiftRandom(words.fill(x), a.fill(x), d.fill(draws), prime)
				words.check(t, "LiftRandom", n, liftedIf(func(i int) bool { return draws[i]*q < x[i]<<16 }))
				r.Widen(words.fill(draws), a.fill(x))
				words.check(t, "Widen", n, func(i int) uint64 { return x[i] })
				r.Pack(a.fill(draws), words.fill(x))
				a.check(t, "Pack", n, func(i int) uint64 { return x[i] })
				large, dot := reference.Random(3, n, 1<<32), uint64(0)
				for i, v := range large {
					dot = reference.Add(dot, reference.Mul(v, x[i], q), q)
				}
				require.Equal(t, dot, r.Dot(a.fill(large), b.fill(x)))
				for _, c := range []uint64{1, 2, 3, q / 2, q - 1} {
					if q%2 == 1 && c < min(q, 1<<31) {
						r.Voronoi(b.fill(x), a.fill(x), r.Const(q-1), c)
						b.check(t, "Voronoi", n, func(i int) uint64 { return reference.Sub(c*((q-x[i])%q)/q*2, c-1, q) })
					}
				}
				for _, limit := range []uint64{0, 1, q / 8, q} {
					want := slices.IndexFunc(append(x, 0), func(v uint64) bool { return v < limit })
					require.Equal(t, min(uint(want), uint(n)), uint(r.FirstBelow(a.fill(x), uint32(limit))))
				}
			}
		}
	})
}

// TestRandomLiftIsCentred takes the mean over every draw.
func TestRandomLiftIsCentred(t *testing.T) {
	const p, prime = 4294967291, 1<<50 - 27
	draws, lifted := make([]uint16, 1<<16), make([]uint64, 1<<16)
	for i := range draws {
		draws[i] = uint16(i)
	}
	eachBackend(t, func(t *testing.T) {
		for _, v := range reference.Random(1, 40, p) {
			NewRing32(p).LiftRandom(lifted, slices.Repeat([]uint32{uint32(v)}, len(draws)), draws, prime)
			sum := int64(0)
			for _, x := range lifted {
				sum += int64(x)
				if x > prime/2 {
					sum -= prime
				}
			}
			require.Less(t, max(sum, -sum), int64(p))
		}
	})
}

func TestCountZeros(t *testing.T) {
	const q = 4294967291
	eachBackend(t, func(t *testing.T) {
		r, room := NewRing32(q), newFenced[uint32](t)
		for n := range longest + 1 {
			for _, nonzero := range []uint64{1, 2, 1 << 16, 1 << 31, q - 1} {
				x := room.fill(slices.Repeat([]uint64{nonzero}, n))
				require.Zero(t, r.CountZeros(x))
				for i := range x {
					x[i] = 0
					if got := r.CountZeros(x); got != i+1 {
						t.Fatalf("%d zeros before %d words of %d count as %d", i+1, n-i-1, nonzero, got)
					}
				}
			}
		}
	})
}
