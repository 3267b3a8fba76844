package main

import (
	"errors"
	"slices"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/reg"
)

// freeRegisters returns the registers of a kind that a function may use. R18 belongs to the system, and
// R27 to R30 to Go.
func freeRegisters(kind reg.Kind) (numbers []int) {
	for n := range 32 {
		if kind == reg.KindVector && n != vectorTemp || kind == reg.KindGP && (n < 16 || n > 18 && n < 27) {
			numbers = append(numbers, n)
		}
	}
	return numbers
}

// allocateARM64 gives each register of a function a number, in the order in which they are first
// written. A move keeps its number if it can. Nothing is spilled: too many values are an error.
func allocateARM64(fn *ir.Function) (map[reg.ID]int, error) {
	analyse := pass.Concat(
		pass.FunctionPass(pass.PruneDanglingLabels), pass.FunctionPass(pass.LabelTarget), pass.FunctionPass(pass.CFG),
		pass.InstructionPass(pass.ZeroExtend32BitOutputs), pass.FunctionPass(pass.Liveness),
	)
	if err := analyse.Execute(&ir.File{Sections: []ir.Section{fn}}); err != nil {
		return nil, err
	}
	rivals := map[reg.ID][]reg.ID{}
	for _, i := range fn.Instructions() {
		for _, written := range i.OutputRegisters() {
			for live := range i.LiveOut.OfKind(written.Kind()) {
				rivals[written.ID()], rivals[live] = append(rivals[written.ID()], live), append(rivals[live], written.ID())
			}
		}
	}
	numbers := map[reg.ID]int{}
	for _, i := range fn.Instructions() {
		for _, written := range i.OutputRegisters() {
			if _, done := numbers[written.ID()]; done {
				continue
			}
			free := freeRegisters(written.Kind())
			if source, isRegister := i.Operands[0].(reg.Register); isRegister && (i.Opcode == "MOVQ" || i.Opcode == "VMOVAPD") {
				free = slices.Insert(free, 0, numbers[source.ID()])
			}
			for _, rival := range rivals[written.ID()] {
				if taken, done := numbers[rival]; done {
					free = slices.DeleteFunc(free, func(n int) bool { return n == taken })
				}
			}
			if len(free) == 0 {
				return nil, errors.New("too many values are live")
			}
			numbers[written.ID()] = free[0]
		}
	}
	return numbers, nil
}
