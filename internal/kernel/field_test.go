package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/reference"
)

// A lazyRange is wide or narrow, in units of Q for integers.
type lazyRange uint64

const wideRange, narrowRange lazyRange = 4, 2

// size returns the width of the range.
func (r lazyRange) size(f *Field) uint64 {
	if f.form == floats && r == narrowRange {
		return 7 * f.Q / 4 * 2
	}
	if f.k == &roomySet {
		return map[lazyRange]uint64{wideRange: 12, narrowRange: 4}[r] * f.Q
	}
	return uint64(r) * f.Q
}

// lazy returns values from all of a range, its ends most of all, before a guard page.
func lazy(t *testing.T, f *Field, rng *rand.Rand, n int, r lazyRange) []uint64 {
	x, size := memory.Cast[uint64](beforeGuard(t, 8*n)), r.size(f)
	for i := range x {
		x[i] = []uint64{0, 1, size / 2, size - 1, size - 1, rng.Uint64N(size)}[rng.IntN(6)]
		if f.k == &roomySet {
			x[i] |= rng.Uint64() << 52
		}
		if f.form == floats {
			x[i] = math.Float64bits(float64(int64(x[i]+x[i]&1) - int64(size/2)))
		}
	}
	return x
}

// residues checks that x lies in a range, and returns what it stands for.
func residues(t *testing.T, f *Field, x []uint64, r lazyRange) []uint64 {
	t.Helper()
	out, size := make([]uint64, len(x)), r.size(f)
	for i, v := range x {
		if f.k == &roomySet {
			v &= 1<<52 - 1
		}
		inside := v < size
		if f.form == floats {
			value := math.Float64frombits(v)
			inside, v = value == math.Trunc(value) && math.Abs(value) <= float64(size/2), uint64(int64(value)+int64(4*f.Q))
		}
		out[i] = v % f.Q
		if !inside {
			t.Fatalf("value %d is outside %d Q for Q = %d", i, r, f.Q)
		}
	}
	return out
}

// layers is the definition: the top layers of consecutive blocks from j on.
func layers(x []uint64, size, count, j int, w []uint64, q uint64, inverse bool) {
	for step := range count {
		l := step
		if inverse {
			l = count - 1 - step
		}
		half := size >> (l + 1)
		for i := range x {
			if i&half != 0 {
				continue
			}
			a, b, t := x[i], x[i+half], w[j<<l+i/half/2]
			if inverse {
				x[i], x[i+half] = reference.Add(a, b, q), reference.Mul(reference.Sub(a, b, q), t, q)
			} else {
				b = reference.Mul(b, t, q)
				x[i], x[i+half] = reference.Add(a, b, q), reference.Sub(a, b, q)
			}
		}
	}
}

func eachField(t *testing.T, test func(t *testing.T, f *Field, rng *rand.Rand)) {
	eachBackend(t, func(t *testing.T) {
		for _, q := range []uint64{3, 65537, 1<<48 - 59, 1<<48 + 21, 1<<50 - 27, 1<<50 + 55, 1<<62 - 57} {
			t.Run(fmt.Sprint(q), func(t *testing.T) { test(t, NewField(q), rand.New(rand.NewPCG(1, q))) })
		}
	})
}

