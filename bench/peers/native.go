package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

// A workshop builds programs in a temporary directory.
type workshop struct {
	dir     string
	prefix  string // where the peers are installed, if not on the compiler's path
	without string // libraries to leave out
	built   map[string]string
}

var libraries = map[string][]string{"FLINT": {"-DFLINT", "-lflint", "-lgmp"}, "GMP": {"-DGMP", "-lgmp"}, "HEXL": {"-DHEXL", "-lhexl"}, "NTL": {"-lntl", "-lgmp"}}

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

// sideAt builds the program in the folder side against a commit, or for "" against the work tree.
func (w *workshop) sideAt(commit string) (string, error) {
	program := filepath.Join(w.dir, fmt.Sprintf("side-%x", commit))
	if w.built[program] != "" {
		return program, nil
	}
	steps := [][]string{{"go", "build", "-o", program, "./side"}}
	if commit != "" {
		tree := program + "-tree"
		if err := os.CopyFS(filepath.Join(tree, "side"), os.DirFS("side")); err != nil {
			return "", err
		}
		steps = [][]string{
			{"git", "-C", "../..", "archive", "-o", tree + ".tar", "--end-of-options", commit},
			{"tar", "-xf", tree + ".tar", "-C", tree},
			{"go", "build", "-C", tree, "-o", program, "./side"},
		}
	}
	for _, step := range steps {
		if out, err := exec.Command(step[0], step[1:]...).CombinedOutput(); err != nil {
			return "", fmt.Errorf("%s: %w\n%s", strings.Join(step, " "), err, out)
		}
	}
	w.built[program] = program
	return program, nil
}

// A conversation is a process that answers each line with one line.
type conversation struct {
	cmd      *exec.Cmd
	requests io.WriteCloser
	answers  *bufio.Reader
}

func converse(program string, env []string, args ...string) (*conversation, error) {
	cmd := exec.Command(program, args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), os.Stderr
	in, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	out, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	return &conversation{cmd, in, bufio.NewReader(out)}, cmd.Start()
}

func (c *conversation) ask(request string) (string, error) {
	if _, err := fmt.Fprintln(c.requests, request); err != nil {
		return "", err
	}
	answer, err := c.answers.ReadString('\n')
	return strings.TrimSpace(answer), err
}

func (c *conversation) end() error { return errors.Join(c.requests.Close(), c.cmd.Wait()) }

// driver starts a library's driver on one operation, or returns nil if the
// library is not installed.
func (w *workshop) driver(library, operation string, n int, modulus uint64) (*runner, error) {
	program := w.compile("driver", library)
	if program == "" {
		return nil, nil
	}
	talk, err := converse(program, []string{keepMemory}, operation, fmt.Sprint(n), fmt.Sprint(modulus))
	if err != nil {
		return nil, err
	}
	return &runner{name: library, stop: talk.end, time: func(count int) (float64, error) {
		seconds, err := talk.ask(fmt.Sprint(count))
		if err != nil {
			return 0, err
		}
		return strconv.ParseFloat(seconds, 64)
	}}, nil
}
