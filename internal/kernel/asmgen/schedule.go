package main

import (
	"maps"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/reg"
)

// A butterfly is a chain of about 20 cycles, and a CPU looks only some 64 vector
// instructions ahead. So the generator writes independent butterflies one after
// another, and this file moves later instructions up into the gaps of earlier
// ones, as far as the registers allow.

// A task is an instruction in a block that is being scheduled.
type task struct {
	*ir.Instruction
	after   []int    // the tasks that must come first
	vectors []reg.ID // the vector registers that it reads or writes
	ready   int      // the cycle of its result, once it is placed
	placed  bool
	feeds   bool // another task comes after it
}

func latency(opcode string) int {
	for _, class := range []struct {
		prefix string
		cycles int
	}{{"VPERMT2", 5}, {"VF", 4}, {"VPMADD", 4}, {"VPMUL", 3}, {"VMUL", 3}, {"VADD", 3}, {"VSUB", 3}, {"VROUND", 3}, {"VPERM2", 3},
		{"VMOV", 0}, {"VPBROADCAST", 0}, {"VBROADCAST", 0}, {"VALIGN", 5}, {"V", 2},
		{"load", 0}, {"store", 0}, {"splat", 0}, {"fml", 4}, {"frint", 3}, {"mls", 4}, {"umull", 3}} {
		if strings.HasPrefix(opcode, class.prefix) {
			return class.cycles
		}
	}
	if _, isNEON := neonForms[opcode]; isNEON {
		return 2
	}
	return 0
}

// newTasks finds the dependencies. Memory makes none: a block stores only to
// places that it has finished reading.
func newTasks(nodes []ir.Node) []task {
	tasks := make([]task, len(nodes))
	writer, readers := map[reg.ID]int{}, map[reg.ID][]int{}
	for i, node := range nodes {
		t := &tasks[i]
		t.Instruction = node.(*ir.Instruction)
		touch := func(r reg.Register) {
			if w, ok := writer[r.ID()]; ok && w != i {
				t.after = append(t.after, w)
			}
			if r.Kind() == reg.KindVector && !slices.Contains(t.vectors, r.ID()) {
				t.vectors = append(t.vectors, r.ID())
			}
		}
		for _, r := range t.OutputRegisters() {
			t.after = append(t.after, readers[r.ID()]...)
		}
		for _, r := range t.InputRegisters() {
			touch(r)
			readers[r.ID()] = append(readers[r.ID()], i)
		}
		for _, r := range t.OutputRegisters() {
			touch(r)
			writer[r.ID()] = i
		}
		for _, k := range t.after {
			tasks[k].feeds = true
		}
	}
	return tasks
}

// withoutDead drops the instructions of a block whose results nothing stores. A register from outside the block counts as stored.
func withoutDead(nodes []ir.Node) (kept []ir.Node) {
	needed, seen := map[reg.ID]bool{}, map[reg.ID]bool{}
	for _, node := range nodes {
		instruction := node.(*ir.Instruction)
		for _, r := range instruction.InputRegisters() {
			needed[r.ID()] = needed[r.ID()] || !seen[r.ID()]
		}
		for _, r := range instruction.OutputRegisters() {
			seen[r.ID()] = true
		}
	}
	for _, node := range slices.Backward(nodes) {
		instruction := node.(*ir.Instruction)
		outputs := instruction.OutputRegisters()
		if len(outputs) == 1 && outputs[0].Kind() == reg.KindVector && !needed[outputs[0].ID()] {
			continue
		}
		for _, r := range instruction.InputRegisters() {
			needed[r.ID()] = true
		}
		kept = append(kept, node)
	}
	slices.Reverse(kept)
	return kept
}

// pressure counts the vector registers in use as tasks are placed.
type pressure struct {
	uses map[reg.ID]int // still to come; a value from outside the block never runs out
	live map[reg.ID]bool
}

func newPressure(tasks []task) pressure {
	p := pressure{map[reg.ID]int{}, map[reg.ID]bool{}}
	for _, t := range tasks {
		for _, r := range t.InputRegisters() {
			if r.Kind() == reg.KindVector && p.uses[r.ID()] == 0 {
				p.uses[r.ID()], p.live[r.ID()] = 1, true
			}
		}
		for _, id := range t.vectors {
			p.uses[id]++
		}
	}
	return p
}

func (p pressure) place(t *task) int {
	for _, id := range t.vectors {
		p.live[id] = true
		p.uses[id]--
		if p.uses[id] == 0 {
			delete(p.live, id)
		}
	}
	return len(p.live)
}

// allows reports whether some tasks can come next, with the rest still fitting in their written order.
func (p pressure) allows(tasks []task, next []int, registers int) bool {
	p = pressure{maps.Clone(p.uses), maps.Clone(p.live)}
	for _, k := range next {
		if p.place(&tasks[k]) > registers {
			return false
		}
	}
	for k := range tasks[:slices.Max(next)] {
		if !tasks[k].placed && !slices.Contains(next, k) && p.place(&tasks[k]) > registers {
			return false
		}
	}
	return true
}

// isFeeder reports whether a task is a load, a copy or the work on an address. It takes no
// vector pipe, and waits until its result is needed so as not to hold a register meanwhile.
func (t *task) isFeeder() bool { return latency(t.Opcode) == 0 && len(t.OutputRegisters()) > 0 }

// withFeeders returns task i after the feeders that it still needs, and the cycle at which its
// operands are there. It returns nil if the task waits for any other.
func withFeeders(tasks []task, i int, group []int) (_ []int, ready int) {
	for _, k := range tasks[i].after {
		cycle := tasks[k].ready
		switch {
		case tasks[k].placed || slices.Contains(group, k):
		case !tasks[k].isFeeder():
			return nil, 0
		default:
			if group, cycle = withFeeders(tasks, k, group); group == nil {
				return nil, 0
			}
		}
		ready = max(ready, cycle)
	}
	return append(group, i), ready
}

// schedule emits a block of straight-line code in a better order, for a CPU that
// starts the given number of vector instructions in a cycle.
func (g *gen) schedule(registers, perCycle int, block func()) {
	if registers == 0 {
		block()
		return
	}
	tasks := newTasks(withoutDead(g.capture(block)))
	p, slots := newPressure(tasks), 0
	for slices.ContainsFunc(tasks, func(t task) bool { return !t.placed }) {
		// Take the earliest written of those that can start soonest.
		var best []int
		var start int
		for i := range tasks {
			if tasks[i].placed || tasks[i].isFeeder() && tasks[i].feeds {
				continue
			}
			group, ready := withFeeders(tasks, i, nil)
			if cycle := max(ready, slots/perCycle); group != nil && (best == nil || cycle < start && p.allows(tasks, group, registers)) {
				best, start = group, cycle
			}
		}
		slots = max(slots, start*perCycle)
		for _, i := range best {
			t := &tasks[i]
			t.placed, t.ready = true, start+latency(t.Opcode)
			p.place(t)
			if latency(t.Opcode) > 0 {
				slots++
			}
			g.fn.Nodes = append(g.fn.Nodes, t.Instruction)
		}
	}
}
