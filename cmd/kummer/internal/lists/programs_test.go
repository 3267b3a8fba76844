package lists

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// warned returns a list and the warnings that reading it gives.
func warned(text string) (List, *[]string) {
	l, notes := list(text), new([]string)
	l.Skipped = func(message string) { *notes = append(*notes, message) }
	return l, notes
}

func TestRowsInBrackets(t *testing.T) {
	for _, text := range []string{
		"[[37,32],[157,62,110],[59,44]]", "{{37, 32}, {157, 62, 110}, {59, 44}}", "(37,32),(157,62,110),(59,44)", "(37 32)(157 62 110)(59 44)",
		"[ <37, 32>, <157, 62,\n110>, <59, 44> ]", "[(37, 32),\n (157, 62,\n  110), (59,\n 44)]", "[[37 32]\n [157 62\n  110]\n [59 44]]",
		"[[37,[32]],[157,[62, 110]],[59,[44]]]", "[[[37,32],[157,62,110]],[[59,44]]]", "[[[37],[32]],[[157],[62, 110]],[[59],[44]]]",
		"{37: [32], 157: [62, 110], 59: [44]}", "{37:32,157:[62, 110],59:44}", "{\n\"37\": [\n32\n],\n\"157\":\n[62,\n110], \"59\": [44]}",
		"<|37 -> {32}, 157 -> {62, 110}, 59 -> {44}|>", "[37, 32; 157, 62, 110; 59, 44]", "37 32; 157 62 110; 59 44",
		"[\n37,\n32\n]\n[157, 62,\n110]\n[59, 44]", "37 [32]\n157 [62,\n110]\n59: (44)", "pairs = [\n(37, 32), # first\n(157, 62, 110),\n(59, 44),\n]",
		"37,32],[157,62,110],[59,44]]",
		// Brackets around a whole table, or around single numbers, change nothing.
		"[37 32\n157 62 110\n59 44]", "[\n37, 32,\n157, 62, 110,\n59, 44\n]", "[[37 32\n157 62 110\n59 44]]",
		"[37] 32\n(157) (62) (110)\n[59; 44]", "37;32\n157; 62 ;110\n59:44",
		// As programs print them.
		"%1 = [[37, 32], [157, 62, 110]]\n%2 = \n[59 44]\n", "%7 = List([[37, 32], [157, 62, 110], [59, 44]~])",
		"Out[3]= {{37, 32}, {157, 62, \n \n>    110}, {59, \\\n44}}", "Out[3]//TableForm= 37 32\n157 62 110\n59 44",
		"[[1]]\n[1] 37 32\n\n[[2]]\n[1] 157  62\n[3] 110\n\n[[3]]\n[1] 59 44", "     [,1] [,2]\n[1,]   37   32\n[2,] 157 62 110\n[3,] 59 44",
		"   p  r\n1 37 32\n2 157 62 110\n3 59 44", "2\n37 32\n157 62 110\n59 44\nend.", "[[2, []], [37, [32]], [157, [62, 110]], [59, [44]]]",
	} {
		pairs, err := list(text).Pairs()
		assert.NoError(t, err, text)
		assert.Equal(t, []Pair{{37, 32}, {157, 62}, {157, 110}, {59, 44}}, pairs, text)
		rows, err := list(text).Rows()
		assert.NoError(t, err, text)
		assert.Equal(t, []Row{{P: 37, Indices: []uint32{32}}, {P: 157, Indices: []uint32{62, 110}}, {P: 59, Indices: []uint32{44}}}, withoutLines(rows), text)
	}
}

func TestBracketsDecideWhatAnOddNumberIs(t *testing.T) {
	for text, want := range map[string][]Pair{
		"[[37,\n59],[67,\n1]]": {{37, 59}, {67, 1}}, "37 [3,\n5]": {{37, 3}, {37, 5}}, "[37, 2, 3]": {{37, 2}, {37, 3}}, "37;2;3": {{37, 2}, {37, 3}},
		"[37, 2; 3]": {{37, 2}, {37, 3}}, `37 "2"; "3",`: {{37, 2}, {37, 3}},
		"37 [2; 3, 5]": {{37, 2}, {37, 3}, {37, 5}}, "37:2:3:5": {{37, 2}, {37, 3}, {37, 5}},
	} {
		pairs, err := list(text).Pairs()
		require.NoError(t, err, text)
		assert.Equal(t, want, pairs, text)
	}
}

func TestNestedListsBrokenAnywhere(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	space := func() string { return pick("", "", " ", "\n", "\r\n  ", "\n\n") }
	wrap := func(items []string) string {
		text := ""
		for i, item := range items {
			if i > 0 {
				text += pick(", ", ",\n", "\n, ")
			}
			text += item
		}
		signs := pick("[]", "()", "{}", "<>")
		return signs[:1] + space() + text + space() + signs[1:]
	}
	for range 500 {
		var want []Pair
		var rows []string
		for range 1 + random.IntN(4) {
			p := []uint32{37, 101, 157, 1151}[random.IntN(4)]
			var indices []string
			for range 1 + random.IntN(3) {
				r := random.Uint64N(36)
				want = append(want, Pair{p, r})
				indices = append(indices, fmt.Sprint(r))
			}
			if random.IntN(2) == 0 {
				indices = []string{wrap(indices)}
			}
			rows = append(rows, wrap(append([]string{fmt.Sprint(p)}, indices...)))
		}
		text := wrap(rows)
		got, err := list(text).Pairs()
		require.NoError(t, err, text)
		require.Equal(t, want, got, text)
	}
}