// TestButterflies gives the kernels any twiddles, not only roots of unity.
func TestButterflies(t *testing.T) {
	eachField(t, func(t *testing.T, f *Field, rng *rand.Rand) {
		for round := range 12 {
			const blocks = 4
			j, tail := 4*round, 1<<f.TailLog()
			w := reference.Random(uint64(round), ((j+blocks)*max(tail/2, 4)+7)&^7, f.Q)
			w[0] = 1
			table := Groups(memory.Cast[uint64](beforeGuard(t, 16*len(w))))
			for i, v := range w {
				Set(table, i, f.Const(v))
			}
			try := func(size, count int, inverse bool, run func(x []uint64)) {
				r := wideRange
				if inverse {
					r = narrowRange
				}
				x := lazy(t, f, rng, blocks*size, r)
				want := residues(t, f, x, r)
				layers(want, size, count, j, w, f.Q, inverse)
				run(x)
				require.Equal(t, want, residues(t, f, x, r), "%d layers of %d, inverse %t", count, size, inverse)
			}
			for count := 1; count <= f.Layers(); count++ {
				pass := Pass{Layers: count, Stride: 16, Width: 16, Blocks: blocks, J: j}
				try(16<<count, count, false, func(x []uint64) { f.Forward(x, pass, table) })
				try(16<<count, count, true, func(x []uint64) { f.Inverse(x, pass, table) })
			}
			try(tail, f.TailLog(), true, func(x []uint64) { f.InverseTail(Reversed, x, j, 0, table) })
			try(tail, f.TailLog(), false, func(x []uint64) {
				f.ForwardTail(Reversed, x, j, 0, table)
				require.True(t, f.Reduced(x))
				f.Enter(x, x, 0)
			})

			// The scrambled tails undo each other's order.
			x := lazy(t, f, rng, blocks*tail, wideRange)
			want := residues(t, f, x, wideRange)
			layers(want, tail, f.TailLog(), j, w, f.Q, false)
			layers(want, tail, f.TailLog(), j, w, f.Q, true)
			f.ForwardTail(Scrambled, x, j, 0, table)
			require.Len(t, residues(t, f, x, wideRange), len(want))
			f.Stretch(x, x, f.Const(1))
			f.InverseTail(Scrambled, x, j, 0, table)
			require.Equal(t, want, residues(t, f, x, narrowRange))

			want = reference.Random(uint64(round), 16<<f.Layers(), f.Q)
			x = memory.Cast[uint64](beforeGuard(t, 8*len(want)))
			copy(x, want)
			layers(want, len(want), f.Layers(), 0, w, f.Q, false)
			require.Equal(t, 16, f.First(x, x, 16, 16, table))
			require.Equal(t, want, residues(t, f, x, wideRange))
			clear(x)
			x[16*(round%(1<<f.Layers()))+8] = []uint64{f.Q, 1 << 63, math.MaxUint64}[round%3]
			require.Equal(t, 8, f.First(x, x, 16, 16, table))
		}
	})
}

func TestLazySlices(t *testing.T) {
	eachField(t, func(t *testing.T, f *Field, rng *rand.Rand) {
		for _, n := range []int{0, 1, 3, 4, 7, 8, 9, 64, 128, 1024} {
			x, y, dst := lazy(t, f, rng, n, wideRange), lazy(t, f, rng, n, wideRange), lazy(t, f, rng, n, wideRange)
			a, b, w := residues(t, f, x, wideRange), residues(t, f, y, wideRange), []uint64{f.Q / 2, f.Q/2 + 1, f.Q - 1}[n%3]
			check := func(name string, got []uint64, want func(i int) uint64) {
				for i, v := range got {
					require.Equal(t, want(i), v, "%s: value %d of %d", name, i, n)
				}
			}
			scaled := func(i int) uint64 { return reference.Mul(b[i], w, f.Q) }
			f.Leave(dst, y, f.Const(w))
			check("Leave", dst, scaled)
			f.Stretch(dst, y, f.Const(w))
			check("Stretch", residues(t, f, dst, narrowRange), scaled)
			f.Fold(dst, x, y, f.Const(w))
			check("Fold", residues(t, f, dst, narrowRange), func(i int) uint64 { return reference.Add(a[i], scaled(i), f.Q) })
			f.Pointwise(dst, x, y)
			check("Pointwise", residues(t, f, dst, narrowRange), func(i int) uint64 {
				return reference.Mul(reference.Mul(a[i], b[i], f.Q), f.Inv(f.R), f.Q)
			})
			if n >= 64 {
				t0 := 1 + rng.Uint64N(f.Q-1)
				f.Twist(x, t0, new([8]uint64))
				check("Twist", residues(t, f, x, narrowRange), func(i int) uint64 {
					return reference.Mul(a[i], reference.Pow(t0, uint64(i%(n/8)), f.Q), f.Q)
				})
			}
		}
	})
}

func TestShortSlicesPanicBeforeAssemblyRuns(t *testing.T) {
	f, x, table := NewField(65537), make([]uint64, 128), make([]Group, 1)
	require.Panics(t, func() { f.Plus(x, x[:8:8], x) })
	require.Panics(t, func() { f.Forward(x, Pass{Layers: 1, Stride: 64, Width: 64, Blocks: 2}, table) })
	require.Panics(t, func() { f.Inverse(x, Pass{Layers: 1, Stride: 64, Width: 64, Blocks: 1, J: 8}, table) })
	require.Panics(t, func() { f.ForwardTail(Scrambled, x, 0, 0, table) })
}
