package fft

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/modarith"
)

const testLog = 27

func testPrime(t testing.TB, limit uint64) (p *Prime, root uint64) {
	q, err := modarith.PrimeBelow(limit, 1<<testLog)
	require.NoError(t, err)
	root, err = modarith.RootOfUnity(1<<testLog, q)
	require.NoError(t, err)
	return New(kernel.NewField(q), root, testLog), root
}

func eachPrime(t *testing.T, test func(t *testing.T, p *Prime, root uint64)) {
	kerneltest.Each(t, func(t *testing.T) {
		for _, limit := range []uint64{kernel.RoomyLimit, kernel.VectorLimit, kernel.WordLimit} {
			if limit == kernel.RoomyLimit && kernel.Active() != kernel.IFMA {
				continue
			}
			p, root := testPrime(t, limit)
			test(t, p, root)
		}
	})
}

// checkValues compares some of got, its last value included, with Horner's rule.
func checkValues(t *testing.T, got, src []uint64, root, q uint64, samples int) {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, uint64(len(got))))
	for i := len(got) - 1; samples > 0; i, samples = rng.IntN(len(got)), samples-1 {
		x := reference.Pow(root, uint64(reference.Reverse(i, testLog)), q)
		require.Equal(t, reference.Eval(src, x, q), got[i], "value %d of %d from %d", i, len(got), len(src))
	}
}

func TestFullTransforms(t *testing.T) {
	eachPrime(t, func(t *testing.T, p *Prime, root uint64) {
		for log := MinLog; log <= 18; log++ {
			src, dst := reference.Random(1, 1<<log, p.Q), make([]uint64, 1<<log)
			p.Forward(parallel.Team{}, dst, src)
			checkValues(t, dst, src, root, p.Q, 4)

			team, shared := parallel.NewTeam(t.Context(), 3), slices.Clone(src)
			p.Forward(team, shared, shared)
			require.True(t, slices.Equal(dst, shared), "threads, 2^%d", log)
			p.Inverse(team, shared, shared)
			require.True(t, slices.Equal(src, shared), "threaded inverse, 2^%d", log)
			p.Inverse(parallel.Team{}, shared, dst)
			require.True(t, slices.Equal(src, shared), "inverse, 2^%d", log)
		}
	})
}

func TestTruncatedTransforms(t *testing.T) {
	lengths := []int{1<<15 + 1, 1<<16 + 1<<15 + 777}
	for n := 1; n <= 300; n++ {
		lengths = append(lengths, n)
	}
	eachPrime(t, func(t *testing.T, p *Prime, root uint64) {
		team := parallel.NewTeam(t.Context(), 2)
		for _, n := range lengths {
			for _, z := range []int{1, n/3 + 1, 2*n + 1, n} {
				src, dst := reference.Random(2, z, p.Q), make([]uint64, n)
				work := reference.Random(3, TruncatedWords(max(n, z)), p.Q)
				p.ForwardTruncated(team, dst, src, work)
				checkValues(t, dst, src, root, p.Q, 3)
				if z == n {
					p.InverseTruncated(team, dst, dst, work)
					require.True(t, slices.Equal(src, dst), "inverse of %d", n)
				}
			}
		}
	})
}

func sourceOf(a []uint64) Source {
	return func(_, _ int, dst []uint64, t int) []uint64 { return a[t : t+len(dst)] }
}

// product multiplies in the given number of parts; 0 keeps the transform of b.
func product(team parallel.Team, p *Prime, s Shape, a, b []uint64, parts int) []uint64 {
	u := s.In(reference.Random(4, s.Words(), p.Q), 1)
	p.Split(team, u, len(a), sourceOf(a))
	for _, part := range s.Parts(max(parts, 1)) {
		folded, power := make([]uint64, min(part.Size, len(b))), uint64(1)
		for at := 0; at < len(b); at, power = at+part.Size, p.Mul(power, p.Wrap(part.Block)) {
			run := b[at:min(at+part.Size, len(b))]
			p.MulAdd(folded[:len(run)], folded, run, p.Const(power))
		}
		v := part.In(memory.Words(part.Words()), 1)
		p.Split(team, v, len(folded), sourceOf(folded))
		if parts == 0 {
			p.Transform(team, v)
		}
		p.Multiply(team, u, v, parts > 0)
	}
	out := make([]uint64, len(a)+len(b)-1)
	p.Join(team, u, 0, len(out), 1, func(_, _ int, src []uint64, t int) { copy(out[t:], src) })
	return out
}

func TestProducts(t *testing.T) {
	eachPrime(t, func(t *testing.T, p *Prime, _ uint64) {
		team := parallel.NewTeam(t.Context(), 2)
		for i, n := range []int{1, 2, 63, 64, 65, 200, 1000, 4097, 5555, 8192, 33000, 65536, 70001, 200000} {
			a, b := reference.Random(5, n/(2+i%2)+1, p.Q), reference.Random(6, n-n/(2+i%2), p.Q)
			want := reference.Mul(reference.Eval(a, 12345, p.Q), reference.Eval(b, 12345, p.Q), p.Q)
			for _, compact := range []bool{false, true} {
				s := NewShape(n, compact)
				for _, parts := range []int{0, 1, 2, 8} {
					if parts <= s.MaxParts() {
						got := product(team, p, s, a, b, parts)
						require.Equal(t, want, reference.Eval(got, 12345, p.Q), "length %d, compact %t, %d parts", n, compact, parts)
					}
				}
			}
		}
	})
}
