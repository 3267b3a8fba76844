package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// A workshop builds programs in a temporary directory.
type workshop struct {
	dir     string
	prefix  string // where the peers are installed, if not on the compiler's path
	without string // libraries to leave out
	built   map[string]string
}

var libraries = map[string][]string{"FLINT": {"-DFLINT", "-lflint", "-lgmp"}, "HEXL": {"-DHEXL", "-lhexl"}, "NTL": {"-lntl", "-lgmp"}}

// compile returns the program for a source file and a library, or "" after
// saying why there is none.
func (w *workshop) compile(source, library string) string {
	program := filepath.Join(w.dir, source+"-"+library)
	if path, tried := w.built[program]; tried || strings.Contains(w.without, library) {
		return path
	}
	args := []string{"-std=c++17", "-O3", "-march=native", "-o", program, filepath.Join("native", source+".cpp")}
	if w.prefix != "" {
		lib := filepath.Join(w.prefix, "lib")
		args = append(args, "-I"+filepath.Join(w.prefix, "include"), "-L"+lib, "-Wl,-rpath,"+lib)
	}
	w.built[program] = program
	if out, err := exec.Command("g++", append(args, libraries[library]...)...).CombinedOutput(); err != nil {
		cause := err.Error()
		for line := range strings.Lines(string(out)) {
			if strings.Contains(line, "error") {
				cause = strings.TrimSpace(line)
				break
			}
		}
		fmt.Fprintf(os.Stderr, "leaving out %s: %s\n", library, cause)
		w.built[program] = ""
	}
	return w.built[program]
}

// kummer builds the command.
func (w *workshop) kummer() (string, error) {
	program := filepath.Join(w.dir, "kummer")
	if out, err := exec.Command("go", "build", "-C", "../..", "-o", program, "./cmd/kummer").CombinedOutput(); err != nil {
		return "", fmt.Errorf("building kummer: %w\n%s", err, out)
	}
	return program, nil
}

// driver starts a library's driver on one operation, or returns nil if the
// library is not installed.
func (w *workshop) driver(library, operation string, n int, modulus uint64) (*runner, error) {
	program := w.compile("driver", library)
	if program == "" {
		return nil, nil
	}
	cmd := exec.Command(program, operation, fmt.Sprint(n), fmt.Sprint(modulus))
	in, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	out, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	replies := bufio.NewReader(out)
	return &runner{
		name: library,
		time: func(count int) (seconds float64, err error) {
			_, err = io.WriteString(in, fmt.Sprintln(count))
			if err == nil {
				_, err = fmt.Fscanln(replies, &seconds)
			}
			return seconds, err
		},
		stop: func() error {
			if err := in.Close(); err != nil {
				return err
			}
			return cmd.Wait()
		},
	}, nil
}
