package slurm

import (
	"fmt"
	"path/filepath"
	"strings"
)

// submitScript returns submit.sh. A task that ends well leaves the file
// ARRAY.TASK.done in the state folder, and the script adds to the file "sent"
// there a line "JOB ARRAY TASKS" for each submission.
func (s site) submitScript(arrays []Array, isAudit bool) []byte {
	var sizes strings.Builder
	for _, a := range arrays {
		fmt.Fprintf(&sizes, "array %s %d\n", a.Name, len(a.Shards))
	}
	reopeners := `"$results"/withdrawn/* "$results"/rejected/*`
	if isAudit {
		reopeners = `"$results"/withdrawn/*`
	}
	return fmt.Appendf(nil, `#!/bin/sh
# Submits the tasks that have neither finished nor are in the queue, as many as
# the queue takes, and passes its own arguments on to sbatch. With MAX_QUEUED set,
# it keeps at most that many of them in the queue.
# Exit code 75 means that some are left: run it again later.
results=%s
state=%s
arrays='%s'
mkdir -p "$state" && touch "$state/sent" && cd %s || exit 1

# A task that finished before the last withdrawal may have work again.
withdrawal=$(ls -t %s 2>/dev/null | head -n 1)
%s`, Quote(s.results), Quote(s.state), sizes.String(), Quote(filepath.Join(s.folder, logFolder)), reopeners, submitBody)
}

const submitBody = `
case ${MAX_QUEUED:-0} in *[!0-9]*)
	echo "submit.sh: MAX_QUEUED must be a number of tasks" >&2
	exit 2
esac

# The queue is read first, so that a task that ends meanwhile is seen in one of the two.
queue=$(squeue --all --noheader --array --format='queued %F %K') || exit 1
finished=$(cd "$state" && find . -name '*.done' ${withdrawal:+-newer "$withdrawal"}) || exit 1

# The first line of the survey counts the tasks. Each other is an array and some
# of its tasks. Those that ran and did not finish come last, so that they cannot
# keep the others out of the queue.
survey=$({ printf '%s\n' "$queue" "$finished"; sed 's/^/sent /' "$state/sent"; printf '%s' "$arrays"; } | awk '
	$1 == "queued" { queued[$2, $3] = 1 }
	/\.done$/ { finished[$1] = 1 }
	$1 == "sent" {
		for (i = 4; i <= NF; i++) {
			tried[$3, $i] = 1
			if (($2, $i) in queued) waiting[$3, $i] = 1
		}
	}
	$1 == "array" {
		fresh = again = ""
		for (i = 0; i < $3; i++) {
			if (("./" $2 "." i ".done") in finished) over++
			else if (($2, i) in waiting) busy++
			else if (($2, i) in tried) { again = again " " i; failed++ }
			else fresh = fresh " " i
		}
		total += $3
		if (fresh != "") first = first $2 fresh "\n"
		if (again != "") last = last $2 again "\n"
	}
	END { printf "%d %d %d %d\n%s%s", total, over, busy, failed, first, last }') || exit 1
read -r total over busy failed <<END
$survey
END

# ranges N turns the first N of $tasks into the form 0-3,7.
ranges() {
	echo "$tasks" | awk -v n="$1" '{
		for (i = 1; i <= n; i = j + 1) {
			for (j = i; j < n && $(j + 1) == $j + 1; j++) {}
			printf "%s%s%s", (i > 1 ? "," : ""), $i, (j > i ? "-" $j : "")
		}
	}'
}

# stop_unless_full ends the script unless $answer says that the queue has no room.
stop_unless_full() {
	case $answer in
	*'emporarily una'* | *MaxSubmit* | *GrpSubmit* | *'submit limit'*) ;;
	*)
		printf '%s\n' "$answer" >&2
		exit 1
	esac
}

submitted=0
while read -r array tasks <&3 && [ -n "$array" ]; do
	count=$(($(echo "$tasks" | wc -w)))
	most=$count
	if [ -n "$MAX_QUEUED" ] && [ $((MAX_QUEUED - busy - submitted)) -lt "$most" ]; then
		most=$((MAX_QUEUED - busy - submitted))
	fi
	# Bisect for the most that the queue takes. A real submission that is too
	# large would wait for minutes before it failed.
	taken=0
	try=$most
	while [ "$try" -gt "$taken" ]; do
		if answer=$(sbatch --test-only --array="$(ranges "$try")" "$@" "../$array" 2>&1); then
			taken=$try
		else
			stop_unless_full
			most=$((try - 1))
		fi
		try=$(((taken + most + 1) / 2))
	done
	[ "$taken" -gt 0 ] || break
	if ! receipt=$(sbatch --array="$(ranges "$taken")" "$@" "../$array" 2>"$state/answer"); then
		answer=$(cat "$state/answer")
		stop_unless_full
		break
	fi
	cat "$state/answer" >&2
	job=$(echo "$receipt" | sed -n 's/^\(Submitted batch job \)\{0,1\}\([0-9][0-9]*\).*/\2/p')
	[ -z "$job" ] || echo "$job $array $(echo "$tasks" | cut -d ' ' -f "1-$taken")" >>"$state/sent" || exit 1
	[ -z "$receipt" ] || echo "$receipt"
	submitted=$((submitted + taken))
	[ "$taken" -eq "$count" ] || break
done 3<<END
$(echo "$survey" | sed 1d)
END

if [ "$over" -eq "$total" ]; then
	echo "submit.sh: all $total tasks have finished" >&2
	exit 0
fi
left=$((total - over - busy - submitted))
echo "submit.sh: of $total tasks, $over finished, $busy in the queue, $submitted submitted now, $left left" >&2
[ "$failed" -eq 0 ] || echo "submit.sh: $failed ran and have to run again; their logs in $PWD say why" >&2
if [ "$left" -gt 0 ]; then
	echo "submit.sh: the queue takes no more; run this again later" >&2
	exit 75
fi
`
