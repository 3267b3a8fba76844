# Slurm runs a copy of this script under the name slurm_script. So submit.sh
# names the directory, and after a plain sbatch Slurm is asked for the original.
own_log=
case $1 in
--results=*)
	results=${1#*=}
	shift
	case $results in *\\*) own_log=yes ;; esac
	;;
*)
	script=$0
	if [ "${0##*/}" = slurm_script ]; then
		script=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=//p' | head -n 1)
		own_log=yes
	fi
	locate "$script"
	;;
esac

# All paths are relative from here on, so a running task follows a directory that is renamed.
[ -f "$results/$folder/submit.sh" ] || fail "$results was moved or deleted after this task was submitted"
cd "$results" || exit 1

# Where Slurm could not be given the name of the log, the output is /dev/null.
if [ -n "$own_log" ] && [ -c /dev/stdout ]; then
	mkdir -p "$folder/logs" || exit 1
	exec >>"$folder/logs/kummer-${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.log" 2>&1
fi

# stop SIGNAL passes a signal on to the task, as it may have reached the shell alone.
stop() {
	signal=$1 woken=yes
	[ -z "$child" ] || kill -s "$signal" "$child" 2>/dev/null
}

# run COMMAND... runs a task, notes that it has finished, and exits.
run() {
	signal=
	child=
	trap 'stop TERM' HUP TERM
	# A background command ignores SIGINT: the first Ctrl-C becomes SIGTERM, and the second SIGKILL.
	trap 'if [ -z "$signal" ]; then stop TERM; else stop KILL; fi' INT
	"$@" &
	child=$!
	[ -z "$signal" ] || stop "$signal"
	# A signal ends a wait before the task has ended.
	woken=yes
	while [ -n "$woken" ]; do
		woken=
		wait "$child"
		code=$?
	done
	[ -z "$signal" ] || exit 1
	# An inconclusive pair, with code 3, leaves no work either.
	case $code in 0 | 3) mkdir -p "$state" && touch "$state/$name.$task.done" ;; esac
	exit "$code"
}

task=${1-$SLURM_ARRAY_TASK_ID}
