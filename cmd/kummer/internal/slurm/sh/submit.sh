# misuse MESSAGE ends the script with the code for bad input.
misuse() {
	printf '%s: %s\n' "$name" "$1" >&2
	exit 2
}

case ${MAX_QUEUED:-0} in *[!0-9]*) misuse "MAX_QUEUED must be a number of tasks" ;; esac
# The shell's arithmetic would read a leading zero as octal.
case $MAX_QUEUED in 0?*) MAX_QUEUED=$(echo "$MAX_QUEUED" | sed 's/^0*\(.\)/\1/') ;; esac

# sbatch has to print the number of each job, so --quiet is kept from it. It takes
# any unambiguous start of a long option, and several letters after one dash.
quiet=
dry_run=
no_array='this script chooses the tasks; MAX_QUEUED limits their number'
for word; do
	shift
	case $word in
	--qui | --quie | --quiet) quiet=yes && continue ;;
	--tes*) dry_run=yes ;;
	--ar*) misuse "$word: $no_array" ;;
	-[!-]*)
		letters=${word%%[!HkOQsvW-]*} # those that take no value
		rest=${word#"$letters"}
		case $rest in a*) misuse "$word: $no_array" ;; esac
		case $letters in *Q*) quiet=yes word=$(printf %s "$letters" | tr -d Q)$rest ;; esac
		[ "$word" != - ] || continue
		;;
	esac
	set -- "$@" "$word"
done

# sbatch puts its variables above the #SBATCH lines of a script. These would change
# the memory, time, CPUs, name, requeueing or log of a task,
unset SBATCH_MEM_PER_NODE SBATCH_MEM_PER_CPU SBATCH_MEM_PER_GPU SBATCH_TIMELIMIT \
	SBATCH_CPUS_PER_GPU SBATCH_TRES_PER_TASK SBATCH_OVERCOMMIT SBATCH_JOB_NAME \
	SBATCH_NO_REQUEUE SBATCH_REQUEUE SBATCH_OUTPUT SBATCH_ERROR SBATCH_OPEN_MODE
# and these would stop it early, make sbatch wait for it, or hide a refusal.
unset SBATCH_SIGNAL SBATCH_WAIT SLURM_EXIT_ERROR

locate "$0"
state=$results/$state
logs=$results/$folder/logs
mkdir -p "$state" "$logs" && touch "$state/sent" "$state/place" && cd "$logs" || exit 1

# The file "place" has the inode and the path of the state as they were last seen.
# Jobs submitted from another path work there. A rename keeps the inode. A copy does
# not, and may lack the last results of a task that it has as finished, or the
# file times that tell whether a withdrawal came later.
# shellcheck disable=SC2012
inode=$(ls -di "$state" | awk '{ print $1; exit }')
path=$(resolve -P "$state")
if [ "$(sed 1d "$state/place")" != "$path" ]; then
	: >"$state/sent" || exit 1
	if [ "$(sed 1q "$state/place")" != "$inode" ] && [ -n "$(find "$state" -name '*.done')" ]; then
		echo "$name: this directory may be a copy, so tasks that had finished run again and compute what it lacks" >&2
		find "$state" -name '*.done' -exec rm -f {} + || exit 1
	fi
fi
if [ "$(cat "$state/place")" != "$(printf '%s\n' "$inode" "$path")" ]; then
	printf '%s\n' "$inode" "$path" >"$state/place.$$" && mv -f "$state/place.$$" "$state/place" || exit 1
fi

# A task that finished before the last withdrawal may have work again.
# shellcheck disable=SC2012,SC2086
withdrawal=$(cd "$results" && ls -dt $reopeners 2>/dev/null | head -n 1)

# read_queue prints "queued JOB TASK" for each task in the queue of this cluster,
# and "queued JOB;CLUSTER TASK" for each other cluster that tasks were sent to.
read_queue() (
	# The variables of squeue hide jobs, or change the form of its lines.
	for variable in SLURM_CLUSTERS $(env | sed -n 's/^\(SQUEUE_[A-Z0-9_]*\)=.*/\1/p'); do
		unset "$variable"
	done
	squeue --all --noheader --array --format='queued %F %K' || exit 1
	sed -n 's/^[0-9]*;\([^ ]*\) .*/\1/p' "$state/sent" | sort -u | while read -r cluster; do
		squeue --clusters="$cluster" --all --noheader --array --format="queued %F;$cluster %K" || exit 1
	done
)

