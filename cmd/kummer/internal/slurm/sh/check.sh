# open_lists prints the files named shards.txt that the calling shell, or one of
# the two processes above it, has open. Only Linux tells.
open_lists() {
	pid=$PPID
	for _ in 1 2 3; do
		readlink "/proc/$pid/fd/"*
		pid=$(sed -n 's/^PPid:[[:space:]]*//p' "/proc/$pid/status")
	done 2>/dev/null | grep '/shards\.txt$'
}

# A list that comes through a pipe is taken to be from the working directory.
lists=$(open_lists) || lists=$(printf '%s\n' "$PWD/shards.txt" "$PWD/$folder/shards.txt")
while IFS= read -r list; do
	if cmp -s "$0" "${list%/*}/$name" && [ "$(resolve -P "${list%/*}")" != "$(resolve -P "$written/$folder")" ]; then
		fail "$list is a copy, and its commands are for $written; run \"kummer slurm\" again for the copy"
	fi
done <<END
$lists
END
