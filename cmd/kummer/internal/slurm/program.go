package slurm

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
)

// goRunFolder matches where "go run" keeps a program: a folder that it deletes
// at once, or an entry of the build cache, which it deletes after some days.
var goRunFolder = regexp.MustCompile(`/go-build[0-9]+/b[0-9]+/exe$|/[0-9a-f]{2}/[0-9a-f]{64}-d$`)

// LastingProgram returns the path of a program, or that of a copy among the
// scripts if "go run" made it. The name of a copy follows its content, so it
// never replaces one that tasks are running.
func (c Campaign) LastingProgram(program string) (string, error) {
	if !goRunFolder.MatchString(filepath.ToSlash(filepath.Dir(program))) {
		return program, nil
	}
	code, err := os.ReadFile(program)
	if err != nil {
		return "", err
	}
	sum := sha256.Sum256(code)
	path, err := filepath.Abs(filepath.Join(c.Dir.Path(), Folder, "bin", fmt.Sprintf("kummer-%x%s", sum[:6], filepath.Ext(program))))
	if err != nil {
		return "", err
	}
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return "", err
	}
	return path, replaceFile(path, code, 0o777)
}
