package bench

import (
	"crypto/aes"
	"crypto/cipher"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cyclotomic"
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/cyclic"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/rader"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/word"
)

// compare times run, and reports the time of each of its units beside what package cost assumes.
func compare(b *testing.B, name string, assumed, units float64, run func()) {
	b.Run(name, func(b *testing.B) {
		measure(b, units, "unit", func() error {
			run()
			return nil
		})
		b.ReportMetric(assumed, "assumed-ns/unit")
	})
}

// BenchmarkCosts measures the times of package cost on this machine.
func BenchmarkCosts(b *testing.B) {
	eachField(b, fieldCosts[uint64])
	eachField32(b, fieldCosts[uint32])
	eachBackend(b, func(b *testing.B) {
		r, x := kernel.NewRing32(largest32), make([]uint32, inL1)
		compare(b, "bits=32/ProductNanos", cost.ProductNanos(32, r.Q), inL1, func() { r.Scale(x, x, r.Const(3)) })
	})
	memoryCosts(b)
	valueCosts(b)
	termCosts(b)
	callCosts(b)
	sumCosts(b)
}

func fieldCosts[T kernel.Word](b *testing.B, q uint64) {
	const log = 14
	p, x := crt.Load[T](q, log), randomWords[T](1<<log, q)
	full := fft.NewFull(p, len(x), 0)
	compare(b, "ButterflyNanos", cost.ButterflyNanos(p.Field.Kernels()), log<<log/2, func() { full.Forward(&parallel.Team{}, x, x) })
	if kernel.Bits[T]() == 64 {
		compare(b, "ProductNanos", cost.ProductNanos(64, q), inL1, func() { p.Field.Scale(x[:inL1], x, p.Field.Const(3)) })
	}
}

// termCosts is for the schoolbook products.
func termCosts(b *testing.B) {
	const terms = 128
	x, y := make([]uint64, terms+2*kernel.Margin), make([]uint64, 2*terms+2*kernel.Margin)
	dst, high := make([]uint64, terms), make([]uint64, terms)
	if small, large := kernel.NewSchoolbook(3329), kernel.NewSchoolbook(1e9); large.HasVectors() {
		compare(b, "Term16Nanos", cost.Term16Nanos, terms*terms, func() { small.InVectors(dst, dst, high, x, y, terms) })
		compare(b, "Term32Nanos", cost.Term32Nanos, terms*terms, func() { large.InVectors(dst, dst, high, x, y, terms) })
	}
	x = reference.Random(1, 2*terms, 1<<62-57)
	s := kernel.NewSchoolbook(1<<62 - 57)
	compare(b, "Term64Nanos", cost.Tuned().Term64Nanos, terms*terms, func() { s.Coefficients(dst, x[:terms], x, terms) })
}

const largest32 = 4294967291

func memoryCosts(b *testing.B) {
	const words = 1 << 23
	compare(b, "TouchNanos", cost.TouchNanos, words, func() {
		var arena memory.Arena
		defer arena.Release()
		fresh, err := arena.Take(words)
		require.NoError(b, err)
		for i := 0; i < words; i += 512 {
			fresh[i] = 1
		}
	})
	f, r := kernel.NewField[uint64](prime(b, 50, 2)), kernel.NewRing32(largest32)
	large, inL1 := memory.Huge[uint64](words), memory.Huge[uint64](fft.MaxRun)
	eachRun := func(visit func(run []uint64)) func() {
		return func() {
			for run := range slices.Chunk(large, fft.MaxRun) {
				visit(run)
			}
		}
	}
	compare(b, "MainMemoryNanos", cost.MainMemoryNanos, words, eachRun(func(run []uint64) { f.Plus(run, run, inL1) }))
	compare(b, "LastCacheNanos", cost.LastCacheNanos, cost.LastCacheWords/2, func() {
		for run := range slices.Chunk(large[:cost.LastCacheWords/2], fft.MaxRun) {
			f.Plus(run, run, inL1)
		}
	})
	compare(b, "RereadNanos", cost.RereadNanos, 2*words, eachRun(func(run []uint64) { r.CountZeros(memory.Cast[uint32](run)) }))
}

