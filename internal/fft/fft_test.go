package fft

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/word"
)

// testLog is the longest length of a test prime. The primes near 2³⁰ allow no more.
const testLog = 21

// A tested is a prime with its root of order 2^testLog.
type tested[T kernel.Word] struct {
	*Prime[T]
	root uint64
}

func newTested[T kernel.Word](q uint64) tested[T] {
	root := word.RootOfUnity(1<<testLog, q)
	return tested[T]{New(kernel.NewField[T](q), root, testLog), root}
}

// eachPrime tests the largest prime of each set of kernels, once.
func eachPrime(t *testing.T, on32 func(*testing.T, tested[uint32]), on64 func(*testing.T, tested[uint64])) {
	var done [kernel.SetCount]bool
	isNew := func(wordBits int, q uint64) bool {
		set := kernel.Active().SetFor(wordBits, q)
		defer func() { done[set] = true }()
		return !done[set]
	}
	below := func(limit uint64) uint64 { return word.PrimeBelow(limit, 1<<testLog) }
	kerneltest.Each(t, func(t *testing.T) {
		for _, q := range []uint64{below(1 << 32), below(kernel.Limit31), below(kernel.Limit30)} {
			if isNew(32, q) {
				on32(t, newTested[uint32](q))
			}
		}
		for _, q := range []uint64{below(math.MaxUint64), kernel.Goldilocks, below(kernel.WordLimit), below(kernel.Limit60), below(kernel.VectorLimit), below(kernel.Limit48)} {
			if isNew(64, q) {
				on64(t, newTested[uint64](q))
			}
		}
	})
}

func (p tested[T]) random(seed uint64, n int) []T {
	return reference.Words[T](reference.Random(seed, n, p.Field.Q))
}

func (p tested[T]) eval(a []T, x uint64) uint64 {
	return reference.Eval(reference.Words[uint64](a), x, p.Field.Q)
}

// checkValues compares some of got, its last value included, with Horner's rule. They are the values from first on.
func (p tested[T]) checkValues(t *testing.T, got, src []T, first, samples int) {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, uint64(len(got))))
	for i := len(got) - 1; samples > 0; i, samples = rng.IntN(len(got)), samples-1 {
		x := reference.Pow(p.root, uint64(reference.Reverse(first+i, testLog)), p.Field.Q)
		require.Equal(t, p.eval(src, x), uint64(got[i]), "value %d of %d from %d, modulo %d", i, len(got), len(src), p.Field.Q)
	}
}

func TestFullTransforms(t *testing.T) {
	eachPrime(t, testFullTransforms[uint32], testFullTransforms[uint64])
}

func testFullTransforms[T kernel.Word](t *testing.T, p tested[T]) {
	for log := MinLog[T](); log <= 18; log++ {
		for block := range 2 {
			src, dst := p.random(1, 1<<log), make([]T, 1<<log)
			full := NewFull(p.Prime, 1<<log, block)
			full.Forward(&parallel.Team{}, dst, src)
			p.checkValues(t, dst, src, block<<log, 3)

			team, shared := parallel.NewTeam(t.Context(), 3), slices.Clone(src)
			full.Forward(&team, shared, shared)
			require.True(t, slices.Equal(dst, shared), "threads, 2^%d", log)
			full.Inverse(&team, shared, shared)
			require.True(t, slices.Equal(src, shared), "threaded inverse, 2^%d", log)
			full.Inverse(&parallel.Team{}, shared, dst)
			require.True(t, slices.Equal(src, shared), "inverse, 2^%d", log)
		}
	}
}

func TestShortTransformsTakeAnyIntegers(t *testing.T) {
	eachPrime(t, testShortTransformsTakeAnyIntegers[uint32], testShortTransformsTakeAnyIntegers[uint64])
}

