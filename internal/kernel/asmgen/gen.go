package main

import (
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"
)

type (
	op  = operand.Op
	mem = operand.Mem
)

// kernelTypes are the types that signatures name. "go vet" checks the argument
// offsets that follow from them against the real ones.
const kernelTypes = `package kernel
type Const struct{ w, c uint64 }
type Group struct{}
type regrouping struct{}
type ChunkSum struct{}
type ExplicitCRT struct{}
type params struct{}`

// gen emits one set of kernels.
type gen struct {
	*build.Context
	set          string
	target       target
	stubs, table strings.Builder

	// The state of the function being emitted.
	fn   *ir.Function
	mask op // the lanes of a partial vector, or nil
	hoisted
}

// hoisted is what a section loads once, in its prologue.
type hoisted struct {
	prologue  []ir.Node
	constants map[string]op
	twiddles  map[int]twiddle
}

// A target is the processors that a set must run on.
type target int

const (
	withoutAVX512 target = iota
	withAVX512
	arm64
)

func newGen(set string, t target) *gen { return &gen{Context: build.NewContext(), set: set, target: t} }

func (g *gen) vectorRegisters() int {
	return [...]int{withoutAVX512: 16, withAVX512: 32, arm64: 31}[g.target]
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// kernel emits a function and enters it in the set's table as the given field.
func (g *gen) kernel(field, signature string, body func()) {
	fset := token.NewFileSet()
	file := must(parser.ParseFile(fset, "", kernelTypes, 0))
	pkg := must(new(types.Config).Check("kernel", fset, []*ast.File{file}, nil))

	name := strings.NewReplacer("[", "", "]", "").Replace(field) + g.set
	fmt.Fprintf(&g.stubs, "//go:noescape\nfunc %s%s\n\n", name, signature)
	fmt.Fprintf(&g.table, "k.%s = %s\n", field, name)
	g.Function(name)
	g.Attributes(attr.NOSPLIT)
	g.Signature(must(gotypes.ParseSignatureInPackage(pkg, "func"+signature)))
	functions := must(g.Result()).Functions()
	g.fn = functions[len(functions)-1]

	g.section(body)
	if g.target != arm64 && !strings.Contains(g.set, "Scalar") {
		g.VZEROUPPER()
	}
	g.RET()
}

// section emits some code after what it hoists, which then holds its registers no longer than that.
func (g *gen) section(body func()) {
	outer := g.hoisted
	g.hoisted = hoisted{constants: map[string]op{}, twiddles: map[int]twiddle{}}
	nodes := g.capture(body)
	g.fn.Nodes = slices.Concat(g.fn.Nodes, g.prologue, nodes)
	g.hoisted = outer
}

// capture returns the instructions that emit produces, instead of keeping them.
func (g *gen) capture(emit func()) []ir.Node {
	start := len(g.fn.Nodes)
	emit()
	nodes := slices.Clone(g.fn.Nodes[start:])
	g.fn.Nodes = g.fn.Nodes[:start]
	return nodes
}

// hoist runs load once, at the top of the section, however often it is named.
func (g *gen) hoist(name string, load func() op) op {
	if g.constants[name] == nil {
		nodes := g.capture(func() { g.constants[name] = load() })
		g.prologue = append(g.prologue, nodes...)
	}
	return g.constants[name]
}

// hoistTwiddle is hoist for an entry of the twiddle table.
func (g *gen) hoistTwiddle(index int, load func() twiddle) twiddle {
	if _, loaded := g.twiddles[index]; !loaded {
		nodes := g.capture(func() { g.twiddles[index] = load() })
		g.prologue = append(g.prologue, nodes...)
	}
	return g.twiddles[index]
}

// field addresses a field of the argument p, by its offset in go_asm.h.
func (g *gen) field(name string) mem {
	params := g.hoist("p", func() op { return g.Load(g.Param("p"), g.GP64()) })
	return fieldOf("params", params.(reg.Register))(name)
}

// fieldOf addresses the fields of a struct of package kernel, at a base.
func fieldOf(structure string, base reg.Register) func(name string) mem {
	return func(name string) mem { return mem{Symbol: operand.Symbol{Name: structure + "_" + name}, Base: base} }
}

// spareWord returns a place for a word that a loop only reads: a register if there are many.
func (g *gen) spareWord() op {
	if g.target == arm64 {
		return g.GP64()
	}
	return g.AllocLocal(8)
}

// arg is the place of a word-sized argument on the stack.
func (g *gen) arg(c gotypes.Component) mem { return must(c.Resolve()).Addr }

func (g *gen) base(name string) reg.Register { return g.Load(g.Param(name).Base(), g.GP64()) }
func (g *gen) length(name string) reg.Register {
	return g.Load(g.Param(name).Len(), g.GP64())
}

func imm(n int) op {
	if n >= 0 && n < 128 {
		return operand.U8(n)
	}
	return operand.I32(n)
}

func imm8(n int) op  { return operand.U8(n) }
func imm32(n int) op { return operand.U32(n) }

func ref(label string) op { return operand.LabelRef(label) }

var evexOnly = regexp.MustCompile(`\b([XY](1[6-9]|[23][0-9])|Z[0-9]+|K[0-7])\b`)

// write allocates registers and adds the set's two files.
func (g *gen) write(files map[string][]byte, table string) error {
	g.ConstraintExpr("!purego")
	file, err := g.Result()
	if err != nil {
		return err
	}
	config, name := printer.Config{Name: "asmgen", Pkg: "kernel"}, "z"+strings.ToLower(g.set)
	var asm []byte
	if g.target == arm64 {
		name += "_arm64"
		asm, err = printARM64(file, config.GeneratedWarning())
	} else {
		name += "_amd64"
		asm, err = printAMD64(file, config)
	}
	if err != nil {
		return err
	}
	if r := evexOnly.Find(asm); g.target == withoutAVX512 && r != nil {
		return fmt.Errorf("%s: register %s needs AVX-512", g.set, r)
	}
	stubs, err := format.Source(fmt.Appendf(nil,
		"// %s\n\n//go:build !purego\n\npackage kernel\n\nfunc install%s(k *%s) {\n%s}\n\n%s",
		config.GeneratedWarning(), g.set, table, &g.table, &g.stubs))
	files[name+".s"], files[name+".go"] = asm, stubs
	return err
}

func printAMD64(file *ir.File, config printer.Config) ([]byte, error) {
	file.Includes = append(file.Includes, "go_asm.h")
	if err := pass.Compile.Execute(file); err != nil {
		culprit := ""
		for _, f := range file.Functions() {
			if f.Allocation != nil { // the last that was begun
				culprit = f.Name
			}
		}
		return nil, fmt.Errorf("%s: %w", culprit, err)
	}
	return printer.NewGoAsm(config).Print(file)
}

func (g *gen) hasGlobal(name string) bool {
	return slices.ContainsFunc(must(g.Result()).Sections, func(s ir.Section) bool {
		global, ok := s.(*ir.Global)
		return ok && global.Symbol.Name == name
	})
}
