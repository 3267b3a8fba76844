package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/reference"
)

// A lazyRange is a bound of lazy values. [Field] says what each becomes in each set.
type lazyRange int

const (
	inverseRange  lazyRange = iota // [0, 2Q) or ±1.75Q
	forwardRange                   // [0, 4Q) or ±2Q
	radixRange                     // [0, 4Q) or ±8Q
	centeredRange                  // [0, 4Q) or ±Q
	// The two operands of MultiplyTails.
	scrambledRange
	scrambledReducedRange
)

// width returns how many integers there are in a range.
func width[T Word](f *Field[T], r lazyRange) uint64 {
	switch {
	case r >= centeredRange && f.encoding == floats:
		thousandths := map[lazyRange]uint64{centeredRange: 1000, scrambledRange: 5980, scrambledReducedRange: 501}[r]
		return 2 * (thousandths * f.Q / 1000)
	case r == scrambledReducedRange && f.set == SetIFMAQ48:
		return 2 * f.Q
	case r >= centeredRange:
		r = forwardRange
	}
	quarters := [3]uint64{8, 16, 16}
	switch f.set {
	case SetFMA, SetNEON:
		quarters = [3]uint64{14, 16, 64}
	case SetIFMAQ48:
		quarters = [3]uint64{16, 56, 56}
	case SetGoQ60:
		quarters = [3]uint64{8, 32, 32}
	case SetAVX512Q60:
		quarters = [3]uint64{32, 64, 64}
	case SetNEONQ31, SetAVX2Q31, SetAVX512Q31:
		quarters = [3]uint64{4, 8, 8}
	case SetGoQ64, SetScalarQ64, SetGoldilocksAVX2, SetGoldilocksAVX512, SetGoQ32, SetNEONQ32, SetAVX2Q32, SetAVX512Q32:
		return f.Q
	}
	if quarters[r]%4 != 0 {
		return quarters[r] * f.Q / 8 * 2
	}
	return quarters[r] / 4 * f.Q
}

// guarded returns n words before a guard page.
func guarded[T Word](t *testing.T, n int) []T { return memory.Cast[T](beforeGuard(t, n*Bits[T]()/8)) }

// lazy returns values from all of a range, its ends most of all, before a guard page.
func lazy[T Word](t *testing.T, f *Field[T], rng *rand.Rand, n int, r lazyRange) []T {
	x, size := guarded[T](t, n), width(f, r)
	for i := range x {
		v := []uint64{0, 1, size / 2, size - 1, size - 1, rng.Uint64N(size)}[rng.IntN(6)]
		if f.set == SetIFMAQ48 {
			v |= rng.Uint64() << 52
		}
		if f.encoding == floats {
			v = math.Float64bits(float64(int64(v+v&1) - int64(size/2)))
		}
		x[i] = T(v)
	}
	return x
}

// fillNearTop sets x to values whose sums grow as fast as they can, and are odd as often as even.
func fillNearTop[T Word](f *Field[T], rng *rand.Rand, x []T, r lazyRange) {
	size := width(f, r)
	for i := range x {
		v := size - 1 - rng.Uint64N(min(size, 16))
		if f.encoding == floats {
			v = math.Float64bits(float64(int64(v) - int64(size/2)))
		}
		x[i] = T(v)
	}
}

