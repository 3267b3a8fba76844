package bench

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

var clone = flag.String("clone", "..", "the `directory` of the clone whose cost to an importer BenchmarkImporter measures")

const module = "github.com/kummer/kummer"

// callers are the bodies of a function in an importer's package, by the package that they import.
var callers = []struct{ name, imports, body string }{
	{"plans-and-operands", "ntt", `p, _ := ntt.NewPlan(8, 17, ntt.Options{}); x, _ = p.Forward(x, x); x, _ = p.InverseBitReversed(x, x)
		p32, _ := ntt.NewPlan32(8, 17, ntt.Options{}); y, _ := p32.Forward(nil, nil)
		o, _ := ntt.NewOperand(x, 8, 17, ntt.ProductOptions{}); x, _ = o.Convolve(x, x)
		o32, _ := ntt.NewOperand32(y, 8, 17, ntt.ProductOptions{}); o32.Convolve(y, y); ntt.Convolve(x, x, x, 17)`},
	{"modarith", "modarith", `m, _ := modarith.NewModulus(17); m.MulSlice(x, x, x); m.InvSlice(x, x); m32, _ := modarith.NewModulus32(17); m32.Dot(nil, nil)`},
	{"bigint", "bigint", `z, _ := bigint.CRT(nil, x, x); bigint.Mul(z, z, z); bigint.QuoRem(z, nil, z, z); bigint.Text(z, 10)`},
	{"poly", "poly", `r, _ := poly.NewRing(17); r.Inverse(x, x, 8); r.DivMod(x, x, x, x)`},
	{"goodthomas", "goodthomas", `m, _ := goodthomas.NewMultiPlan(nil, 17, goodthomas.MultiOptions{}); m.Forward(x, x)`},
	{"rader", "rader", `new(rader.Plan).Forward(x, x); new(rader.Plan).Operands(x)`},
	{"bernoulli", "bernoulli", `bernoulli.IrregularIndices(37); bernoulli.ModP(37); bernoulli.Single(37, 2)`},
	{"cyclotomic", "cyclotomic", `cyclotomic.Verify(37, 32); cyclotomic.VerifyPrime(37)`},
}

// An importer is a module of its own that requires the clone.
type importer struct{ dir string }

func newImporter(b *testing.B) importer {
	root, err := filepath.Abs(*clone)
	require.NoError(b, err)
	sums, err := os.ReadFile(filepath.Join(root, "go.sum"))
	require.NoError(b, err)
	m := importer{b.TempDir()}
	m.write(b, "go.sum", string(sums))
	m.write(b, "go.mod", fmt.Sprintf("module importer\ngo 1.26.0\nrequire %s v0.0.0\nreplace %[1]s => %q\n", module, root))
	return m
}

func (m importer) write(b *testing.B, name, text string) {
	require.NoError(b, os.WriteFile(filepath.Join(m.dir, name), []byte(text), 0o666))
}

// build runs go build, and returns the CPU time of all its processes.
func (m importer) build(b *testing.B, arguments ...string) time.Duration {
	cmd := exec.CommandContext(b.Context(), "go", append([]string{"build", "-mod=mod"}, arguments...)...)
	cmd.Dir = m.dir
	out, err := cmd.CombinedOutput()
	require.NoError(b, err, "%s", out)
	return cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
}

// recompile reports the CPU time to compile again the packages that match a pattern, less that of a build with nothing to do.
func (m importer) recompile(b *testing.B, pattern, target string) {
	m.build(b, target)
	var total time.Duration
	for b.Loop() {
		unusedFlag := fmt.Sprintf("-gcflags=%s=-D=/%d", pattern, time.Now().UnixNano()) // so that the cache does not have them
		total += m.build(b, unusedFlag, target) - m.build(b, target)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(total.Seconds()/float64(b.N), "cpu-s")
}

// programBytes returns the size of a program that prints an expression.
func (m importer) programBytes(b *testing.B, imports, expression string) float64 {
	m.write(b, "x.go", fmt.Sprintf("package main\nimport (\"fmt\"; %s)\nfunc main() { fmt.Println(%s) }\n", imports, expression))
	m.build(b, "-o", "program", ".")
	info, err := os.Stat(filepath.Join(m.dir, "program"))
	require.NoError(b, err)
	return float64(info.Size())
}

// BenchmarkImporter measures what the library costs the programs that import it: the time to compile package ntt with
// all that it needs of the module, the time to compile a caller after each edit, and the size of a program.
func BenchmarkImporter(b *testing.B) {
	if testing.Short() {
		b.Skip("compiles the library")
	}
	m := newImporter(b)
	b.Run("library=ntt", func(b *testing.B) { m.recompile(b, module+"/...", module+"/ntt") })
	for _, c := range callers {
		b.Run("caller="+c.name, func(b *testing.B) {
			m.write(b, "x.go", fmt.Sprintf("package importer\nimport %q\nfunc Call(x []uint64) { %s }\n", module+"/"+c.imports, c.body))
			m.recompile(b, "importer", ".")
		})
	}
	b.Run("program=primes-and-factors", func(b *testing.B) {
		var growth float64
		for b.Loop() {
			growth = m.programBytes(b, fmt.Sprintf("%q", module+"/modarith"), "modarith.Factor(91), modarith.IsPrime(91)") - m.programBytes(b, "", "91")
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(growth/1e6, "added-MB")
	})
}
