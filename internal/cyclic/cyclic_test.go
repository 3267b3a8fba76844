package cyclic

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
)

// at returns one value of a convolution from its definition.
func at(s Spec, u, v []uint32, negacyclic bool, index int) uint64 {
	sum := uint64(0)
	for from, x := range u {
		plane, step := 0, s.Planes()
		for _, n := range s.Short {
			step /= n
			plane += (index/s.Long/step%n - from/s.Long/step%n + n) % n * step
		}
		t := index%s.Long - from%s.Long
		term := uint64(x) * uint64(v[plane*s.Long+(t+s.Long)%s.Long]) % s.Modulus
		if t < 0 && negacyclic {
			term = s.Modulus - term
		}
		sum += term
	}
	return sum % s.Modulus
}

func check(t *testing.T, l Layout, threads int, u, v []uint32) {
	t.Helper()
	e, team := New(l, kernel.NewRing[uint32](l.Modulus)), parallel.NewTeam(t.Context(), threads)
	size := len(v)
	for _, negacyclic := range []bool{false, true} {
		x, words := slices.Clone(u), reference.Random(1, int(l.Words()), math.MaxUint64)
		filter := e.Filter(negacyclic, func(dst, _ []uint32, plane, t int) { copy(dst, v[plane*l.Long+t:]) })
		filter.Apply(team, Rows[uint32]{Count: l.Rows, Values: x}, words)
		for i := len(x) - 1; i >= 0; i -= len(x)/5 + 1 {
			require.Equal(t, at(l.Spec, u[i/size*size:][:size], v, negacyclic, i%size), uint64(x[i]), "value %d of %+v", i, l)
		}
	}
}

func random(seed uint64, n int, modulus uint64) []uint32 {
	x := make([]uint32, n)
	for i, v := range reference.Random(seed, n, modulus) {
		x[i] = uint32(v)
	}
	return x
}

// TestEveryLayout tightens the memory until no leaner layout is left.
func TestEveryLayout(t *testing.T) {
	const p = 4294967291
	kerneltest.Each(t, func(t *testing.T) {
		for _, s := range []Spec{
			{Long: 1, Rows: 1}, {Long: 5, Short: []int{2, 3}, Rows: 300}, {Long: 77, Rows: 200},
			{Long: 50, Short: []int{4, 13, 6}, Rows: 2}, {Long: 1500, Short: []int{11}, Rows: 17},
			{Long: 35001, Short: []int{2}, Rows: 2},
		} {
			if testing.Short() && s.Long > 1000 {
				continue
			}
			s.Modulus, s.WordBits, s.Bound = p, 32, p/2
			size := s.Planes() * s.Long
			u, v := random(1, s.Rows*size, p), random(2, size, p)
			for res := (Resources{Threads: 2, Words: math.MaxUint64}); ; {
				l, ok := Plan(s, res)
				require.True(t, ok)
				if l.Words() > res.Words {
					break
				}
				check(t, l, res.Threads, u, v)
				res.Words = l.Words() - 1
			}
		}
	})
}

// TestEveryVariant runs the layouts by plane and not, whichever the costs prefer.
func TestEveryVariant(t *testing.T) {
	const p = 2147483647
	kerneltest.Each(t, func(t *testing.T) {
		for i, s := range []Spec{{Long: 1203, Short: []int{12, 3}, Rows: 2}, {Long: 8197, Short: []int{5}, Rows: 1}} {
			s.Modulus, s.WordBits, s.Bound = p, 32, []uint64{1, p / 2}[i]
			size := s.Planes() * s.Long
			u, v := random(1, s.Rows*size, s.Bound+1), random(2, size, p)
			res, byPlane := Resources{Threads: 2}, 0
			for _, shape := range []fft.Shape{fft.NewWrappedShape(s.Long, false, kernel.Active().HasVectors()), fft.NewWrappedShape(s.Long, true, false)} {
				l := Layout{Spec: s, Primes: s.demand(shape.Log()).Choices(crt.WorstCase, kernel.Active())[0].Primes, batch: 1, sideBySide: 1}
				l.variants(shape, res, func(l Layout) {
					if l.byPlane {
						byPlane++
					}
					if l.Cosets <= 2 && (l.byPlane || !testing.Short()) {
						l.estimate(res.Threads)
						check(t, l, res.Threads, u, v)
					}
				})
			}
			require.GreaterOrEqual(t, byPlane, 4)
		}
	})
}

// TestWorstCase puts the coefficients at their bound, on both sides of the
// length at which one prime stops being enough.
func TestWorstCase(t *testing.T) {
	const p, bound = 4294967291, 1000
	kerneltest.Each(t, func(t *testing.T) {
		counts := map[bool]int{}
		for long := 255; long <= 268; long++ {
			s := Spec{Modulus: p, WordBits: 32, Long: long, Rows: 1, Bound: bound}
			l, ok := Plan(s, Resources{Words: math.MaxUint64, Policy: crt.WorstCase})
			require.True(t, ok)
			require.False(t, l.Random)
			counts[len(l.Primes) == 1 && l.Primes[0] < kernel.VectorLimit]++
			for _, v := range []uint32{p / 2, p/2 + 1} {
				check(t, l, 1, slices.Repeat([]uint32{bound}, long), slices.Repeat([]uint32{v}, long))
			}
		}
		require.Equal(t, kernel.Active().HasVectors(), len(counts) == 2)
	})
}

// TestRandomLiftDefeatsTheWorstCase has inputs on which the centred lift would overflow.
func TestRandomLiftDefeatsTheWorstCase(t *testing.T) {
	const p, bound, long = 4294967291, 50, 20000
	kerneltest.Each(t, func(t *testing.T) {
		l, ok := Plan(Spec{Modulus: p, WordBits: 32, Long: long, Rows: 1, Bound: bound}, Resources{Words: math.MaxUint64, Policy: crt.RandomLift})
		require.True(t, ok && l.Random)
		require.Greater(t, uint64(long*bound*p), 2*l.Primes[0])
		check(t, l, 1, slices.Repeat([]uint32{bound}, long), slices.Repeat([]uint32{p / 2}, long))
	})
}
