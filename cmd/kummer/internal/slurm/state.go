package slurm

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// The state of a set of tasks is a folder in stateFolder. A task that ends well
// leaves ARRAY.TASK.done there. The constants name its other files.
const (
	// tasksFile has a digest of the tasks, without the paths of the directory and the program.
	tasksFile = "tasks"
	// sentFile has a line "JOB ARRAY TASKS" for each submission. JOB may end in ";CLUSTER".
	sentFile = "sent"
	// placeFile has the inode of the folder, if submit.sh has seen it, and then its path.
	placeFile = "place"
)

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return fmt.Sprintf("%x", sum[:6])
}

// resetState forgets which tasks have finished, as all the new ones have work, and
// returns the folder of their state. Unchanged tasks keep their folder and what
// was sent, so those in the queue are not submitted again.
func (c Campaign) resetState(s site, arrays []Array) (string, error) {
	var numbering strings.Builder
	for _, a := range arrays {
		fmt.Fprintln(&numbering, a.Name, len(a.Shards))
	}
	tasks := digest(numbering.String() + strings.Join(c.commands(arrays, "."), "\n"))
	root := filepath.Join(s.results, s.folder, stateFolder)
	read := func(elements ...string) string {
		text, _ := os.ReadFile(filepath.Join(root, filepath.Join(elements...))) // without it, tasks are submitted again
		return string(text)
	}

	name := tasks
	// A state without a tasksFile is named after the list that was written with it.
	if list := read("..", ShardList); endInCommands(list, c.commands(arrays, s.results)) {
		if listed := digest(numbering.String() + list); read(listed, sentFile) != "" {
			name = listed
		}
	}
	entries, _ := os.ReadDir(root) // there may be no state yet
	for _, entry := range entries {
		if read(entry.Name(), tasksFile) == tasks {
			name = entry.Name()
		}
	}

	state := filepath.Join(root, name)
	files := map[string]string{tasksFile: tasks, sentFile: read(name, sentFile), placeFile: read(name, placeFile)}
	if err := os.RemoveAll(root); err != nil {
		return "", err
	}
	if err := os.MkdirAll(state, 0o777); err != nil {
		return "", err
	}
	here := "\n" + physical(state) + "\n"
	if place := files[placeFile]; place != "" && !strings.HasSuffix(place, here) {
		files[sentFile] = "" // the jobs that were sent work in the directory that this one came from
	}
	files[placeFile] = here
	for file, text := range files {
		if err := os.WriteFile(filepath.Join(state, file), []byte(text), 0o666); err != nil {
			return "", err
		}
	}
	return path.Join(s.folder, stateFolder, name), nil
}

// endInCommands reports whether the lines of a list are the commands, for any program.
func endInCommands(list string, commands []string) bool {
	return slices.EqualFunc(slices.Collect(strings.Lines(list)), commands, func(line, command string) bool {
		return strings.HasSuffix(line, " "+command+"\n")
	})
}
