package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/console"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cyclotomic"
)

// asProgram is the environment variable that turns the test binary into kummer.
const asProgram = "KUMMER_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

type outcome struct {
	code     int
	out, log string
}

func call(t *testing.T, stdin string, args ...string) outcome {
	var out, log bytes.Buffer
	code := run(t.Context(), args, strings.NewReader(stdin), &out, &log)
	return outcome{code, out.String(), log.String()}
}

// kummer returns the output of a call that has to succeed in silence.
func kummer(t *testing.T, args ...string) string {
	t.Helper()
	o := call(t, "", args...)
	require.Equal(t, outcome{out: o.out}, o, args)
	return o.out
}

// knownTable returns the published lines for the primes below a bound.
func knownTable(t *testing.T, below int) string {
	text, err := os.ReadFile("../../bernoulli/testdata/pairs-below-20000.txt")
	require.NoError(t, err)
	var table strings.Builder
	for line := range strings.Lines(string(text)) {
		if p, _ := strconv.Atoi(strings.Fields(line)[0]); p < below {
			table.WriteString(strings.TrimSpace(line) + "\n")
		}
	}
	return table.String()
}

func decode(t *testing.T, text string) (object map[string]any) {
	require.NoError(t, json.Unmarshal([]byte(text), &object), text)
	return object
}

func TestOutput(t *testing.T) {
	for _, c := range []struct{ args, stdin, want string }{
		{"indices 3 37, 157 2^7+3 1,151 --method umbrella --exact --threads 2 --memory 1GiB", "", "3\n37 32\n157 62 110\n131 22\n1151 534 784 968\n"},
		{"indices --file -", "\ufeff# list\r\n37;59\r\n", "37 32\n59 44\n"},
		{"indices --json 3", "", `{"p":3,"indices":[],"method":"smooth","bound":"worst-case","least":[]}` + "\n"},
		{"indices --json 7", "", `{"p":7,"indices":[],"method":"smooth","bound":"worst-case","least":[[4,3],[2,6]]}` + "\n"},
		{"bernoulli 7", "", "0 1\n2 6\n4 3\n"},
		{"bernoulli 7 1", "", "3\n"},
		{"bernoulli 37 36e15+32", "", "0\n"},
		{"bernoulli --json 5", "", `{"p":5,"r":0,"value":1}` + "\n" + `{"p":5,"r":2,"value":1}` + "\n"},
		{"bernoulli --file -", "37,32\n7 2 4", "37 32 0\n7 2 6\n7 4 3\n"},
		{"verify --json --recheck 37", "", `{"p":37,"r":32,"q":149,"v":81,"s":30,"t":31,"beta0":1,"beta1":22,` +
			`"criterion":"sums","vandiver":"verified","iwasawa":"verified","rechecked":true}` + "\n"},
		{"verify --json 31", "", ""},
		{"indices --character=-4 3 19 31", "", "3\n19 11\n31 23\n"},
		{"indices --character −4 --json 3", "", `{"p":3,"indices":[],"method":"smooth","bound":"worst-case","least":[[1,1]]}` + "\n"},
		{"bernoulli --character -4 7", "", "1 3\n3 5\n5 5\n"}, // −1/2, 3/2 and −25/2
		{"bernoulli --character=+5 7", "", "2 5\n4 6\n6 4\n"}, // 4/5, −8 and 804/5
		{"bernoulli --character=5 7 6", "", "4\n"},
		{"bernoulli --character=5 --file -", "7 6 3", "7 6 4\n7 3 0\n"},
		{"number 0", "", "1\n"},
		{"number 1", "", "-1/2\n"},
		{"number 61", "", "0\n"},
		{"number --json 12", "", `{"n":12,"numerator":"-691","denominator":"2730"}` + "\n"},
		{"classnumber 37 --threads 2", "", "37\n"},
		{"classnumber --json 59", "", `{"p":59,"h_minus":"41241"}` + "\n"},
	} {
		assert.Equal(t, outcome{out: c.want}, call(t, c.stdin, strings.Fields(c.args)...), c.args)
	}
}

