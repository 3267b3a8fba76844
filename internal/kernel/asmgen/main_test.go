package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
)

func TestCommittedFilesAreCurrent(t *testing.T) {
	files, err := generate()
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range files {
		got, err := os.ReadFile(filepath.Join("..", name))
		if err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(got, want) {
			t.Errorf("%s is stale: run go generate ./internal/kernel", name)
		}
	}
}

func TestInexactStepIsRefused(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("the generator multiplied a value of 8.5 q")
		}
	}()
	g := newGen("Test")
	g.kernel("test", "(p *params)", func() {
		newFMA(g).mul(value{op: g.YMM(), bound: 8.5}, twiddle{w: g.YMM(), c: g.YMM()})
	})
}
