package results

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A note is a file whose name says all that the program needs, so it cannot be torn.
const (
	withdrawnFolder = "withdrawn" // TIME_HOST
	failuresFolder  = "failures"  // TIME_P_HOST
)

func (d Dir) writeNote(folder, name, text string) error {
	folder = filepath.Join(d.path, folder)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	file, err := os.OpenFile(filepath.Join(folder, name), os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	_, err = file.WriteString(text)
	err = errors.Join(err, file.Sync(), file.Close())
	syncFolder(folder)
	return err
}

var unsafeInWord = regexp.MustCompile(`[^A-Za-z0-9._+-]`)

// Word returns a host or version as it is stored: fit for a field and a file name.
func Word(text string) string {
	if text == "" {
		return "unknown"
	}
	word := unsafeInWord.ReplaceAllString(text, "_")
	return word[:min(len(word), 128)]
}

// Withdrawals maps a host to a time: the results of its runs up to and
// including that time count as missing.
type Withdrawals map[string]time.Time

// Covers reports whether the results of a run are withdrawn.
func (w Withdrawals) Covers(o Origin) bool {
	until, found := w[o.Host]
	return found && !o.Run.After(until)
}

// Withdrawals returns what has been withdrawn.
func (d Dir) Withdrawals() (Withdrawals, error) {
	names, err := d.list(withdrawnFolder)
	w := Withdrawals{}
	for _, name := range names { // in order of time
		stamp, host, _ := strings.Cut(name, "_")
		if until, err := time.Parse(timeLayout, stamp); err == nil {
			w[host] = until
		}
	}
	return w, err
}

// Withdraw stops all results of a host's runs up to a time from being used.
func (d Dir) Withdraw(host string, until time.Time) error {
	return d.writeNote(withdrawnFolder, formatTime(until)+"_"+Word(host), "")
}

// NewOrigin names a run that starts now. Whatever the clocks say, the run is
// later than every withdrawal of its host.
func (d Dir) NewOrigin(host, version string) (Origin, error) {
	o := Origin{Word(host), Word(version), time.Now().UTC().Truncate(time.Second)}
	w, err := d.Withdrawals()
	if w.Covers(o) {
		o.Run = w[o.Host].Add(time.Second)
	}
	return o, err
}

// A Failure is a prime whose checksum failed, and the host and time of that run.
type Failure struct {
	P uint32
	Origin
}

// RecordFailure notes a failed checksum.
func (d Dir) RecordFailure(f Failure, cause error) error {
	return d.writeNote(failuresFolder, fmt.Sprintf("%s_%d_%s", formatTime(f.Run), f.P, f.Host),
		fmt.Sprintf("%sp=%d host=%s version=%s time=%s\n%v\n", header, f.P, f.Host, f.Version, formatTime(time.Now()), cause))
}

// Failures returns the failed checksums in order of time, without versions.
func (d Dir) Failures() ([]Failure, error) {
	names, err := d.list(failuresFolder)
	var failures []Failure
	for _, name := range names {
		run, errTime := time.Parse(timeLayout, cut(&name, "_"))
		p, errPrime := strconv.ParseUint(cut(&name, "_"), 10, 32)
		if errTime == nil && errPrime == nil {
			failures = append(failures, Failure{uint32(p), Origin{Host: name, Run: run}})
		}
	}
	return failures, err
}
