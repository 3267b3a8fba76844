package slurm

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/internal/input"
)

// The names that Write uses, within the directory of results.
const (
	Folder       = "slurm"
	SubmitScript = "submit.sh"
	ShardList    = "shards.txt"
	logFolder    = "logs"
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
	const longestCase = 128 // bytes for one shard in a script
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

// Write claims the range and replaces the scripts in the directory of results.
// program is how the nodes find kummer. Jobs already submitted hold their
// own copy of a script.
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
	if err := c.Dir.Claim(c.Range); err != nil {
		return err
	}
	folder := filepath.Join(out, Folder)
	if err := os.MkdirAll(filepath.Join(folder, logFolder), 0o777); err != nil {
		return err
	}
	if err := removeScripts(folder); err != nil {
		return err
	}
	var list, submit strings.Builder
	fmt.Fprintf(&submit, "#!/bin/sh\n# Submits every array, and passes its own arguments on to sbatch.\nset -e\ncd %s\n", Quote(filepath.Join(folder, logFolder)))
	for _, a := range arrays {
		if err := os.WriteFile(filepath.Join(folder, a.Name), c.script(a, program, out), 0o777); err != nil {
			return err
		}
		fmt.Fprintf(&submit, "sbatch \"$@\" ../%s\n", a.Name)
		for _, s := range a.Shards {
			fmt.Fprintln(&list, c.command(program, s.arguments(), out, a.Memory))
		}
	}
	if err := os.WriteFile(filepath.Join(folder, ShardList), []byte(list.String()), 0o666); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(folder, SubmitScript), []byte(submit.String()), 0o777)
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

// script holds no path in its #SBATCH lines, which are not quoted as the shell's are.
func (c Campaign) script(a Array, program, out string) []byte {
	output, redirect := "kummer-%A_%a.log", ""
	// Slurm takes these characters for a pattern even in the working directory,
	// and fails the job when the file that comes of it cannot be made.
	if strings.ContainsAny(out, `%\`) {
		output = "/dev/null"
		redirect = fmt.Sprintf(`[ -z "$SLURM_ARRAY_JOB_ID" ] || exec >>%s"/kummer-${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.log" 2>&1`+"\n",
			Quote(filepath.Join(out, Folder, logFolder)))
	}
	text := fmt.Appendf(nil, `#!/bin/sh
#SBATCH --job-name=kummer-%[1]dM
#SBATCH --array=0-%[2]d
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=%[3]d
#SBATCH --mem=%[1]dM
#SBATCH --time=%[4]d:%02[5]d:00
#SBATCH --requeue
#SBATCH --output=%[6]s
%[7]s# To run one task by hand, give its number as the argument.
case "${1-$SLURM_ARRAY_TASK_ID}" in
`, a.Memory>>20, len(a.Shards)-1, c.threads(), a.TimeLimit/time.Hour, a.TimeLimit%time.Hour/time.Minute, output, redirect)
	for i, s := range a.Shards {
		text = fmt.Appendf(text, "%d) set -- %s ;;\n", i, s.arguments())
	}
	return fmt.Appendf(text, "*) echo 'give a task number from 0 to %d' >&2; exit 2 ;;\nesac\nexec %s\n",
		len(a.Shards)-1, c.command(program, `"$@"`, out, a.Memory))
}

func (s Shard) arguments() string {
	text := fmt.Sprintf("%d %d", s.Range.From, s.Range.To)
	if s.Band.Over > 0 {
		text += " --needs-over " + formatSize(s.Band.Over)
	}
	if s.Band.UpTo > 0 {
		text += " --needs-up-to " + formatSize(s.Band.UpTo)
	}
	return text
}

func (c Campaign) command(program, arguments, out string, class uint64) string {
	text := fmt.Sprintf("%s sweep %s --out %s --threads %d --memory %s", Quote(program), arguments, Quote(out), c.threads(), formatSize(planLimit(class)))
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
