package cyclotomic_test

import (
	"context"
	"fmt"
	"log"

	"github.com/kummer/kummer/cyclotomic"
)

func ExampleVerify() {
	report, err := cyclotomic.Verify(37, 32)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("Vandiver %v: v = %d mod %d\n", report.Vandiver, report.V, report.Q)
	fmt.Printf("Iwasawa %v: s = %d, t = %d\n", report.Iwasawa, report.S, report.T)

	_, err = cyclotomic.Verify(37, 2)
	fmt.Println(err)
	// Output:
	// Vandiver verified: v = 81 mod 149
	// Iwasawa verified: s = 30, t = 31
	// (37, 2) is not an irregular pair: B_2 is 31 mod 37
}

func ExampleRecheck() {
	ctx, opts := context.Background(), cyclotomic.Options{Threads: 2}
	report, err := cyclotomic.VerifyContext(ctx, 691, 12, opts)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(cyclotomic.Recheck(ctx, report, opts))

	report.V ^= 4
	fmt.Println(cyclotomic.Recheck(ctx, report, opts))
	// Output:
	// <nil>
	// mismatch for (691, 12): v is 77 in the report and 73 on recheck
}

func ExampleVerifyPrime() {
	report, err := cyclotomic.VerifyPrime(157)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Indices, report.Vandiver)
	if c := report.Conclusion; c != nil {
		fmt.Printf("λ = %d, ν = %d, %s\n", c.Lambda, c.Nu, c.ClassGroup)
	}
	// Output:
	// [62 110] verified
	// λ = 2, ν = 2, (Z/157^n Z)^2
}

// 59 is irregular, and 41241 = 3·59·233.
func ExampleRelativeClassNumber() {
	fmt.Println(cyclotomic.RelativeClassNumber(59))
	// Output: 41241 <nil>
}