func testShortTransformsTakeAnyIntegers[T kernel.Word](t *testing.T, p tested[T]) {
	for n := 2; fitsL1[T](n / 2); n *= 2 {
		for block := range 2 {
			for _, unreduced := range []int{-1, 0, n / 3, n - 1} {
				full, src := NewFull(p.Prime, n, block), p.random(1, n)
				x := slices.Clone(src)
				if unreduced >= 0 {
					x[unreduced], src[unreduced] = ^T(0), T(uint64(^T(0))%p.Field.Q)
				}
				full.Forward(&parallel.Team{}, x, x)
				p.checkValues(t, x, src, block*n, 4)
				full.Inverse(&parallel.Team{}, x, x)
				require.True(t, slices.Equal(src, x), "block %d of %d values modulo %d", block, n, p.Field.Q)
			}
		}
	}
}

func TestTruncatedTransforms(t *testing.T) {
	eachPrime(t, testTruncatedTransforms[uint32], testTruncatedTransforms[uint64])
}

func testTruncatedTransforms[T kernel.Word](t *testing.T, p tested[T]) {
	lengths := []int{1<<15 + 1, 1<<16 + 1<<15 + 777}
	for n := 1; n <= 300; n++ {
		lengths = append(lengths, n)
	}
	team := parallel.NewTeam(t.Context(), 2)
	for i, n := range lengths {
		for _, z := range []int{1, n/3 + 1, 2*n + 1, n} {
			src, dst, work := p.random(2, z), make([]T, n), p.random(3, 1<<word.CeilLog2(max(n, z)))
			block := []int{0, 0, 1, 1 << 20 / len(work)}[(i+z)%4]
			p.ForwardTruncated(team, dst, src, work, block, nil)
			p.checkValues(t, dst, src, block*len(work), 2)
			if z == n {
				p.InverseTruncated(team, dst, dst, work, block, log2(len(work)), nil)
				require.True(t, slices.Equal(src, dst), "inverse of %d", n)
			}
		}
	}
}

func sourceOf[T kernel.Word](a []T) Source[T] {
	return func(_, _ int, dst []T, t int) []T { return a[t : t+len(dst)] }
}

// product multiplies in the given number of cosets; 0 keeps the transform of b.
func (p tested[T]) product(team parallel.Team, s Shape, a, b []T, cosets int) []T {
	u := In(s, p.random(4, s.Words()), 1)
	p.ForwardColumns(team, u, len(a), sourceOf(a))
	for _, coset := range s.Cosets(max(cosets, 1)) {
		folded, power := make([]T, min(coset.Size, len(b))), uint64(1)
		for at := 0; at < len(b); at, power = at+coset.Size, p.Field.Mul(power, p.BlockConstant(coset.Block)) {
			run := b[at:min(at+coset.Size, len(b))]
			p.Field.MulAdd(folded[:len(run)], folded, run, p.Field.Const(power))
		}
		v := In(coset.Shape, memory.Table[T](coset.Words()), 1)
		p.ForwardColumns(team, v, len(folded), sourceOf(folded))
		operand := AfterColumns
		if cosets == 0 {
			p.ForwardRows(team, v)
			operand = Transformed
		}
		p.MultiplyRows(team, u, v, operand)
	}
	out := make([]T, len(a)+len(b)-1)
	p.InverseColumns(team, u, 0, len(out), 1, func(_, _ int, src []T, t int) { copy(out[t:], src) })
	return out
}

func TestProducts(t *testing.T) { eachPrime(t, testProducts[uint32], testProducts[uint64]) }

func testProducts[T kernel.Word](t *testing.T, p tested[T]) {
	team := parallel.NewTeam(t.Context(), 2)
	for i, n := range []int{1, 2, 63, 64, 65, 129, 200, 1000, 4097, 5555, 8192, 33000, 65536, 70001, 200000} {
		a, b := p.random(5, n/(2+i%2)+1), p.random(6, n-n/(2+i%2))
		want := reference.Mul(p.eval(a, 12345), p.eval(b, 12345), p.Field.Q)
		for _, compact := range []bool{false, true} {
			s := NewShape[T](n, compact)
			for _, cosets := range []int{0, 1, 2, 8} {
				if cosets <= s.MaxCosets() {
					require.Equal(t, want, p.eval(p.product(team, s, a, b, cosets), 12345), "length %d, compact %t, %d cosets", n, compact, cosets)
				}
			}
		}
	}
}
