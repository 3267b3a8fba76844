package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/operand"
)

// A neonForm is an instruction of NEON. Go's assembler lacks many, so all go out as a WORD with
// its mnemonic beside it, and a test has llvm-mc assemble the mnemonics.
type neonForm struct {
	// bits is the encoding with all registers 0. The numbers of d, n and m go in at bits 0, 5 and 16.
	bits uint32
	// text has D, N and M for the three numbers. If it is empty, all three have the arrangement of the name.
	text string
	// accumulates says that d is read too.
	accumulates bool
}

var neonForms = map[string]neonForm{
	"add.2d":  {bits: 0x4ee08400},
	"sub.2d":  {bits: 0x6ee08400},
	"add.4s":  {bits: 0x4ea08400},
	"sub.4s":  {bits: 0x6ea08400},
	"mul.4s":  {bits: 0x4ea09c00},
	"mls.4s":  {bits: 0x6ea09400, accumulates: true},
	"umin.4s": {bits: 0x6ea06c00},
	"umax.4s": {bits: 0x6ea06400},
	"cmhi.4s": {bits: 0x6ea03400},
	"cmhi.2d": {bits: 0x6ee03400},
	"ushl.4s": {bits: 0x6ea04400},
	"and.16b": {bits: 0x4e201c00},
	"orr.16b": {bits: 0x4ea01c00},
	"bsl.16b": {bits: 0x6e601c00, accumulates: true},
	"zip1.4s": {bits: 0x4e803800},
	"zip2.4s": {bits: 0x4e807800},
	"uzp1.4s": {bits: 0x4e801800},
	"uzp2.4s": {bits: 0x4e805800},
	"trn1.4s": {bits: 0x4e802800},
	"zip1.2d": {bits: 0x4ec03800},
	"zip2.2d": {bits: 0x4ec07800},
	"uzp1.2d": {bits: 0x4ec01800},
	"uzp2.2d": {bits: 0x4ec05800},
	"fadd.2d": {bits: 0x4e60d400},
	"fsub.2d": {bits: 0x4ee0d400},
	"fmul.2d": {bits: 0x6e60dc00},
	"fmla.2d": {bits: 0x4e60cc00, accumulates: true},
	"fmls.2d": {bits: 0x4ee0cc00, accumulates: true},

	"umull":   {bits: 0x2ea0c000, text: "umull vD.2d, vN.2s, vM.2s"},
	"umull2":  {bits: 0x6ea0c000, text: "umull2 vD.2d, vN.4s, vM.4s"},
	"frintn":  {bits: 0x4e618800, text: "frintn vD.2d, vN.2d"},
	"frintm":  {bits: 0x4e619800, text: "frintm vD.2d, vN.2d"},
	"neg":     {bits: 0x6ea0b800, text: "neg vD.4s, vN.4s"},
	"cmlt":    {bits: 0x4ee0a800, text: "cmlt vD.2d, vN.2d, #0"},
	"xtn":     {bits: 0x0ea12800, text: "xtn vD.2s, vN.2d"},
	"uxtl.2d": {bits: 0x2f20a400, text: "uxtl vD.2d, vN.2s"},
	"uxtl.4s": {bits: 0x2f10a400, text: "uxtl vD.4s, vN.4h"},
	"umaxv":   {bits: 0x6eb0a800, text: "umaxv sD, vN.4s"},
	"dup.2d":  {bits: 0x4e080400, text: "dup vD.2d, vN.d[0]"},
	"dup.4s":  {bits: 0x4e040400, text: "dup vD.4s, vN.s[0]"},
	"ld1r.2d": {bits: 0x4d40cc00, text: "ld1r {vD.2d}, [xN]"},
	"ld1r.4s": {bits: 0x4d40c800, text: "ld1r {vD.4s}, [xN]"},
}

// The forms that have a constant in them.
func init() {
	for _, shift := range []uint32{16, 32, 63} {
		neonForms[fmt.Sprint("ushr.2d.", shift)] = neonForm{bits: 0x6f000400 | (128-shift)<<16, text: fmt.Sprint("ushr vD.2d, vN.2d, #", shift)}
	}
	neonForms["ushr.4s.31"] = neonForm{bits: 0x6f000400 | (64-31)<<16, text: "ushr vD.4s, vN.4s, #31"}
	for lane := range uint32(4) {
		neonForms[fmt.Sprint("umov.", lane)] = neonForm{bits: 0x0e043c00 | lane<<19, text: fmt.Sprintf("umov wD, vN.s[%d]", lane)}
		neonForms[fmt.Sprint("ld1.", lane)] = neonForm{bits: 0x0d408000 | lane/2<<30 | lane%2<<12, text: fmt.Sprintf("ld1 {vD.s}[%d], [xN]", lane), accumulates: true}
	}
}

