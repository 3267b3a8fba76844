// Command asmgen writes the assembly of package kernel.
//
// Each kernel is written once, in terms of an arithmetic, and emitted for every
// arithmetic that a back end uses. Run it with "go generate ./internal/kernel".
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
)

func main() {
	dir := flag.String("dir", "..", "directory of package kernel")
	flag.Parse()
	files, err := generate()
	if err != nil {
		log.Fatal(err)
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(*dir, name), text, 0o644); err != nil {
			log.Fatal(err)
		}
	}
}

// A set is the kernels of one file, and the type of the table that they go into.
type set struct {
	name, table string
	emit        func(g *gen)
}

func fieldSet(name string, wordBits int, build func(g *gen) field) set {
	return set{name, fmt.Sprintf("fieldKernels[uint%d]", wordBits), func(g *gen) { fieldKernels(g, build(g)) }}
}

func dwords256(g *gen) dwords { return dwords{newYMM32(g), g} }
func dwords512(g *gen) dwords { return dwords{newZMM32(g), g} }

// The tunings of the arithmetics that several units share.
var (
	dwords256Tuning = tuning{layers: 2, tail: 3, columns: 2, blocks: 1, registers: 15, perCycle: 4}
	dwords512Tuning = tuning{layers: 3, tail: 3, columns: 1, blocks: 1, doubles: true, registers: 30, perCycle: 4}
	full256Tuning   = tuning{layers: 2, tail: 1, columns: 2, blocks: 4, registers: 14, perCycle: 4, reloads: true}
	full512Tuning   = tuning{layers: 2, tail: 1, columns: 2, blocks: 4, registers: 30, perCycle: 4}
)

// setsWithoutAVX512 must run on processors that lack its registers.
var setsWithoutAVX512 = []set{
	fieldSet("Scalar", 64, newScalar),
	fieldSet("FullScalar", 64, func(g *gen) field { return newFullScalar(scalarUnit{gpr{g}}) }),
	fieldSet("FMA", 64, newFMA),
	fieldSet("AVX2", 64, newAVX2),
	fieldSet("GoldilocksAVX2", 64, func(g *gen) field { return newGoldilocks(goldilocks256{ymm{g, 8, true}}, full256Tuning) }),
	fieldSet("Lazy32AVX2", 32, func(g *gen) field { return newLazy32(dwords256(g), dwords256Tuning) }),
	fieldSet("Tight32AVX2", 32, func(g *gen) field { return newTight(dwords256(g), dwords256Tuning) }),
	fieldSet("Full32AVX2", 32, func(g *gen) field { return newFull32(dwords256(g), full256Tuning) }),
	{"Ring32AVX2", "ring32Kernels", func(g *gen) { ring32Kernels(g, newYMM32(g)) }},
	{"TightRing32AVX2", "ring32Kernels", func(g *gen) { tightRing32Kernels(g, dwords256(g)) }},
	{"PlainScalar", "plainKernels", func(g *gen) { sums64Kernel(g); sumChunksKernel(g); fetchKernel(g) }},
	{"PlainAVX2", "plainKernels", plainKernelsAVX2},
}

var setsWithAVX512 = []set{
	fieldSet("AVX512", 64, newAVX512),
	fieldSet("IFMA", 64, newIFMA),
	{"Roomy52", "fieldKernels[uint64]", func(g *gen) { lazyKernels(g, newRoomy52(g)) }},
	{"Roomy64", "fieldKernels[uint64]", func(g *gen) { lazyKernels(g, newRoomy64(g)) }},
	fieldSet("GoldilocksAVX512", 64, func(g *gen) field { return newGoldilocks(goldilocks512{zmm{g, 8}}, full512Tuning) }),
	fieldSet("Lazy32AVX512", 32, func(g *gen) field { return newLazy32(dwords512(g), dwords512Tuning) }),
	fieldSet("Tight32AVX512", 32, func(g *gen) field { return newTight(dwords512(g), dwords512Tuning) }),
	fieldSet("Full32AVX512", 32, func(g *gen) field { return newFull32(dwords512(g), full512Tuning) }),
	{"Ring32AVX512", "ring32Kernels", func(g *gen) { ring32Kernels(g, newZMM32(g)) }},
	{"TightRing32AVX512", "ring32Kernels", func(g *gen) { tightRing32Kernels(g, dwords512(g)) }},
	{"PlainAVX512", "plainKernels", plainKernelsAVX512},
	{"PlainIFMA", "plainKernels", sumPiecesKernel},
}

func dwords128(g *gen) dwords { return dwords{neon{g, 4}, g} }

var neonTuning = tuning{layers: 2, tail: 3, columns: 2, blocks: 1, registers: 29, perCycle: 4}

var setsOfARM64 = []set{
	fieldSet("FullScalar", 64, func(g *gen) field { return newFullScalar(armWords{gpr{g}}) }),
	fieldSet("NEON", 64, func(g *gen) field { return newFloats(g, neon{g, 8}, neonTuning) }),
	fieldSet("Lazy32NEON", 32, func(g *gen) field { return newLazy32(dwords128(g), neonTuning) }),
	fieldSet("Tight32NEON", 32, func(g *gen) field { return newTight(dwords128(g), neonTuning) }),
	fieldSet("Full32NEON", 32, func(g *gen) field { return newFull32(dwords128(g), neonTuning) }),
	{"Ring32NEON", "ring32Kernels", func(g *gen) { ring32Kernels(g, neon{g, 4}) }},
	{"TightRing32NEON", "ring32Kernels", func(g *gen) { tightRing32Kernels(g, dwords128(g)) }},
	{"PlainNEON", "plainKernels", plainKernelsNEON},
}

// generate returns the contents of every generated file by name.
func generate() (map[string][]byte, error) {
	files := map[string][]byte{}
	for t, sets := range [][]set{withoutAVX512: setsWithoutAVX512, withAVX512: setsWithAVX512, arm64: setsOfARM64} {
		for _, s := range sets {
			g := newGen(s.name, target(t))
			s.emit(g)
			if err := g.write(files, s.table); err != nil {
				return nil, err
			}
		}
	}
	return files, nil
}
