package main

import (
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// This file is the arm64 emitter. avo knows only amd64, so the loops of a kernel are written in
// its instructions, and are translated here one by one. A unit for arm64 adds instructions of its
// own: those of neonForms, and any that Go's assembler has, by the prefix native.

const native = "native "

// The registers that a translation may overwrite: for an address, a word, and a vector.
const (
	addressTemp = "R16"
	wordTemp    = "R17"
	vectorTemp  = 31
)

// own emits an instruction that avo does not know. Its operands are in Go's order, with the destination last.
func (g *gen) own(opcode string, sources []op, dst op) op {
	i := &ir.Instruction{Opcode: opcode, Operands: append(sources[:len(sources):len(sources)], dst), Inputs: sources, Outputs: ops(dst)}
	if neonForms[opcode].accumulates {
		i.Inputs = i.Operands
	}
	g.Instruction(i)
	return dst
}

// An armWriter prints one function.
type armWriter struct {
	*strings.Builder
	numbers map[reg.ID]int
	frame   int
}

func printARM64(file *ir.File, header string) ([]byte, error) {
	var text strings.Builder
	fmt.Fprintf(&text, "// %s\n\n//go:build !purego\n\n#include \"go_asm.h\"\n#include \"textflag.h\"\n", header)
	for _, fn := range file.Functions() {
		numbers, err := allocateARM64(fn)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", fn.Name, err)
		}
		w := armWriter{&text, numbers, (fn.LocalSize + 15) &^ 15}
		fmt.Fprintf(&text, "\n// %s\nTEXT ·%s(SB), NOSPLIT, $%d-%d\n", fn.Stub(), fn.Name, w.frame, fn.ArgumentBytes())
		for _, node := range fn.Nodes {
			switch node := node.(type) {
			case ir.Label:
				fmt.Fprintf(&text, "\n%s:\n", node)
			case *ir.Instruction:
				w.translate(node)
			}
		}
	}
	return []byte(text.String()), nil
}

func (w armWriter) line(opcode string, operands ...string) {
	w.WriteString(strings.TrimRight("\t"+opcode+" "+strings.Join(operands, ", "), " ") + "\n")
}

func (w armWriter) number(r op) int { return w.numbers[r.(reg.Register).ID()] }

// name returns a general register or a constant.
func (w armWriter) name(x op) string {
	switch x := x.(type) {
	case operand.U8:
		return fmt.Sprint("$", uint8(x))
	case operand.U32:
		return fmt.Sprint("$", uint32(x))
	case operand.I32:
		return fmt.Sprint("$", int32(x))
	}
	return fmt.Sprint("R", w.number(x))
}

// indexed returns a register that holds the base of an address plus its index.
func (w armWriter) indexed(m mem, temp string) string {
	if m.Index == nil {
		return w.name(m.Base)
	}
	index := w.name(m.Index)
	if m.Scale > 1 {
		index += fmt.Sprint("<<", log2(int(m.Scale)))
	}
	w.line("ADD", index, w.name(m.Base), temp)
	return temp
}

// address returns a place in memory, as an offset from one register.
func (w armWriter) address(m mem) string {
	switch m.Base {
	case reg.FramePointer:
		return m.Asm()
	case reg.StackPointer:
		return fmt.Sprintf("local%d(SP)", m.Disp-w.frame)
	}
	return strings.TrimPrefix(mem{Symbol: m.Symbol, Disp: m.Disp}.Asm(), "+") + "(" + w.indexed(m, addressTemp) + ")"
}

// word returns a register or a constant that has the value of an operand.
func (w armWriter) word(x op, load string) string {
	if from, inMemory := x.(mem); inMemory {
		w.line(load, w.address(from), wordTemp)
		return wordTemp
	}
	return w.name(x)
}

// update applies an instruction to a destination that may be in memory.
func (w armWriter) update(opcode string, source string, dst op) {
	to := w.word(dst, "MOVD")
	w.line(opcode, source, to)
	if place, inMemory := dst.(mem); inMemory {
		w.line("MOVD", to, w.address(place))
	}
}