// neonNames are the forms that do what an instruction of AVX2 does.
var neonNames = map[string]string{
	"VPADDQ": "add.2d", "VPSUBQ": "sub.2d", "VPADDD": "add.4s", "VPSUBD": "sub.4s", "VPMULLD": "mul.4s", "VPMINUD": "umin.4s", "VPMAXUD": "umax.4s",
	"VADDPD": "fadd.2d", "VSUBPD": "fsub.2d", "VMULPD": "fmul.2d", "VFMADD231PD": "fmla.2d", "VFNMADD231PD": "fmls.2d",
}

// encode prints a form, given the numbers of its registers in Go's order.
func (w armWriter) encode(name string, numbers ...int) {
	form, known := neonForms[name]
	if !known {
		panic("no translation of " + name)
	}
	if mnemonic, lanes, _ := strings.Cut(name, "."); form.text == "" {
		form.text = fmt.Sprintf("%s vD.%[2]s, vN.%[2]s, vM.%[2]s", mnemonic, lanes)
	}
	for i := range numbers {
		n := numbers[len(numbers)-1-i]
		form.bits |= uint32(n) << []int{0, 5, 16}[i]
		form.text = strings.Replace(form.text, "DNM"[i:i+1], fmt.Sprint(n), 1)
	}
	fmt.Fprintf(w.Builder, "\tWORD $0x%08x // %s\n", form.bits, form.text)
}

// vectorMoves are Go's loads and stores of part or all of a vector, by its bytes.
var vectorMoves = map[int]string{4: "FMOVS", 8: "FMOVD", 16: "FMOVQ"}

func (w armWriter) load(bytes int, from op, number int) {
	w.line(vectorMoves[bytes], w.address(from.(mem)), fmt.Sprint("F", number))
}

func (w armWriter) copyVector(from, to int) {
	if from != to {
		w.encode("orr.16b", from, from, to)
	}
}

// splat repeats some bytes of memory across a vector.
func (w armWriter) splat(bytes int, from mem, number int) {
	lanes := map[int]string{4: ".4s", 8: ".2d"}[bytes]
	if from.Symbol.Name != "" || from.Index != nil {
		w.load(bytes, from, number)
		w.encode("dup"+lanes, number, number)
		return
	}
	base := w.number(from.Base)
	if from.Disp != 0 {
		w.line("ADD", fmt.Sprint("$", from.Disp), w.name(from.Base), addressTemp)
		base = 16
	}
	w.encode("ld1r"+lanes, base, number)
}

func (w armWriter) translateVector(opcode string, x []op) {
	var bytes int
	switch last := x[len(x)-1]; {
	case scan(opcode, "load.%d", &bytes):
		w.load(bytes, x[0], w.number(last))
	case scan(opcode, "store.%d", &bytes):
		w.line(vectorMoves[bytes], fmt.Sprint("F", w.number(x[0])), w.address(last.(mem)))
	case scan(opcode, "splat.%d", &bytes):
		w.splat(bytes, x[0].(mem), w.number(last))
	case opcode == "VMOVAPD":
		w.copyVector(w.number(x[0]), w.number(last))
	case opcode == "VMOVNTDQ":
		w.translateVector("store.16", x)
	case opcode == "VPMOVZXDQ":
		w.load(8, x[0], w.number(last))
		w.encode("uxtl.2d", w.number(last), w.number(last))
	case opcode == "VPMOVZXWQ":
		w.load(4, x[0], w.number(last))
		w.encode("uxtl.4s", w.number(last), w.number(last))
		w.encode("uxtl.2d", w.number(last), w.number(last))
	case opcode == "VPSRLQ":
		w.encode(fmt.Sprint("ushr.2d.", uint8(x[0].(operand.U8))), w.number(x[1]), w.number(last))
	case opcode == "VPSRLVD":
		w.encode("neg", w.number(x[0]), vectorTemp)
		w.encode("ushl.4s", vectorTemp, w.number(x[1]), w.number(last))
	case opcode == "VFMADD213PD": // the addend comes first, and is kept
		w.copyVector(w.number(x[0]), vectorTemp)
		w.encode("fmla.2d", w.number(x[1]), w.number(last), vectorTemp)
		w.copyVector(vectorTemp, w.number(last))
	default:
		numbers := make([]int, len(x))
		for i := range x {
			if operand.IsMem(x[i]) {
				numbers[i] = vectorTemp
				w.load(16, x[i], vectorTemp)
			} else {
				numbers[i] = w.number(x[i])
			}
		}
		w.encode(cmp.Or(neonNames[opcode], opcode), numbers...)
	}
}

func scan(text, format string, n *int) bool {
	_, err := fmt.Sscanf(text, format, n)
	return err == nil
}
