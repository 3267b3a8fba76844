package product

import (
	"fmt"
	"math/big"
	"math/bits"
	"slices"
	"testing"

	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/cost/regrettest"
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/modulo"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/word"
)

// BenchmarkRegret times the plan that is chosen for a product beside those that are passed over.
func BenchmarkRegret(b *testing.B) {
	b.Run("polynomials", func(b *testing.B) {
		var tally regrettest.Tally
		for _, modulus := range []uint64{3329, 1<<20 - 3, 998244353, 1_000_000_007, 1<<32 - 5, 1<<40 - 87, 4179340454199820289, 1<<62 - 57} {
			for _, n := range []int{64, 96, 128, 192, 256, 384, 512, 700, 1 << 10, 1 << 13, 1 << 16, 1 << 20} {
				tally.Time(b, fmt.Sprintf("modulus=%d/n=%d", modulus, n), func() []regrettest.Plan { return polynomialPlans(modulus, n) })
			}
		}
		tally.Report(b)
	})
	b.Run("integers", func(b *testing.B) {
		var tally regrettest.Tally
		for _, words := range [][2]int{{64, 64}, {96, 96}, {128, 128}, {157, 157}, {192, 192}, {256, 256}, {384, 384}, {33, 4096}, {48, 4096}, {64, 4096}, {96, 4096}} {
			tally.Time(b, fmt.Sprintf("words=%dx%d", words[0], words[1]), func() []regrettest.Plan { return integerPlans(words[0], words[1]) })
		}
		tally.Report(b)
	})
}

// everyPlan returns the plans for a product with each choice of primes, and with none if the schoolbook method can do it.
func everyPlan[W uint32 | uint64](kind Kind, e extent, modulus uint64, threads int) (plans []Plan[W]) {
	schoolbook := Plan[W]{kind: kind, mod: modulo.For(modulus)}
	if e.short <= cost.TransformTerms {
		plans = append(plans, schoolbook)
	}
	t := chooseTransforms(kind, e)
	log, negacyclic := max(word.CeilLog2(t.length), fft.MinLog[uint64]()), t.wraps && kind == Negacyclic
	for _, c := range crt.Candidates(modulus, log, word.CeilLog2(e.short), negacyclic) {
		p := schoolbook
		p.useBasis(newBasis(modulus, c, log, word.CeilLog2(e.short), negacyclic), t, threads)
		plans = append(plans, p)
	}
	return plans
}

func (p *Plan[W]) name() string {
	if p.basis == nil {
		return "schoolbook"
	}
	var sizes []int
	for _, q := range p.basis.Primes {
		sizes = append(sizes, bits.Len64(q))
	}
	return fmt.Sprint(sizes, " bits, ", p.basis.On32, " on 32")
}

func polynomialPlans(modulus uint64, n int) (plans []regrettest.Plan) {
	x, y, dst := reference.Random(1, n, modulus), reference.Random(2, n, modulus), make([]uint64, 2*n-1)
	chosen := NewPlan[uint64](Linear, n, n, modulus, 1)
	others := slices.DeleteFunc(everyPlan[uint64](Linear, extent{n, n, n, n}, modulus, 1), func(p Plan[uint64]) bool { return p.name() == chosen.name() })
	for _, p := range slices.Insert(others, 0, chosen) {
		plans = append(plans, regrettest.Plan{Name: p.name(), Run: func() error { return p.Multiply(parallel.Team{}, dst, x, y) }})
	}
	return plans
}

func integerPlans(short, long int) []regrettest.Plan {
	random := func(n int) (words []big.Word) {
		for _, w := range reference.Random(uint64(n), n, 1<<63) {
			words = append(words, big.Word(2*w+1))
		}
		return words
	}
	x, y, z, words := new(big.Int).SetBits(random(short)), new(big.Int).SetBits(random(long)), new(big.Int), make([]big.Word, short+long)
	plans := []regrettest.Plan{
		{Name: "math/big", Run: func() error {
			z.Mul(x, y)
			return nil
		}},
		{Name: "transforms", Run: func() error {
			n := NewNaturals(x.Bits(), y.Bits(), 1)
			_, err := n.Multiply(parallel.Team{}, words)
			return err
		}},
	}
	if n := NewNaturals(x.Bits(), y.Bits(), 1); n.BeatsKaratsuba() {
		slices.Reverse(plans)
	}
	return plans
}