func valueCosts(b *testing.B) {
	r, x, exponents := kernel.NewRing32(largest32), make([]uint32, inL1), make([]uint32, inL1)
	for i, e := range reference.Random(1, inL1, 1<<28) {
		exponents[i] = uint32(e)
	}
	powers := kernel.NewPowers(&r.Ring, 1, 3, 1<<28)
	compare(b, "LookUpNanos", cost.LookUpNanos, inL1, func() { powers.At(x, exponents) })

	field, long := kernel.NewField[uint64](largest32), make([]uint64, inL1)
	compare(b, "PackNanos", cost.PackNanos, inL1, func() {
		r.PackResidues(x, long, field)
		r.Widen(long, x)
	})

	block, err := aes.NewCipher(make([]byte, aes.BlockSize))
	require.NoError(b, err)
	stream, draws, lifted := cipher.NewCTR(block, make([]byte, aes.BlockSize)), make([]uint16, inL1), make([]uint64, inL1)
	compare(b, "RandomLiftNanos", cost.RandomLiftNanos, inL1, func() {
		stream.XORKeyStream(memory.Cast[byte](draws), memory.Cast[byte](draws))
		r.LiftRandom(lifted, x, draws, 1<<49)
	})
}

func callCosts(b *testing.B) {
	r, one := kernel.NewRing32(largest32), make([]uint32, 1)
	w := r.Const(3)
	compare(b, "KernelCallNanos", cost.KernelCallNanos, 1, func() { r.MulAdd(one, one, one, w) })

	// A convolution of a few values is little but the time to find them and move them.
	const rows = 1024
	x := make([]uint32, 4*rows)
	for _, c := range []struct {
		name    string
		long    int
		assumed float64
	}{{"RowNanos+TransposeNanos", 1, cost.RowNanos + cost.TransposeNanos}, {"RowNanos+4·TransposeNanos", 4, cost.RowNanos + 4*cost.TransposeNanos}} {
		l, _ := cyclic.Plan(cyclic.Matrix{Rows: rows, Modulus: r.Q, WordBits: 32}.Spec(c.long, nil), cyclic.Resources{Words: math.MaxUint64})
		v := cyclic.New(l, &r.Ring).Filter(false, func(dst, _ []uint32, _, _ int) { clear(dst) })
		scratch := memory.Huge[uint64](int(l.ScratchWords))
		store := memory.Stack(memory.Huge[uint64](int(l.KeptWords)))
		v.Keep(parallel.Team{}, &store, scratch)
		compare(b, c.name, c.assumed, rows, func() { v.Apply(parallel.Team{}, cyclic.Rows[uint32]{Count: rows, Values: x}, scratch) })
	}

	// Rows of length 3 are little but the starts of four sums, and three such convolutions.
	moves, _ := rader.Plan(cyclic.Matrix{N: 3, Rows: rows, Modulus: 7, WordBits: 32}, word.Factor(3), 0, cyclic.Resources{Words: math.MaxUint64})
	dft, scratch := rader.New(moves, kernel.NewRing[uint32](7), 2), memory.Huge[uint64](int(moves.ScratchWords))
	compare(b, "4·AdditionNanos+4·RowNanos", 4*cost.AdditionNanos+4*cost.RowNanos, rows, func() { dft.Transform(parallel.Team{}, x[:3*rows], scratch) })

	p, shape := crt.Load[uint64](prime(b, 50, 1<<30), fft.MinLog[uint64]()), fft.NewShape[uint64](1, false)
	poly := fft.In(shape, memory.Huge[uint64](shape.Words()), 1)
	compare(b, "TransformNanos", cost.TransformNanos, 1, func() {
		p.ForwardColumns(parallel.Team{}, poly, 1, func(_, _ int, dst []uint64, _ int) []uint64 {
			dst[0] = 1
			return dst
		})
		p.ForwardRows(parallel.Team{}, poly)
	})
	compare(b, "ConvolutionNanos", cost.ConvolutionNanos, 1, func() {
		l, _ := cyclic.Plan(cyclic.Matrix{Rows: 1, Modulus: r.Q, WordBits: 32}.Spec(100, []int{2}), cyclic.Resources{Words: math.MaxUint64})
		cyclic.New(l, &r.Ring)
	})
	// 1009 has no horizontal stage, and few values.
	compare(b, "StageNanos", cost.StageNanos, 2, func() {
		_, err := bernoulli.IrregularIndices(1009)
		require.NoError(b, err)
	})
}

func sumCosts(b *testing.B) {
	const p, r = 2010401, 1234960
	report, err := cyclotomic.Verify(p, r)
	require.NoError(b, err)
	compare(b, "VerifyNanos", cost.VerifyNanos, p, func() {
		_, err := cyclotomic.Verify(p, r)
		require.NoError(b, err)
	})
	// Two primes have twenty residues and one pair.
	compare(b, "AuditNanos", cost.AuditNanos, 2*p, func() {
		require.NoError(b, cyclotomic.Recheck(b.Context(), report, cyclotomic.Options{}))
		for index := 2; index <= 40; index += 2 {
			_, err := bernoulli.Single(p, index)
			require.NoError(b, err)
		}
	})
}
