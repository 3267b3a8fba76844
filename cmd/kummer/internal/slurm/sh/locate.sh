# fail MESSAGE ends the script.
fail() {
	printf '%s: %s\n' "$name" "$1" >&2
	exit 1
}

# resolve -L|-P FOLDER prints an absolute path, with its links (-L) or without (-P).
resolve() { (CDPATH='' cd "$1" -- "$2" 2>/dev/null && pwd "$1"); }

# locate SCRIPT sets $results to the directory of results that holds a script.
locate() {
	parent=$(dirname -- "$1")
	for links in -L -P; do
		path=$(resolve "$links" "$parent")
		results=${path%/"$folder"}
		if [ "$results" != "$path" ] && [ "$(resolve -P "$path")" = "$(resolve -P "$parent")" ]; then
			# Of two paths to one directory, the nodes know the one given to "kummer slurm".
			[ "$(resolve -P "$results")" != "$(resolve -P "$written")" ] || results=$written
			return
		fi
	done
	[ -L "$1" ] || fail "$1 is not in the folder $folder of a directory of results"
	target=$(readlink -- "$1") || exit 1
	case $target in
	/*) locate "$target" ;;
	*) locate "$parent/$target" ;;
	esac
}
