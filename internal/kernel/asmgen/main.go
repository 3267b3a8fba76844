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
	dwords256Tuning  = tuning{layers: 2, tail: 3, columns: 2, blocks: 1, registers: 15, perCycle: 4}
	dwords512Tuning  = tuning{layers: 3, tail: 3, columns: 1, blocks: 1, doubles: true, registers: 30, perCycle: 4}
	noSpare256Tuning = tuning{layers: 2, tail: 1, columns: 2, blocks: 4, registers: 14, perCycle: 4, reloads: true}
	noSpare512Tuning = tuning{layers: 2, tail: 1, columns: 2, blocks: 4, registers: 30, perCycle: 4}
)

// setsWithoutAVX512 must run on processors that lack its registers.
var setsWithoutAVX512 = []set{
	fieldSet("Scalar", 64, newScalar),
	fieldSet("ScalarQ64", 64, func(g *gen) field { return newScalarQ64(scalarUnit{gpr{g}}) }),
	fieldSet("FMA", 64, newFMA),
	fieldSet("AVX2", 64, newAVX2),
	fieldSet("GoldilocksAVX2", 64, func(g *gen) field { return newGoldilocks(goldilocks256{ymm{g, 8, true}}, noSpare256Tuning) }),
	fieldSet("AVX2Q30", 32, func(g *gen) field { return newFieldQ30(dwords256(g), dwords256Tuning) }),
	fieldSet("AVX2Q31", 32, func(g *gen) field { return newOneSpare(dwords256(g), dwords256Tuning) }),
	fieldSet("AVX2Q32", 32, func(g *gen) field { return newFieldQ32(dwords256(g), noSpare256Tuning) }),
	{"Ring32AVX2", "ring32Kernels", func(g *gen) { ring32Kernels(g, newYMM32(g)) }},
	{"Ring32AVX2Q31", "ring32Kernels", func(g *gen) { ring32Q31Kernels(g, dwords256(g)) }},
	{"CommonScalar", "commonKernels", func(g *gen) { sums64Kernel(g); sumChunksKernel(g); fetchKernel(g) }},
	{"CommonAVX2", "commonKernels", commonKernelsAVX2},
}

var setsWithAVX512 = []set{
	fieldSet("AVX512", 64, newAVX512),
	fieldSet("IFMA", 64, newIFMA),
	{"IFMAQ48", "fieldKernels[uint64]", func(g *gen) { lazyKernels(g, newIFMAQ48(g)) }},
	{"AVX512Q60", "fieldKernels[uint64]", func(g *gen) { lazyKernels(g, newAVX512Q60(g)) }},
	fieldSet("GoldilocksAVX512", 64, func(g *gen) field { return newGoldilocks(goldilocks512{zmm{g, 8}}, noSpare512Tuning) }),
	fieldSet("AVX512Q30", 32, func(g *gen) field { return newFieldQ30(dwords512(g), dwords512Tuning) }),
	fieldSet("AVX512Q31", 32, func(g *gen) field { return newOneSpare(dwords512(g), dwords512Tuning) }),
	fieldSet("AVX512Q32", 32, func(g *gen) field { return newFieldQ32(dwords512(g), noSpare512Tuning) }),
	{"Ring32AVX512", "ring32Kernels", func(g *gen) { ring32Kernels(g, newZMM32(g)) }},
	{"Ring32AVX512Q31", "ring32Kernels", func(g *gen) { ring32Q31Kernels(g, dwords512(g)) }},
	{"CommonAVX512", "commonKernels", commonKernelsAVX512},
	{"CommonIFMA", "commonKernels", sumPiecesKernel},
}

func dwords128(g *gen) dwords { return dwords{neon{g, 4}, g} }

var neonTuning = tuning{layers: 2, tail: 3, columns: 2, blocks: 1, registers: 29, perCycle: 4}

var setsOfARM64 = []set{
	fieldSet("ScalarQ64", 64, func(g *gen) field { return newScalarQ64(armWords{gpr{g}}) }),
	fieldSet("NEON", 64, func(g *gen) field { return newFloats(g, neon{g, 8}, neonTuning) }),
	fieldSet("NEONQ30", 32, func(g *gen) field { return newFieldQ30(dwords128(g), neonTuning) }),
	fieldSet("NEONQ31", 32, func(g *gen) field { return newOneSpare(dwords128(g), neonTuning) }),
	fieldSet("NEONQ32", 32, func(g *gen) field { return newFieldQ32(dwords128(g), neonTuning) }),
	{"Ring32NEON", "ring32Kernels", func(g *gen) { ring32Kernels(g, neon{g, 4}) }},
	{"Ring32NEONQ31", "ring32Kernels", func(g *gen) { ring32Q31Kernels(g, dwords128(g)) }},
	{"CommonNEON", "commonKernels", commonKernelsNEON},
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
