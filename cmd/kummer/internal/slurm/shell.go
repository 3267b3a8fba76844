package slurm

import (
	_ "embed" // for the shell code
	"fmt"
	"strings"
	"time"
)

// A script is its variables, then locate.sh, then task.sh, submit.sh or check.sh.
var (
	//go:embed sh/locate.sh
	locateCode string
	//go:embed sh/task.sh
	taskCode string
	//go:embed sh/submit.sh
	submitCode string
	//go:embed sh/check.sh
	checkCode string
)

// prologue returns the variables and functions that every script has.
func (s site) prologue(name string) string {
	return fmt.Sprintf("name=%s\nfolder=%s\nwritten=%s\n\n%s", name, s.folder, Quote(s.results), locateCode)
}

// arrayScript returns the batch script of an array. It names no log to Slurm, as
// that path would not follow the directory.
func (c Campaign) arrayScript(s site, a Array) []byte {
	text := fmt.Appendf(nil, `#!/bin/sh
#SBATCH --job-name=kummer-%[1]dM
#SBATCH --array=0-%[2]d
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=%[3]d
#SBATCH --mem=%[1]dM
#SBATCH --time=%[4]d:%02[5]d:00
#SBATCH --requeue
#SBATCH --output=/dev/null
#SBATCH --open-mode=append
# To run one task by hand, give its number as the argument.
state=%[6]s
%[7]s
%[8]scase "$task" in
`, a.Memory>>20, len(a.Shards)-1, c.threads(), a.TimeLimit/time.Hour, a.TimeLimit%time.Hour/time.Minute, Quote(s.state), s.prologue(a.Name), taskCode)
	for i, shard := range a.Shards {
		text = fmt.Appendf(text, "%d) set -- %s ;;\n", i, c.arguments(shard))
	}
	return fmt.Appendf(text, `*) echo 'give a task number from 0 to %d' >&2; exit 2 ;;
esac
run %s %s
`, len(a.Shards)-1, Quote(s.inResults()), c.command(".", `"$@"`, a.Memory))
}

func (c Campaign) submitScript(s site, arrays []Array) []byte {
	var sizes strings.Builder
	for _, a := range arrays {
		fmt.Fprintf(&sizes, "array %s %d\n", a.Name, len(a.Shards))
	}
	reopeners := "withdrawn/* rejected/*"
	if c.Audit != nil {
		reopeners = "withdrawn/*"
	}
	return fmt.Appendf(nil, `#!/bin/sh
# Submits the tasks that have neither finished nor are in the queue, as many as
# the queue takes, and passes its own arguments on to sbatch. With MAX_QUEUED set,
# it keeps at most that many of them in the queue.
# Exit code 75 means that some are left: run it again later.
arrays='%s'
reopeners='%s'
state=%s
%s
%s`, sizes.String(), reopeners, Quote(s.state), s.prologue(SubmitScript), submitCode)
}

func (s site) checkScript() []byte {
	return fmt.Appendf(nil, `#!/bin/sh
# The commands in shards.txt cannot tell which directory the list is in, so they
# name one, and run this first. It is missing once that directory has moved, and
# it fails if the list is read from a copy.
%s
%s`, s.prologue(checkScript), checkCode)
}
