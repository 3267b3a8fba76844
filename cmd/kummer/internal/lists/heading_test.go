package lists

import "testing"

func TestNamedListsAreRead(t *testing.T) {
	const name = "line 1: skipping the name"
	checkReadings(t, []reading{
		{primeLayout, "Irregular primes: 37, 59, 67,\n101, 103", "37 59 67; 101 103", name + ` "Irregular primes:"$`},
		{primeLayout, "name = [37, 59]", "37 59", name},
		{primeLayout, "x <- c(37,\n59)", "37; 59", name},
		{primeLayout, "Primes: 37,\n59", "37; 59", name},
		{primeLayout, "L := [2, 3];\nM := [5];", "3; 5", name},
		{primeLayout, `{"primes": [37, 59]}`, "37 59", name},
		{primeLayout, "Known: 101,103", "101 103", name},
		{primeLayout, "Primes for n = 5: 37, 59", "37 59", name},
		{rowLayout, "pairs = [(37, 32), (59, 44)]", "37 32; 59 44", name},
		{rowLayout, "d = {37:32,59:44}", "37 32; 59 44", name},
		{pairLayout, "Pairs: 37 100\n59 2", "37 100; 59 2", name},
	})
}

func TestHeadingsWithNumbersAreSkipped(t *testing.T) {
	for _, heading := range []string{
		"Table 3", "Primes up to 101", "Primes from 3 to 101", "Primes between 3 and 101", "Range: [3, 101]", "Primes with 3 < p < 101",
		"Primes below 163 577 856", "First 163,577,856", "Limit: 13,109", "Count: 3,,", "Primes: 100", "p = 3, 7 mod 20", "shape: (3, 1)",
		"May 3, 2003", "Date: 23 12 2024", "Thu Dec 23 16:16:44 UTC 2026", "Math. Comp. 61 (1993), 151-153",
	} {
		checkReadings(t, []reading{{primeLayout, heading + "\n37", "37", "line 1: skipping the heading"}})
	}
	checkReadings(t, []reading{
		{primeLayout, "Primes: 3\n37 59\n67", "37 59; 67", "skipping the heading"},
		{rowLayout, "Primes: 3\n31\n37 32\n59 44", "31; 37 32; 59 44", "skipping the heading"},
		{pairLayout, "Pairs: 3\n37 32\n157 62 110", "37 32; 157 62 110", "skipping the heading"},
	})
}

func TestPrimesAmongWordsAreRefused(t *testing.T) {
	const names = "line 1: .* has names among its numbers"
	checkRefusals(t, []refusal{
		{primeLayout, "Primes 37 59 67\n101", names},
		{primeLayout, "They are 37 and 59.\n101", names},
		{primeLayout, "Primes: 37, 59 (new)\n101", names},
		{primeLayout, "Besides 37, 59: 67, 101\n103", names},
		{primeLayout, "Irregular primes: 37\n59", names},
		{rowLayout, "pair 37 32\n59 44", names},
		{primeLayout, "Known: 37, 57, 67\n101", "line 1: p = 57 is not prime"},
		{primeLayout, "37\nTotal: 3, 5", `line 2: "Total" is not a number`},
	})
}

func TestClosingDots(t *testing.T) {
	for _, text := range []string{"37, 59, ...", "37, 59...", "[37, 59, …]", "37 59\n...\n", "x = {37, 59, ...};"} {
		checkReadings(t, []reading{{primeLayout, text, "37 59", `skipping "\.\.\."`}})
	}
	checkRefusals(t, []refusal{
		{primeLayout, "3 5 ...\n97", `line 2: numbers follow the "\.\.\." of line 1`},
		{primeLayout, "[3, 5, ..., 97]", `line 1: "\.\.\." is not a number`},
	})
}
