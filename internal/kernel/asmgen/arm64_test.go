package main

import (
	"bytes"
	"encoding/binary"
	"flag"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var needLLVM = flag.Bool("need-llvm", false, "fail if there is no llvm-mc, and do not skip")

var (
	wordLine    = regexp.MustCompile(`\tWORD \$0x([0-9a-f]{8})(?: // (.+))?\n`)
	llvmEncoded = regexp.MustCompile(`encoding: \[(.*)\]`)
)

func findLLVM(t *testing.T) string {
	if path, err := exec.LookPath("llvm-mc"); err == nil {
		return path
	}
	versions, _ := filepath.Glob("/usr/bin/llvm-mc-*")
	switch {
	case len(versions) > 0:
		return versions[0]
	case *needLLVM:
		t.Fatal("there is no llvm-mc")
	}
	t.Skip("there is no llvm-mc")
	return ""
}

func TestEveryWordIsItsMnemonic(t *testing.T) {
	llvm := findLLVM(t)
	var words, mnemonics []string
	for _, text := range generated(t) {
		matches := wordLine.FindAllSubmatch(text, -1)
		if len(matches) != bytes.Count(text, []byte("WORD")) {
			t.Fatal("a WORD has another syntax")
		}
		for _, match := range matches {
			words, mnemonics = append(words, string(match[1])), append(mnemonics, string(match[2]))
		}
	}
	cmd := exec.CommandContext(t.Context(), llvm, "-triple=aarch64", "-show-encoding")
	cmd.Stdin = strings.NewReader(strings.Join(mnemonics, "\n") + "\n")
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%.1000s", err, out)
	}
	encodings := llvmEncoded.FindAllStringSubmatch(string(out), -1)
	if len(words) == 0 || len(encodings) != len(words) {
		t.Fatalf("%d words, and %d mnemonics", len(words), len(encodings))
	}
	for i, encoding := range encodings {
		var b [4]byte
		if _, err := fmt.Sscanf(encoding[1], "%v,%v,%v,%v", &b[0], &b[1], &b[2], &b[3]); err != nil {
			t.Fatal(err)
		}
		if want := fmt.Sprintf("%08x", binary.LittleEndian.Uint32(b[:])); words[i] != want {
			t.Fatalf("%s is %s, not %s", mnemonics[i], want, words[i])
		}
	}
}