func TestVerifyAsText(t *testing.T) {
	whole := kummer(t, "verify", "157")
	assert.Contains(t, whole, kummer(t, "verify", "157", "62", "110"))
	assert.Contains(t, whole, "λ = ν = i_p = 2")
	assert.NotContains(t, kummer(t, "verify", "157", "62"), "λ", "one pair proves nothing about the prime")
	assert.Contains(t, kummer(t, "verify", "130811", "52324"), "verified: 2^r ≡ 1; β₀ ≢ 0")
	assert.Equal(t, whole+kummer(t, "verify", "37", "32"), call(t, "157\n(37, 32)", "verify", "--file", "-").out)

	var out bytes.Buffer
	v := verifier{Console: console.New(t.Context(), nil, &out, io.Discard)}
	require.NoError(t, v.finish(t.Context(), cyclotomic.Report{P: 37, R: 32, Vandiver: cyclotomic.Verified}, nil))
	require.NoError(t, v.Close(nil))
	assert.Regexp(t, `Iwasawa +inconclusive: .* do not all hold`, out.String())
	assert.Equal(t, exitInconclusive, exitCode(inconclusive(v.undecided)))
}

func TestPlanAndCensus(t *testing.T) {
	plan := decode(t, kummer(t, "plan", "--json", "131"))
	assert.Subset(t, plan, map[string]any{"p": 131.0, "m": 5.0, "n": 13.0})
	assert.Positive(t, plan["memory_bytes"])
	assert.Contains(t, []string{"rader", "umbrella"}, plan["method"])
	assert.Contains(t, kummer(t, "plan", "131"), "12, from its definition")
	assert.Contains(t, kummer(t, "plan", "3631"), "m = 15 = 3·5, n = 121 = 11^2")
	assert.Subset(t, decode(t, kummer(t, "plan", "--character=-4", "--json", "131")), map[string]any{"n": 13.0, "c": 0.0})
	assert.NotContains(t, kummer(t, "plan", "--character=-4", "131"), "c = ")
	assert.Equal(t, exitFailed, call(t, "", "plan", "--memory", "1MiB", "2^31-1").code)

	some := call(t, "", "plan", "--memory", "64MiB", "131", "200000447", "157", "200001233")
	assert.Equal(t, exitFailed, some.code)
	assert.Regexp(t, `(?s)^p = 131\n.*p = 200000447\n  refused .*limit is 64.*  memory .*p = 157\n  shape.*p = 200001233\n  refused`, some.out)
	assert.Contains(t, some.log, "2 primes are refused")
	some = call(t, "", "plan", "--json", "--method", "rader", "12076619", "131")
	assert.Equal(t, exitBadInput, some.code)
	assert.Regexp(t, `^\{"p":12076619,"refused":".*share the prime 67.*\n\{"p":131,`, some.out)

	// n = 11 for 23 and 13 for 53; n = 1 for 29, 31, 37, 41 and 43; n = 23 for 47.
	assert.Regexp(t, `(?s)n1 +3 +37\.50%.*other +5 .*total +8 `, kummer(t, "census", "23", "59"))
	assert.Subset(t, decode(t, kummer(t, "census", "--json", "0", "1e3"))["total"], map[string]any{"primes": 167.0})
}

