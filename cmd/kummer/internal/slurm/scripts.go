package slurm

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
	"unicode"

	"github.com/kummer/kummer/cmd/kummer/internal/input"
)

// The names that Write uses, within the directory of results.
const (
	Folder       = "slurm"
	SubmitScript = "submit.sh"
	ShardList    = "shards.txt"
	checkScript  = "check.sh"
	auditFolder  = "audit"
	logFolder    = "logs"
	stateFolder  = "state"
	arraySuffix  = ".sbatch"
)

// DefaultMaxArraySize is Slurm's own default.
const DefaultMaxArraySize = 1001

// maxScriptBytes keeps a script well below the 4 MiB that Slurm accepts.
const maxScriptBytes = 2 << 20

// An Array is one job array: shards that ask for the same memory.
type Array struct {
	Name      string
	Shards    []Shard
	Memory    uint64
	TimeLimit time.Duration
}

// Arrays groups the result of [Campaign.Shards] into arrays of at most maxSize tasks.
func (c Campaign) Arrays(shards []Shard, maxSize int) []Array {
	const longestCase = 160 // bytes for one shard in a script
	var arrays []Array
	for _, s := range shards {
		if n := len(arrays); n == 0 || arrays[n-1].Memory != s.Memory || len(arrays[n-1].Shards) >= min(maxSize, maxScriptBytes/longestCase) {
			arrays = append(arrays, Array{Name: fmt.Sprintf("array-%03d-%dM%s", n, s.Memory>>20, arraySuffix), Memory: s.Memory})
		}
		a := &arrays[len(arrays)-1]
		a.Shards, a.TimeLimit = append(a.Shards, s), max(a.TimeLimit, c.timeLimit(s))
	}
	return arrays
}

// ScriptFolder returns where the scripts go. Those of an audit stand apart from those of the sweep.
func (c Campaign) ScriptFolder() string { return filepath.Join(c.Dir.Path(), c.folder()) }

func (c Campaign) folder() string {
	if c.Audit != nil {
		return Folder + "/" + auditFolder
	}
	return Folder
}

// A site is what scripts have to know of the file system.
type site struct {
	// results is the absolute path of the directory as it is now.
	results string
	// folder holds the scripts, and state the state of their tasks. Both are relative to results.
	folder, state string
	// program is how the nodes find kummer.
	program string
}

// inResults returns the program for a script that runs in the directory of
// results. One that lies in that directory moves with it.
func (s site) inResults() string {
	if !filepath.IsAbs(s.program) {
		return s.program
	}
	path, err := filepath.Rel(physical(s.results), filepath.Join(physical(filepath.Dir(s.program)), filepath.Base(s.program)))
	if err != nil || !filepath.IsLocal(path) {
		return s.program
	}
	return "./" + filepath.ToSlash(path)
}

// physical returns a path without its links, if it exists.
func physical(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

// Write replaces the scripts in the directory of results, mends its notes, and
// claims the range of a sweep. program is how the nodes find kummer. Jobs already
// submitted hold their own copy of a script.
func (c Campaign) Write(arrays []Array, program string) error {
	out, err := filepath.Abs(c.Dir.Path())
	if err != nil {
		return err
	}
	for _, path := range []string{out, program} {
		if strings.ContainsFunc(path, unicode.IsControl) {
			return input.Errorf("the path %q has a control character, which a list of commands cannot hold", path)
		}
	}
	updateNotes := c.Dir.Notes.Claim
	if c.Audit != nil {
		updateNotes = c.Dir.Notes.Mend
	}
	if err := updateNotes(c.Range); err != nil {
		return err
	}
	s := site{results: out, folder: c.folder(), program: program}
	folder := filepath.Join(out, s.folder)
	if err := os.MkdirAll(filepath.Join(folder, logFolder), 0o777); err != nil {
		return err
	}
	if s.state, err = c.resetState(s, arrays); err != nil {
		return err
	}
	if err := removeArrays(folder); err != nil {
		return err
	}
	for _, a := range arrays {
		if err := os.WriteFile(filepath.Join(folder, a.Name), c.arrayScript(s, a), 0o777); err != nil {
			return err
		}
	}
	check := "sh " + Quote(filepath.Join(folder, checkScript)) + " && " + Quote(program) + " "
	var list []byte
	for _, command := range c.commands(arrays, out) {
		list = fmt.Appendln(list, check+command)
	}
	return cmp.Or(
		replaceFile(filepath.Join(folder, checkScript), s.checkScript(), 0o777),
		replaceFile(filepath.Join(folder, ShardList), list, 0o666),
		replaceFile(filepath.Join(folder, SubmitScript), c.submitScript(s, arrays), 0o777))
}

// replaceFile writes a file that running tasks may read or look for at any moment.
func replaceFile(path string, content []byte, mode os.FileMode) error {
	draft := fmt.Sprintf("%s.%d", path, os.Getpid())
	if err := os.WriteFile(draft, content, mode); err != nil {
		return errors.Join(err, os.Remove(draft))
	}
	return os.Rename(draft, path)
}

func removeArrays(folder string) error {
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		if name := entry.Name(); strings.HasPrefix(name, "array-") && strings.HasSuffix(name, arraySuffix) {
			if err := os.Remove(filepath.Join(folder, name)); err != nil {
				return err
			}
		}
	}
	return err
}