func TestOutputOfOtherPrograms(t *testing.T) {
	for _, text := range []string{
		"%1 = [37, 59, 67]", "%1 = 37\n%2 = [59, 67]~\n%3 = the last", "%6 = Vecsmall([37, 59, 67])",
		"\x1b[?2004h\x1b[0;33m? \x1b[0;37mf(3)\r\n\x1b[?2004l\r\x1b[0m\x1b[0;35m%2 = \x1b[0;36m[37, 59, 67]\x1b[0m\r\n",
		"In[1]:= f[1]\n\nOut[1]= {37, 59,\n \n>    67}\n\nIn[2]:= Quit", "In [1]: f(1)\nOut[1]: [37]\n\nIn [2]: f(2)\nOut[2]: \n[59,\n 67]",
		"Out[1]: array([37, 59,\n       67])", "(%o1) [37, 59, 67]", "sage: f(1)\n[37]\nsage: f(2)\n[59, 67]", "> f(3);\n[ <37>, <59>, <67> ]",
		"[1] 37 59 67", " [1] 37 59\n [3] 67", "[1] 37\n> f(2)\n[1] 59\n[2] 67", `[1] "37" "59" "67"`, "c(37, 59,\n67)",
		"[37]\n[59]\n[67]", "[[37]]\n[[59], [67]]", "[37,]\n[59, 67]",
	} {
		primes, err := list(text).Primes()
		assert.NoError(t, err, text)
		assert.Equal(t, []uint32{37, 59, 67}, primes, text)
	}
}

func TestWhatIsSkippedIsNoted(t *testing.T) {
	const two, numbered = "skipping 2, as p must be odd", "taking the first column for row numbers, as in a b-file of the OEIS"
	for text, want := range map[string][]string{
		"2\n3\n5\nend.":           {"line 1: " + two, `line 4: skipping "end."`},
		"2, 3, 5 End":             {`line 1: skipping "End"`, "line 1: " + two},
		"n,p\n1,2\n2,3\n3,5\nend": {`line 1: reading only 1 of the columns "n,p"`, "line 2: " + two, `line 5: skipping "end"`},
		"# A065091\n1 3\n2 5\n":   {"line 3: " + numbered},
		"0 2\n1 3\n2 5":           {"line 1: " + two, "line 2: " + numbered},
		"[3,\n5":                  {`line 1: "[" is never closed, so the list may have been cut short`},
		"3\n? f(5)\n5":            {`line 2: skipping the command "? f(5)"`},
	} {
		l, notes := warned(text)
		primes, err := l.Primes()
		require.NoError(t, err, text)
		assert.Equal(t, []uint32{3, 5}, primes, text)
		assert.Equal(t, "list, "+strings.Join(want, "\nlist, "), strings.Join(*notes, "\n"), text)
	}
}

func TestThousandsAreNotTakenForTwoOrARowNumber(t *testing.T) {
	for text, want := range map[string][]uint32{"2,137 37": {2137, 37}, "1,151\n2,137": {1151, 2137}} {
		primes, err := list(text).Primes()
		require.NoError(t, err, text)
		assert.Equal(t, want, primes, text)
	}
}

func TestDoubtfulListsAreRefused(t *testing.T) {
	checkRefusals(t, []refusal{
		{primeLayout, "2", "holds no primes"},
		{primeLayout, "37 2", "line 1: p = 2 is out of range"},
		{primeLayout, "2 59\n3 67", `line 1: p = 2 is out of range.*"n p"`},
		{primeLayout, "3 67\n4 101", `line 2: p = 4 is not prime.*"n p"`},
		{primeLayout, "1 151", "line 1: p = 1 is out of range"},
		{primeLayout, "1 151\n1 153", "^list, line 1: p = 1 is out of range"},
		{primeLayout, "1 2 3\n2 5 7", "line 1: p = 1 is out of range"},
		{primeLayout, "1 37\n2 59\n5 103", "line 3: the rows above are numbered, so expected the number 3"},
		{primeLayout, "1 37\n2 57", "line 2: p = 57 is not prime"},
		{primeLayout, "[19] 389 401", `line 1: \[19\] may be a prime, or a position`},
		{primeLayout, "[1] 37 59\n[5] 103", `line 2: R's position \[5\] should be \[3\]`},
		{primeLayout, "[[37, 32], [59, 44]]", "line 1: p = 32 is not prime.*expected only primes"},
		{primeLayout, "37\n>59", `line 2: ">" closes no "<"`},
		{primeLayout, "<37\n59", `line 1: "<" is not closed`},
		{primeLayout, "{37, 5\\\n9}", "line 1: .* is not a number"},
		{pairLayout, "[31, [37, 32], [59, 44]]", `line 1: "59" may be an r of the prime before it, or the next prime`},
		{pairLayout, "[[157,[62,110]]]", "line 1: .* is ambiguous.*put a space after each comma"},
		{pairLayout, "[[31], [37, 32]]", "line 1: p = 31 has no r after it; expected a prime and then"},
		{pairLayout, "[[31],[157,110]]", "line 1: p = 31 has no r"},
		{pairLayout, "[[37, 32],\n[58,\n44]]", "line 2: p = 58 is not prime"},
		{pairLayout, "[37 32\n58 44]", "line 2: p = 58 is not prime"},
		{pairLayout, "[37, 32; 58, 44]", "line 1: p = 58 is not prime"},
		{pairLayout, "[[NaN, 32],\n[59, 44]]", `line 1: "NaN" is not a number`},
		{rowLayout, "2 4", "line 1: p = 2 is out of range"},
		{rowLayout, "37,59,67", `line 1: r = 59 is odd.*expected one prime .* on each line, as in "157 62 110"`},
	})
}