// residues checks that x lies in a range, and returns what it stands for.
func residues[T Word](t *testing.T, f *Field[T], x []T, r lazyRange) []uint64 {
	t.Helper()
	out, size := reference.Words[uint64](x), width(f, r)
	for i, v := range out {
		if f.set == SetIFMAQ48 {
			v &= 1<<52 - 1
		}
		inside := v < size
		if f.encoding == floats {
			value := math.Float64frombits(v)
			inside, v = value == math.Trunc(value) && math.Abs(value) <= float64(size/2), uint64(int64(value)+int64(8*f.Q))
		}
		out[i] = v % f.Q
		if !inside {
			t.Fatalf("value %d is outside range %d for Q = %d", i, r, f.Q)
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
			if i/half%2 != 0 {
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

// The primes on both sides of each limit at which the kernels change.
var (
	primes32 = []uint64{3, 65537, 1<<30 - 35, 1<<30 + 3, 1<<31 - 1, 1<<31 + 11, 1<<32 - 5}
	primes64 = []uint64{
		3, 65537, 1<<48 - 59, 1<<48 + 21, 1<<50 - 27, 1<<50 + 55, 1<<60 - 93, 1<<60 + 33,
		1<<62 - 57, 1<<62 + 135, 1<<63 - 25, 1<<63 + 29, Goldilocks, 1<<64 - 59,
	}
)

type fieldTest[T Word] func(t *testing.T, f *Field[T], rng *rand.Rand)

func eachField(t *testing.T, on32 fieldTest[uint32], on64 fieldTest[uint64]) {
	eachBackend(t, func(t *testing.T) {
		for _, q := range primes32 {
			t.Run(fmt.Sprint("32/", q), func(t *testing.T) { on32(t, NewField[uint32](q), rand.New(rand.NewPCG(1, q))) })
		}
		for _, q := range primes64 {
			t.Run(fmt.Sprint("64/", q), func(t *testing.T) { on64(t, NewField[uint64](q), rand.New(rand.NewPCG(1, q))) })
		}
	})
}

// TestButterflies gives the kernels any twiddles, not only roots of unity.
func TestButterflies(t *testing.T) { eachField(t, testButterflies[uint32], testButterflies[uint64]) }

func testButterflies[T Word](t *testing.T, f *Field[T], rng *rand.Rand) {
	for round := range 12 {
		// An odd number of MinTail, in the length or the offset, takes the other kernels of a tail.
		tail := 1 << f.TailLog()
		blocks, j := (2+round%3)*f.MinTail()/tail, (round+round/6)*f.MinTail()/tail
		w := reference.Random(uint64(round), ((j+blocks)*max(tail/2, 4)+16)&^15, f.Q)
		w[0] = 1
		table := Groups(guarded[uint64](t, f.TableWords(len(w))))
		for i, v := range w {
			f.Set(table, i, f.Const(v))
		}
		try := func(size, count int, inverse bool, run func(x []T)) {
			r := forwardRange
			if inverse {
				r = inverseRange
			}
			x := lazy(t, f, rng, blocks*size, r)
			if round%4 == 3 {
				fillNearTop(f, rng, x, r)
			}
			want := residues(t, f, x, r)
			layers(want, size, count, j, w, f.Q, inverse)
			run(x)
			require.Equal(t, want, residues(t, f, x, r), "%d layers of %d, inverse %t", count, size, inverse)
		}
		for count := 1; count <= f.Layers(); count++ {
			pass := &Pass{Layers: count, Stride: 32, Width: 32, Blocks: blocks, J: j}
			try(32<<count, count, false, func(x []T) { f.Forward(x, pass, table) })
			try(32<<count, count, true, func(x []T) { f.Inverse(x, pass, table) })

			width := (1 + round%4) * f.Lanes()
			bottom := &Pass{Layers: count, Stride: width, Width: width, Blocks: blocks, J: j}
			try(width<<count, count, true, func(x []T) { f.InverseBottom(x, bottom, table) })
			try(width<<count, count, false, func(x []T) {
				f.ForwardBottom(x, bottom, table)
				require.True(t, f.Reduced(x))
				f.ToLazy(x, x, 0)
			})
		}
		try(tail, f.TailLog(), true, func(x []T) { f.InverseTail(x, j, 0, table) })
		try(tail, f.TailLog(), false, func(x []T) {
			f.ForwardTail(Reversed, x, j, 0, table)
			require.True(t, f.Reduced(x))
			f.ToLazy(x, x, 0)
		})

		testTailProduct(t, f, rng, blocks*tail, j, w, table)
		for count := 1; count <= f.Layers(); count++ {
			testFirstAndLast(t, f, rng, &Pass{Layers: count, Stride: 32, Width: 32, Blocks: 1, J: round % 2}, w, table, round/2)
		}
	}
}

// testTailProduct tests the scrambled tails with the product between them, from
// any values and then from the largest that the product can get.
func testTailProduct[T Word](t *testing.T, f *Field[T], rng *rand.Rand, size, j int, w []uint64, table []Group) {
	tail, count, terms := 1<<f.TailLog(), f.TailLog()-f.SkippedLayers(), 1<<f.SkippedLayers()
	check := func(x, y []T, a, b []uint64) {
		var want []uint64
		for at := 0; at < size; at += terms {
			block, c := (j*tail+at)/terms, make([]uint64, terms)
			root := []uint64{w[block/2], reference.Sub(0, w[block/2], f.Q)}[block%2]
			for i, v := range reference.Product(a[at:at+terms], b[at:at+terms], f.Q) {
				v = reference.Mul(v, reference.Pow(root, uint64(i/terms), f.Q), f.Q)
				c[i%terms] = reference.Add(c[i%terms], reference.Mul(v, f.Inv(f.R), f.Q), f.Q)
			}
			want = append(want, c...)
		}
		layers(want, tail, count, j, w, f.Q, true)
		f.MultiplyTails(x, y, j, 0, table, table)
		require.Equal(t, want, residues(t, f, x, inverseRange))
	}
	transformed := func(order Order) ([]T, []uint64) {
		x := lazy(t, f, rng, size, forwardRange)
		want := residues(t, f, x, forwardRange)
		layers(want, tail, count, j, w, f.Q, false)
		f.ForwardTail(order, x, j, 0, table)
		require.Len(t, residues(t, f, x, map[Order]lazyRange{Scrambled: scrambledRange, ScrambledReduced: scrambledReducedRange}[order]), size)
		return x, want
	}
	x, a := transformed(Scrambled)
	y, b := transformed(ScrambledReduced)
	check(x, y, a, b)
	check(y, y, b, b)

	largest := slices.Repeat([]uint64{f.Q - 1}, size)
	f.ToLazy(x, reference.Words[T](largest), 0)
	check(x, x, largest, largest)

	// The order of the lanes is the kernels' own, so each operand repeats one value.
	repeated := func(r lazyRange) ([]T, []uint64) {
		x := slices.Repeat(lazy(t, f, rng, 1, r), size)
		return x, residues(t, f, x, r)
	}
	for i := 0; i < 4 && f.k.productTail != nil; i++ {
		x, a := repeated(scrambledRange)
		y, b := repeated(scrambledReducedRange)
		check(x, y, a, b)
	}
}

// testFirstAndLast tests First and Last. From variant 5 on, all inputs of First are Q−1.
func testFirstAndLast[T Word](t *testing.T, f *Field[T], rng *rand.Rand, pass *Pass, w []uint64, table []Group, variant int) {
	size := pass.Stride << pass.Layers
	want, x := reference.Random(rng.Uint64(), size, f.Q), guarded[T](t, size)
	if variant >= 5 {
		want = slices.Repeat([]uint64{f.Q - 1}, size)
	}
	copy(x, reference.Words[T](want))
	layers(want, size, pass.Layers, pass.J, w, f.Q, false)
	require.Equal(t, pass.Width, f.First(x, x, pass, table))
	require.Equal(t, want, residues(t, f, x, forwardRange))
	for row := range 1 << pass.Layers {
		clear(x)
		x[pass.Stride*row+16] = unreducedWord[T](f.Q, variant)
		require.Equal(t, 16, f.First(x, x, pass, table))
	}

	src, factor := lazy(t, f, rng, size, inverseRange), rng.Uint64N(f.Q)
	want = residues(t, f, src, inverseRange)
	layers(want, size, pass.Layers, pass.J, w, f.Q, true)
	for i := range want {
		want[i] = reference.Mul(want[i], factor, f.Q)
	}
	f.Last(x, src, pass, table, &Scaling{f.Const(factor), f.Const(f.Mul(factor, w[pass.J]))})
	require.Equal(t, want, reference.Words[uint64](x))
}

// unreducedWord returns the ith of some words that are not below q.
func unreducedWord[T Word](q uint64, i int) T {
	top := ^T(0)/2 + 1
	return []T{T(q), T(q) + 1, max(top, T(q)), top | T(q), ^T(0)}[i%5]
}

func TestLazySlices(t *testing.T) { eachField(t, testLazySlices[uint32], testLazySlices[uint64]) }

func testLazySlices[T Word](t *testing.T, f *Field[T], rng *rand.Rand) {
	for _, n := range []int{0, 1, 3, 4, 7, 8, 9, 17, 128, 256, 1024} {
		x, y, dst := lazy(t, f, rng, n, forwardRange), lazy(t, f, rng, n, forwardRange), lazy(t, f, rng, n, forwardRange)
		a, b, w := residues(t, f, x, forwardRange), residues(t, f, y, forwardRange), []uint64{f.Q / 2, f.Q/2 + 1, f.Q - 1}[n%3]
		check := func(name string, got []uint64, want func(i int) uint64) {
			for i, v := range got {
				require.Equal(t, want(i), v, "%s: value %d of %d", name, i, n)
			}
		}
		scaled := func(i int) uint64 { return reference.Mul(b[i], w, f.Q) }
		product := func(i int) uint64 { return reference.Mul(reference.Mul(a[i], b[i], f.Q), f.Inv(f.R), f.Q) }
		f.ScaleAndReduce(dst, y, f.Const(w))
		check("ScaleAndReduce", reference.Words[uint64](dst), scaled)
		f.ScaleLazy(dst, y, f.Const(w))
		check("ScaleLazy", residues(t, f, dst, inverseRange), scaled)
		f.MulAddLazy(dst, x, y, f.Const(w))
		check("MulAddLazy", residues(t, f, dst, inverseRange), func(i int) uint64 { return reference.Add(a[i], scaled(i), f.Q) })
		f.Pointwise(dst, x, y)
		check("Pointwise", residues(t, f, dst, inverseRange), product)
		u, v := lazy(t, f, rng, n, centeredRange), lazy(t, f, rng, n, centeredRange)
		f.Pointwise(dst, u, v)
		f.PointwiseCentered(u, u, v)
		require.Equal(t, residues(t, f, dst, inverseRange), residues(t, f, u, centeredRange), "PointwiseCentered")
		if n >= 128 {
			t0 := 1 + rng.Uint64N(f.Q-1)
			f.Twist(x, t0, new([16]T))
			check("Twist", residues(t, f, x, inverseRange), func(i int) uint64 {
				return reference.Mul(a[i], reference.Pow(t0, uint64(i%(n/8)), f.Q), f.Q)
			})
		}

		x, y = lazy(t, f, rng, n, radixRange), lazy(t, f, rng, n, inverseRange)
		a, b = residues(t, f, x, radixRange), residues(t, f, y, inverseRange)
		f.ScaleAndReduce(dst, x, f.Const(w))
		check("ScaleAndReduce", reference.Words[uint64](dst), func(i int) uint64 { return reference.Mul(a[i], w, f.Q) })
		copy(dst, x)
		f.Center(dst)
		require.Equal(t, a, residues(t, f, dst, centeredRange), "Center")
		z := lazy(t, f, rng, n, inverseRange)
		c := residues(t, f, z, inverseRange)
		f.AddLazy(dst, y, z)
		check("AddLazy", residues(t, f, dst, radixRange), func(i int) uint64 { return reference.Add(b[i], c[i], f.Q) })
		f.AddCentered(dst, y, z)
		check("AddCentered", residues(t, f, dst, centeredRange), func(i int) uint64 { return reference.Add(b[i], c[i], f.Q) })
		lo, hi := guarded[T](t, n), guarded[T](t, n)
		copy(lo, z)
		copy(hi, y)
		f.CrossButterfly(lo, hi, f.Const(w))
		check("CrossButterfly", residues(t, f, hi, inverseRange), func(i int) uint64 { return reference.Add(c[i], scaled(i), f.Q) })
		check("CrossButterfly", residues(t, f, lo, inverseRange), func(i int) uint64 { return reference.MulAdd(2, c[i], scaled(i), f.Q) })
		f.CrossButterflyZero(z, hi)
		require.Equal(t, c, residues(t, f, hi, inverseRange), "CrossButterflyZero")
		check("CrossButterflyZero", residues(t, f, z, inverseRange), func(i int) uint64 { return reference.Add(c[i], c[i], f.Q) })
		f.ReduceLazy(dst, x)
		require.Equal(t, a, reference.Words[uint64](dst), "ReduceLazy")
		f.MulTwiddles(dst, x, y)
		check("MulTwiddles", residues(t, f, dst, radixRange), product)
	}
}

func TestSumOfFour(t *testing.T) {
	eachField(t, func(*testing.T, *Field[uint32], *rand.Rand) {}, func(t *testing.T, f *Field[uint64], rng *rand.Rand) {
		for subtracted := 0; subtracted <= 2 && f.Q < WordLimit; subtracted++ {
			const n = 3001
			var terms [4][]uint64
			want, dst := make([]uint64, n), guarded[uint64](t, n)
			for k := range terms {
				terms[k] = lazy(t, f, rng, n, inverseRange)
				for i, x := range residues(t, f, terms[k], inverseRange) {
					if k >= 4-subtracted {
						x = reference.Sub(0, x, f.Q)
					}
					want[i] = reference.Add(want[i], x, f.Q)
				}
			}
			f.SumOfFour(dst, terms[0], terms[1], terms[2], terms[3], subtracted)
			require.Equal(t, want, residues(t, f, dst, radixRange))
		}
	})
}

func TestSubLazy(t *testing.T) {
	eachField(t, func(*testing.T, *Field[uint32], *rand.Rand) {}, func(t *testing.T, f *Field[uint64], rng *rand.Rand) {
		if f.Q >= WordLimit {
			return
		}
		const n = 1003
		x, y, dst := lazy(t, f, rng, n, inverseRange), lazy(t, f, rng, n, inverseRange), guarded[uint64](t, n)
		want := residues(t, f, x, inverseRange)
		for i, subtrahend := range residues(t, f, y, inverseRange) {
			want[i] = reference.Sub(want[i], subtrahend, f.Q)
		}
		f.SubLazy(dst, x, y)
		require.Equal(t, want, residues(t, f, dst, radixRange))
	})
}

func TestShortSlicesPanicBeforeAssemblyRuns(t *testing.T) {
	f, x, table := NewField[uint64](65537), make([]uint64, 128), make([]Group, 1)
	require.Panics(t, func() { f.Plus(x, x[:8:8], x) })
	require.Panics(t, func() { f.Forward(x, &Pass{Layers: 1, Stride: 64, Width: 64, Blocks: 2}, table) })
	require.Panics(t, func() { f.Inverse(x, &Pass{Layers: 1, Stride: 64, Width: 64, Blocks: 1, J: 8}, table) })
	require.Panics(t, func() { f.ForwardTail(Scrambled, x, 0, 0, table) })
	require.Panics(t, func() { f.Step(x, x, &Step{Radix: 2, Blocks: 1, Width: 65, InStride: 64, OutStride: 8}) })
	require.Panics(t, func() { f.Step(x, x, &Step{Radix: 3, Blocks: 1, Width: 8, InStride: 8, OutStride: 8}) })
	require.Panics(t, func() { f.Transpose(x, x, 16, 8, 16, 9) })
}
