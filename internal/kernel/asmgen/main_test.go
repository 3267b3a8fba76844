package main

import (
	"bytes"
	"os"
	"path/filepath"
	"sync"
	"testing"
)

var generateOnce = sync.OnceValues(generate)

func generated(t *testing.T) map[string][]byte {
	files, err := generateOnce()
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestCommittedFilesAreCurrent(t *testing.T) {
	for name, want := range generated(t) {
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
	g := newGen("Test", withoutAVX512)
	g.kernel("test", "(p *params)", func() {
		newFMA(g).mul(value{op: g.YMM(), bound: 8.5}, twiddle{w: g.YMM(), c: g.YMM()})
	})
}
