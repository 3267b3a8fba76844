package slurm

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/input"
)

// The names that Write uses, within the directory of results.
const (
	Folder       = "slurm"
	SubmitScript = "submit.sh"
	ShardList    = "shards.txt"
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
func (c Campaign) ScriptFolder() string {
	if c.Audit != nil {
		return filepath.Join(c.Dir.Path(), Folder, auditFolder)
	}
	return filepath.Join(c.Dir.Path(), Folder)
}

// A site is the absolute paths that scripts name.
type site struct {
	// program is how the nodes find kummer.
	program string
	// results holds the folder of the scripts, and that the state of their tasks.
	results, folder, state string
}

// Write replaces the scripts in the directory of results, and claims the range
// of a sweep. program is how the nodes find kummer. Jobs already submitted hold
// their own copy of a script.
func (c Campaign) Write(arrays []Array, program string) error {
	out, errOut := filepath.Abs(c.Dir.Path())
	folder, errFolder := filepath.Abs(c.ScriptFolder())
	if err := cmp.Or(errOut, errFolder); err != nil {
		return err
	}
	for _, path := range []string{out, program} {
		if strings.ContainsFunc(path, unicode.IsControl) {
			return input.Errorf("the path %q has a control character, which a list of commands cannot hold", path)
		}
	}
	s := site{program: program, results: out, folder: folder}
	var list, numbering []byte
	for _, a := range arrays {
		numbering = fmt.Appendln(numbering, a.Name, len(a.Shards))
		for _, shard := range a.Shards {
			list = fmt.Appendln(list, c.command(s, c.arguments(shard), a.Memory))
		}
	}
	// The same tasks keep their state, so those in the queue are not submitted again.
	sum := sha256.Sum256(append(numbering, list...))
	s.state = filepath.Join(folder, stateFolder, hex.EncodeToString(sum[:6]))

	if c.Audit == nil {
		if err := c.Dir.Claim(c.Range); err != nil {
			return err
		}
	}
	if err := os.MkdirAll(filepath.Join(folder, logFolder), 0o777); err != nil {
		return err
	}
	if err := cmp.Or(removeScripts(folder), s.resetState()); err != nil {
		return err
	}
	for _, a := range arrays {
		if err := os.WriteFile(filepath.Join(folder, a.Name), c.script(s, a), 0o777); err != nil {
			return err
		}
	}
	if err := os.WriteFile(filepath.Join(folder, ShardList), list, 0o666); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(folder, SubmitScript), s.submitScript(arrays, c.Audit != nil), 0o777)
}

// resetState forgets which tasks have finished, as all the new ones have work.
// It keeps what was sent of the same tasks.
func (s site) resetState() error {
	sent, _ := os.ReadFile(filepath.Join(s.state, "sent")) // no file, nothing sent
	if err := cmp.Or(os.RemoveAll(filepath.Dir(s.state)), os.MkdirAll(s.state, 0o777)); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(s.state, "sent"), sent, 0o666)
}

func removeScripts(folder string) error {
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		name := entry.Name()
		if slices.Contains([]string{SubmitScript, ShardList}, name) || strings.HasPrefix(name, "array-") && strings.HasSuffix(name, arraySuffix) {
			if err := os.Remove(filepath.Join(folder, name)); err != nil {
				return err
			}
		}
	}
	return err
}

// logging returns the value of --output, and the line of the script that goes with it.
func (s site) logging() (output, redirect string) {
	logs := filepath.Join(s.folder, logFolder)
	// Slurm takes these characters for a pattern, and fails the job when the
	// file that comes of it cannot be made.
	if strings.ContainsAny(logs, `%\`) {
		return "/dev/null", fmt.Sprintf(`[ -z "$SLURM_ARRAY_JOB_ID" ] || exec >>%s"/kummer-${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.log" 2>&1`+"\n", Quote(logs))
	}
	if plainWord.MatchString(logs) {
		return logs + "/kummer-%A_%a.log", ""
	}
	return `"` + strings.ReplaceAll(logs, `"`, `\"`) + `/kummer-%A_%a.log"`, ""
}

func (c Campaign) script(s site, a Array) []byte {
	output, redirect := s.logging()
	text := fmt.Appendf(nil, `#!/bin/sh
#SBATCH --job-name=kummer-%[1]dM
#SBATCH --array=0-%[2]d
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=%[3]d
#SBATCH --mem=%[1]dM
#SBATCH --time=%[4]d:%02[5]d:00
#SBATCH --requeue
#SBATCH --output=%[6]s
#SBATCH --open-mode=append
%[7]s# To run one task by hand, give its number as the argument.
task=${1-$SLURM_ARRAY_TASK_ID}
case "$task" in
`, a.Memory>>20, len(a.Shards)-1, c.threads(), a.TimeLimit/time.Hour, a.TimeLimit%time.Hour/time.Minute, output, redirect)
	for i, shard := range a.Shards {
		text = fmt.Appendf(text, "%d) set -- %s ;;\n", i, c.arguments(shard))
	}
	return fmt.Appendf(text, `*) echo 'give a task number from 0 to %d' >&2; exit 2 ;;
esac
%s &
child=$!
trap 'kill $child; wait $child; exit 1' HUP INT TERM
wait $child
code=$?
# An inconclusive pair, with code 3, leaves no work either.
state=%s
case $code in 0 | 3) mkdir -p "$state" && touch "$state/%s.$task.done" ;; esac
exit $code
`, len(a.Shards)-1, c.command(s, `"$@"`, a.Memory), Quote(s.state), a.Name)
}

// arguments returns what sets a shard apart from the others of its array.
func (c Campaign) arguments(s Shard) string {
	text := fmt.Sprintf("%d %d", s.Range.From, s.Range.To)
	if c.Audit != nil {
		text = fmt.Sprintf("--from %d --to %d%s", s.Range.From, s.Range.To, s.flags)
	}
	if s.Band.Over > 0 {
		text += " --needs-over " + formatSize(s.Band.Over)
	}
	if s.Band.UpTo > 0 {
		text += " --needs-up-to " + formatSize(s.Band.UpTo)
	}
	return text
}

func (c Campaign) command(s site, arguments string, class uint64) string {
	resources := fmt.Sprintf("--threads %d --memory %s", c.threads(), formatSize(planLimit(class)))
	if c.Audit != nil {
		return fmt.Sprintf("%s audit %s %s --record --seed %d %s", Quote(s.program), Quote(s.results), arguments, c.Audit.Seed, resources)
	}
	text := fmt.Sprintf("%s sweep %s --out %s %s", Quote(s.program), arguments, Quote(s.results), resources)
	if c.Options.Method != bernoulli.Auto {
		text += " --method " + c.Options.Method.String()
	}
	if c.Options.Exact {
		text += " --exact"
	}
	return text
}

// formatSize writes a size exactly.
func formatSize(bytes uint64) string {
	if bytes%(1<<20) == 0 {
		return fmt.Sprintf("%dMiB", bytes>>20)
	}
	return fmt.Sprint(bytes)
}

var plainWord = regexp.MustCompile(`^[A-Za-z0-9_./+-]+$`)

// Quote returns a word as a POSIX shell has to see it.
func Quote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
