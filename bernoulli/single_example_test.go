package bernoulli_test

import (
	"context"
	"fmt"

	"github.com/kummer/kummer/bernoulli"
)

func ExampleSingle() {
	fmt.Println(bernoulli.Single(101, 2)) // 1/6, and 6·17 = 102
	fmt.Println(bernoulli.Single(691, 12))
	fmt.Println(bernoulli.Single(7, 12))
	// Output:
	// 17 <nil>
	// 0 <nil>
	// 0 for p = 7, B_12 is not p-integral: p-1 divides r, so p divides the denominator
}

func ExampleSingleContext() {
	fmt.Println(bernoulli.SingleContext(context.Background(), 12000239, 1272576, bernoulli.Options{Threads: 2}))
	// Output: 7 <nil>
}
