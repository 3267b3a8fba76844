package slurm

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/kummer/kummer/bernoulli"
)

// commands returns [Campaign.command] for every task.
func (c Campaign) commands(arrays []Array, out string) []string {
	var commands []string
	for _, a := range arrays {
		for _, shard := range a.Shards {
			commands = append(commands, c.command(out, c.arguments(shard), a.Memory))
		}
	}
	return commands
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

// command returns the words after the program, for the directory of results out.
func (c Campaign) command(out, arguments string, class uint64) string {
	resources := fmt.Sprintf("--threads %d --memory %s", c.threads(), formatSize(planLimit(class)))
	if c.Audit != nil {
		return fmt.Sprintf("audit %s %s --record --seed %d %s", Quote(out), arguments, c.Audit.Seed, resources)
	}
	text := fmt.Sprintf("sweep %s --out %s %s", arguments, Quote(out), resources)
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