func TestBadInputGivesExit2AndNoResults(t *testing.T) {
	empty := t.TempDir()
	for args, want := range map[string]string{
		"frobnicate": "unknown command", "indices": "either primes or --file", "indices 37 --file -": "either primes or --file",
		"indices 37 91": "7 divides it", "indices 2": "odd prime", "indices 2^32+15": "below 2^32", "indices -37": "negative",
		"indices 37,59": "into threes", "indices 37 --threads 0": "1 to 4096", "indices 37 --method smooth": "auto, rader or umbrella",
		"indices 37 --memory lots": "not a positive size", "indices --file DIR/none": "none", "indices --file DIR": "is a directory",
		"indices --file -": "holds no primes", "bernoulli 37 36": "integral", "bernoulli 37 2 4": "at most one R",
		"verify 37 30": "not an irregular pair", "verify 37 32 31": "odd", "census 5": "FROM and TO", "census 9 5": "empty",
		"sweep 3 2^33 --out DIR": "TO: ", "sweep 3 100": `"out" not set`, "sweep 3 100 --out=": "empty",
		"sweep 3 9 --out DIR --needs-over 2G --needs-up-to 1G": "must be above", "export DIR": "holds no sweep", "audit DIR/none": "none",
		"audit DIR --sample 101%": "percentage", "audit DIR --sample NaN%": "percentage", "recompute DIR": `"host" not set`,
		"slurm 3 100 --out DIR --time 5": "not a time", "stats -": "holds no primes", "help frobnicate": "unknown command",
		"sweep 3 100 --out main.go": "main.go", "slurm 3 100 --out main.go/results": "main.go",
		"indices --character=-12 7": "not fundamental", "indices --character=1 7": "other than 0 and 1", "indices --character=-2^2+1 7": "unclear",
		"indices --character=5 7 5": "p = 5 divides d = 5", "plan --character=-3 7 3": "divides", "bernoulli --character=5 5": "divides",
		"bernoulli --character=5 5 2": "divides", "verify --character=5 37": "unknown flag", "sweep 3 9 --out DIR --character=5": "unknown flag",
		"plan --character=1e10 7": "below 2^20", "plan --character=+-4 7": "unclear", "number 2^27+2": "0 to ", "number -2": "negative", "number": "N", "classnumber 91": "7 divides it", "classnumber 2^31-1": "below 2^22",
	} {
		words := strings.Fields(args)
		for i := range words {
			words[i] = strings.Replace(words[i], "DIR", empty, 1)
		}
		o := call(t, "", words...)
		assert.Equal(t, outcome{code: exitBadInput, log: o.log}, o, args)
		assert.Contains(t, o.log, want, args)
	}
}

func TestFailedChecksGiveExit1(t *testing.T) {
	for _, err := range []error{bernoulli.ErrChecksum, bernoulli.ErrMemory, results.ErrCheck, errors.Join(cyclotomic.ErrMismatch, cyclotomic.ErrNotIrregular)} {
		assert.Equal(t, exitFailed, exitCode(fmt.Errorf("wrapped: %w", err)), err)
	}
}

func TestLostOutputIsAnError(t *testing.T) {
	closed, err := os.Create(filepath.Join(t.TempDir(), "out"))
	require.NoError(t, err)
	require.NoError(t, closed.Close())
	for _, args := range [][]string{{"indices", "37"}, {"census", "3", "100"}} {
		var log bytes.Buffer
		assert.Equal(t, exitFailed, run(t.Context(), args, nil, closed, &log))
		assert.Contains(t, log.String(), "writing the results")
	}
}

func TestInterruptEndsAWaitForInput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	stdin, typist := io.Pipe()
	defer func() { assert.NoError(t, typist.Close()) }()
	go func() {
		_, err := io.WriteString(typist, "37\n59")
		assert.NoError(t, err)
		cancel()
	}()
	var out bytes.Buffer
	assert.Equal(t, exitFailed, run(ctx, []string{"indices", "--file", "-"}, stdin, &out, &out))
	assert.Equal(t, "kummer: interrupted\n", out.String())
}

