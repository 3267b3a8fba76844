package bernoulli_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/kummer/kummer/bernoulli"
)

func ExampleIrregularIndices() {
	fmt.Println(bernoulli.IrregularIndices(157))
	fmt.Println(bernoulli.IrregularIndices(163))
	_, err := bernoulli.IrregularIndices(161)
	fmt.Println(errors.Is(err, bernoulli.ErrNotPrime), err)
	// Output:
	// [62 110] <nil>
	// [] <nil>
	// true p = 161 is not prime: 7 divides it
}

func ExampleModP() {
	// 1, 1/6, −1/30, 1/42 and −1/30 modulo 11
	fmt.Println(bernoulli.ModP(11))
	// Output: [1 2 4 5 4] <nil>
}

func ExampleCompute() {
	var workspace bernoulli.Workspace // one buffer for all the primes
	defer workspace.Release()
	for _, p := range []int{491, 12613, 78233} {
		result, err := bernoulli.Compute(context.Background(), p, bernoulli.Options{Threads: 2, Workspace: &workspace})
		if err != nil {
			log.Panic(err)
		}
		fmt.Println(p, "has", len(result.Indices), "irregular indices")
	}
	// Output:
	// 491 has 3 irregular indices
	// 12613 has 4 irregular indices
	// 78233 has 5 irregular indices
}

func ExampleNewPlan() {
	plan, err := bernoulli.NewPlan(12076619, bernoulli.Options{MemoryLimit: 1 << 30})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(plan.M, plan.N, plan.Method)
	fmt.Println(plan.Rejected)
	// Output:
	// 1 6038309 umbrella
	// the unit groups of two factors of n share the prime 67, and short axes stop at 61
}

// Modulo a large prime, B_12 = −691/2730 shows its numerator.
func ExampleTable() {
	const q = 1_000_000_007
	table, err := bernoulli.Table(12, q)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(table[:4], q-table[12]*2730%q)
	// Output: [1 500000003 166666668 0] 691
}

// 19 divides the Euler number E₁₀ = −50521.
func ExampleCharacter() {
	chi, err := bernoulli.NewCharacter(-4)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(chi.IrregularIndices(19))
	fmt.Println(chi.Single(19, 11))
	// Output:
	// [11] <nil>
	// 0 <nil>
}

func ExampleNumber() {
	fmt.Println(bernoulli.Number(36))
	// Output: -26315271553053477373/1919190 <nil>
}
