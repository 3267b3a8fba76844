// Command asmgen writes the assembly of package kernel.
//
// Each kernel is written once, in terms of an arithmetic, and emitted for every
// arithmetic that a back end uses. Run it with "go generate ./internal/kernel".
package main

import (
	"flag"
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

// generate returns the contents of every generated file by name.
func generate() (map[string][]byte, error) {
	sets := []struct {
		name string
		vex  bool // must run without AVX-512
		emit func(g *gen)
	}{
		{"IFMA", false, func(g *gen) { fieldKernels(g, newIFMA(g)) }},
		{"Roomy", false, func(g *gen) { lazyKernels(g, newRoomy(g)) }},
		{"FMA", true, func(g *gen) { fieldKernels(g, newFMA(g)) }},
		{"AVX512", false, func(g *gen) { fieldKernels(g, newAVX512(g)) }},
		{"Scalar", true, func(g *gen) { fieldKernels(g, newScalar(g)) }},
		{"Ring32AVX512", false, func(g *gen) { ring32Kernels(g, zmm32{zmm{g, 4}}) }},
		{"Ring32AVX2", true, func(g *gen) { ring32Kernels(g, ymm32{ymm{g, 4}}) }},
	}
	files := map[string][]byte{}
	for _, set := range sets {
		g := newGen(set.name)
		set.emit(g)
		if err := g.write(files, set.vex); err != nil {
			return nil, err
		}
	}
	return files, nil
}
