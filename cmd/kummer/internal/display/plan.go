package display

import (
	"fmt"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/console"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/modarith"
)

// Plan describes the plan of p, which may be empty, and why it is refused, unless refused is "".
func Plan(p uint32, plan bernoulli.Plan, refused string) []byte {
	text := fmt.Appendf(nil, "p = %d\n", p)
	line := func(key, format string, args ...any) {
		text = fmt.Appendf(text, "  %-12s %s\n", key, fmt.Sprintf(format, args...))
	}
	if refused != "" {
		line("refused", "%s", refused)
	}
	if plan.P == 0 {
		return text
	}
	line("shape", "m = %s, n = %s", factored(plan.M), factored(plan.N))
	line("split", "%d × %d", plan.Rows, plan.Columns)
	if plan.C == 0 {
		line("method", "%s", plan.Method)
	} else {
		line("method", "%s, c = %d", plan.Method, plan.C)
	}
	if plan.Rejected != "" {
		line("not rader", "%s", plan.Rejected)
	}
	if len(plan.Primes) > 0 {
		line("convolution", "%s modulo %s", Join(plan.Axes, " × "), Join(plan.Primes, " and "))
	} else if len(plan.Axes) > 0 {
		line("convolution", "%s, from its definition", Join(plan.Axes, " × "))
	}
	if plan.Cosets > 0 {
		line("blocking", "each row on its own, in %s", Count(plan.Cosets, "part", "parts"))
	}
	line("bound", "%s", plan.Bound)
	line("memory", "%s", memory.Format(plan.MemoryBytes))
	line("time", "about %s on one thread", console.FormatSeconds(plan.EstimatedTime.Seconds()))
	return text
}

// factored returns "12 = 2^2·3", or just the number if it is 1 or a prime.
func factored(n uint32) string {
	if n == 1 || modarith.IsPrime(uint64(n)) {
		return fmt.Sprint(n)
	}
	var factors []string
	for _, f := range modarith.Factor(uint64(n)) {
		text := fmt.Sprint(f.Prime)
		if f.Exp > 1 {
			text += fmt.Sprintf("^%d", f.Exp)
		}
		factors = append(factors, text)
	}
	return fmt.Sprintf("%d = %s", n, Join(factors, "·"))
}