func (w armWriter) move(load, store string, src, dst op) {
	switch place, inMemory := dst.(mem); {
	case inMemory:
		w.line(store, w.name(src), w.address(place))
	case operand.IsMem(src):
		w.line(load, w.address(src.(mem)), w.name(dst))
	case w.name(src) != w.name(dst):
		w.line(load, w.name(src), w.name(dst))
	}
}

// The instructions of amd64 that have one like them. A subtraction sets the flags, which a branch may read.
var (
	armUpdates  = map[string]string{"ADDQ": "ADD", "SUBQ": "SUBS", "IMULQ": "MUL", "ANDQ": "AND", "ORQ": "ORR", "XORQ": "EOR", "SHLQ": "LSL", "SHRQ": "LSR"}
	armCounts   = map[string]string{"INCQ": "ADD", "DECQ": "SUBS"}
	armBranches = map[string]string{"JMP": "B", "JZ": "BEQ", "JNZ": "BNE", "JB": "BLO", "JAE": "BHS", "JGE": "BGE"}
	armFetches  = map[string]string{"PREFETCHT0": "PLDL1KEEP", "PREFETCHT1": "PLDL2KEEP"}
)

func (w armWriter) translate(i *ir.Instruction) {
	switch x, opcode := i.Operands, i.Opcode; {
	case strings.HasPrefix(opcode, native):
		names := make([]string, len(x))
		for k := range x {
			names[k] = w.name(x[k])
		}
		w.line(strings.TrimPrefix(opcode, native), names...)
	case armUpdates[opcode] != "":
		w.update(armUpdates[opcode], w.word(x[0], "MOVD"), x[1])
	case armCounts[opcode] != "":
		w.update(armCounts[opcode], "$1", x[0])
	case armBranches[opcode] != "":
		w.line(armBranches[opcode], x[0].Asm())
	case armFetches[opcode] != "":
		w.line("PRFM", w.address(x[0].(mem)), armFetches[opcode])
	case !w.translateOther(opcode, x):
		w.translateVector(opcode, x)
	}
}

// translateOther takes the other instructions on general registers, and reports whether it was given one.
func (w armWriter) translateOther(opcode string, x []op) bool {
	switch opcode {
	case "RET":
		w.line("RET")
	case "SFENCE": // no store here goes past the caches
	case "MOVQ":
		w.move("MOVD", "MOVD", x[0], x[1])
	case "MOVL":
		w.move("MOVWU", "MOVW", x[0], x[1])
	case "XORL": // of a register with itself
		w.line("MOVD", "ZR", w.name(x[1]))
	case "ADDL":
		w.line("ADDW", w.word(x[0], "MOVWU"), w.name(x[1]))
	case "NEGQ":
		w.line("NEG", w.name(x[0]), w.name(x[0]))
	case "LEAQ":
		m := x[0].(mem)
		if base := w.indexed(m, w.name(x[1])); m.Disp != 0 || m.Index == nil {
			w.line("ADD", fmt.Sprint("$", m.Disp), base, w.name(x[1]))
		}
	case "IMUL3Q":
		w.line("MOVD", w.name(x[0]), wordTemp)
		w.line("MUL", wordTemp, w.name(x[1]), w.name(x[2]))
	case "CMPQ":
		w.line("CMP", w.word(x[1], "MOVD"), w.name(x[0]))
	case "TESTQ":
		w.line("TST", w.name(x[0]), w.name(x[1]))
	case "CMOVQGT":
		w.line("CSEL", "GT", w.name(x[0]), w.name(x[1]), w.name(x[1]))
	case "BSFQ":
		w.line("RBIT", w.name(x[0]), w.name(x[1]))
		w.line("CLZ", w.name(x[1]), w.name(x[1]))
	case "XCHGQ":
		w.line("MOVD", w.name(x[0]), wordTemp)
		w.line("MOVD", w.name(x[1]), w.name(x[0]))
		w.line("MOVD", wordTemp, w.name(x[1]))
	default:
		return false
	}
	return true
}