func TestCampaign(t *testing.T) {
	dir, table := filepath.Join(t.TempDir(), "results"), knownTable(t, 1000)
	t.Setenv("KUMMER_HOST", "first")
	kummer(t, "sweep", "3", "300", "--out", dir)
	t.Setenv("KUMMER_HOST", "second")
	kummer(t, "sweep", "500", "1e3", "--out", dir)

	o := call(t, "", "export", dir)
	assert.Equal(t, outcome{code: exitFailed, log: o.log}, o)
	assert.Contains(t, o.log, "from 307 to 499 are missing")
	assert.Contains(t, call(t, "", "audit", dir).out, "gap: the 33 primes from 307 to 499 are missing")
	assert.Equal(t, knownTable(t, 300), kummer(t, "export", dir, "--to", "300"))
	assert.Equal(t, 167-33, strings.Count(call(t, "", "export", dir, "--allow-gaps").out, "\n"))

	assert.Equal(t, "[0, 1000): 33 primes computed, 134 already stored\n", kummer(t, "sweep", "0", "1000", "--out", dir))
	assert.Equal(t, table, kummer(t, "export", dir))
	assert.Contains(t, kummer(t, "audit", dir), "167 audited")
	assert.Contains(t, kummer(t, "audit", dir, "--sample", "10%", "--seed", "5"), "17 audited with seed 5")
	assert.Contains(t, kummer(t, "slurm", "3", "1000", "--out", dir), "nothing is missing")

	record := func() map[string]any {
		return decode(t, kummer(t, "export", dir, "--json", "--from", "37", "--to", "38"))
	}
	assert.Equal(t, "first", record()["host"])
	assert.Contains(t, kummer(t, "recompute", dir, "--host", "first", "--withdraw-only"), "61 primes to compute again")
	assert.Equal(t, exitFailed, call(t, "", "export", dir).code)
	assert.Contains(t, kummer(t, "recompute", dir, "--host", "first"), "61 primes computed")
	assert.Equal(t, "second", record()["host"])
	assert.Equal(t, table, kummer(t, "export", dir))

	chart := filepath.Join(t.TempDir(), "chart.svg")
	statistics, _, found := strings.Cut(kummer(t, "stats", dir, "--svg", chart), "\nEstablished for the 167 odd primes")
	assert.True(t, found)
	assert.Equal(t, call(t, table, "stats", "-").out, statistics)
	assert.FileExists(t, chart)
	assert.Equal(t, []any{103.0, 50.0, 11.0, 3.0}, decode(t, kummer(t, "stats", "--json", dir))["counts"])
}

func TestStatsOfAFaultyTable(t *testing.T) {
	assert.Contains(t, call(t, "37 32\n59 44\n", "stats", "-").log, "starting with 41")
	o := call(t, "157 62\n157 110\n", "stats", "-")
	assert.Equal(t, exitBadInput, o.code)
	assert.Contains(t, o.log, "line 2: p = 157 has come before")
}

func TestHostWithdrawsItselfASecondTime(t *testing.T) {
	t.Setenv("KUMMER_HOST", "self")
	dir := t.TempDir()
	withdraw := func() string { return kummer(t, "recompute", dir, "--host", "self", "--withdraw-only") }
	kummer(t, "sweep", "3", "100", "--out", dir)
	assert.Contains(t, withdraw(), "24 primes to compute again")
	kummer(t, "sweep", "100", "200", "--out", dir)
	assert.Contains(t, withdraw(), "45 primes to compute again")
	assert.Empty(t, call(t, "", "export", dir, "--allow-gaps").out)

	kummer(t, "sweep", "3", "50", "--out", dir)
	o := call(t, "", "recompute", dir, "--host", "self")
	assert.Equal(t, exitOK, o.code)
	assert.Contains(t, o.log, "keeping the 14 primes that host self has stored since")
	assert.Equal(t, knownTable(t, 200), kummer(t, "export", dir))
}

func TestHelp(t *testing.T) {
	assert.Contains(t, kummer(t, "help"), "Exit codes")
	assert.Contains(t, kummer(t, "help", "sweep"), "--needs-over")
	assert.Contains(t, kummer(t, "help", "completion"), "bash")
}