# The queue is read first, so that a task that ends meanwhile is seen in one of the two.
queue=$(read_queue) || exit 1
finished=$(cd "$state" && find . -name '*.done' ${withdrawal:+-newer "$results/$withdrawal"}) || exit 1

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

# is_full tells whether $answer says that the queue has no room. Slurm has two texts
# for MaxJobCount. Every refusal by policy mentions a "job submit limit", so only
# the name of the limit tells.
is_full() {
	case $answer in
	*'Resource temporarily unavailable'* | *'MaxJobCount limit reached'* | *MaxSubmit* | *GrpSubmit*) return 0 ;;
	esac
	return 1
}

# Slurm reads % in the name of a log as a pattern, and no pattern at all in a name
# with a backslash. In that case a task opens its log itself.
case $results in
*\\*) output=/dev/null ;;
*) output=$(printf '%s\n' "$logs" | sed 's/%/%%/g')/kummer-%A_%a.log ;;
esac

# send N ARGUMENT... calls sbatch for the first N of the $tasks of $array.
send() {
	list=$(ranges "$1")
	shift
	sbatch --array="$list" --output="$output" "$@" "$results/$folder/$array" --results="$results"
}

# record N copies the output of sbatch, and adds "JOB ARRAY TASKS" to the file "sent" as
# soon as the job is named, since with --wait sbatch goes on. It fails if none is named.
record() {
	named=
	while IFS= read -r line; do
		job=$(printf '%s\n' "$line" | sed -n 's/^Submitted batch job //; s/ on cluster /;/; s/^\([0-9][0-9]*\(;[^ ]*\)\{0,1\}\).*/\1/p')
		if [ -n "$job" ]; then
			echo "$job $array $(echo "$tasks" | cut -d ' ' -f "1-$1")" >>"$state/sent" || return 1
			named=yes
		fi
		[ -n "$quiet" ] || printf '%s\n' "$line"
	done
	[ -n "$named$dry_run" ]
}

submitted=0
refusal=
while read -r array tasks <&3 && [ -n "$array" ]; do
	count=$(($(echo "$tasks" | wc -w)))
	most=$count
	if [ -n "$MAX_QUEUED" ] && [ $((MAX_QUEUED - busy - submitted)) -lt "$most" ]; then
		most=$((MAX_QUEUED - busy - submitted))
	fi
	# Bisect for the most that the queue takes. A real submission that is too large
	# would wait for minutes before it failed. --test-only also refuses what cannot
	# start now, as on drained nodes, so its other refusals count for nothing.
	taken=0
	try=$most
	while [ "$try" -gt "$taken" ]; do
		if answer=$(send "$try" --test-only "$@" 2>&1) || ! is_full; then
			taken=$try
		else
			refusal=$answer
			most=$((try - 1))
		fi
		try=$(((taken + most + 1) / 2))
	done
	[ "$taken" -gt 0 ] || break

	# The output of sbatch goes to record, and its messages and exit code to $answer.
	{ answer=$({ { send "$taken" "$@" || echo "$name: sbatch failed with code $?" >&2; } | record "$taken" >&4; } 2>&1); } 4>&1
	recorded=$?
	if [ "$recorded" -ne 0 ] && is_full; then
		refusal=$answer
		break
	fi
	[ -z "$answer" ] || printf '%s\n' "$answer" >&2
	case $answer in *"$name: sbatch failed"*) exit 1 ;; esac
	[ "$recorded" -eq 0 ] || fail "no job was recorded for $array; look for it in the queue before you run this again"
	submitted=$((submitted + taken))
	[ "$taken" -eq "$count" ] || break
done 3<<END
$(echo "$survey" | sed 1d)
END

if [ "$over" -eq "$total" ]; then
	echo "$name: all $total tasks have finished" >&2
	exit 0
fi
left=$((total - over - busy - submitted))
echo "$name: of $total tasks, $over finished, $busy in the queue, $submitted ${dry_run:+would be }submitted now, $left left" >&2
[ "$failed" -eq 0 ] || printf '%s\n' "$name: $failed ran and have to run again; their logs in $logs say why" >&2
if [ "$left" -gt 0 ]; then
	[ -z "$refusal" ] || printf '%s\n' "$refusal" >&2
	echo "$name: the queue takes no more; run this again later" >&2
	exit 75
fi
