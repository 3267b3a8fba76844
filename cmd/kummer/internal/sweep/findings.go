package sweep

import (
	"fmt"
	"slices"
	"strings"

	"github.com/kummer/kummer/cmd/kummer/internal/notes"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/cyclotomic"
)

// DescribeInconclusive returns the announcement of an undecided pair.
func DescribeInconclusive(pair cyclotomic.Report) string {
	return fmt.Sprintf("*** INCONCLUSIVE PAIR (%d, %d): Kummer–Vandiver %s, Iwasawa %s; see kummer verify --recheck %[1]d %[2]d ***",
		pair.P, pair.R, pair.Vandiver, pair.Iwasawa)
}

func describeFailure(f notes.Failure) string {
	return fmt.Sprintf("host %s failed a checksum at p = %d; replace its results with: kummer recompute DIR --host %[1]s", f.Host, f.P)
}

func describeConflict(distinct []results.Stored) string {
	return fmt.Sprintf("p = %d has results that disagree, %s", distinct[0].P, describePlaces(distinct))
}

func describePlaces(records []results.Stored) string {
	places := make([]string, len(records))
	for i, s := range records {
		places[i] = fmt.Sprintf("at %s from host %s", s.Place, s.Host)
	}
	return strings.Join(places, " and ")
}

// WarnOfStrays says all that casts doubt on the results of a range before any is
// read: the files that warnOfFiles names, and each open failure.
func WarnOfStrays(dir results.Dir, r sieve.Range, warn func(message string)) error {
	if err := warnOfFiles(dir, r, warn); err != nil {
		return err
	}
	failures, err := dir.Notes.OpenFailures()
	for _, f := range failures {
		warn(describeFailure(f))
	}
	return err
}

// warnOfFiles names the files of a range that cannot be read for their names,
// and the notes that are lost or cannot be read.
func warnOfFiles(dir results.Dir, r sieve.Range, warn func(message string)) error {
	complaints, err := dir.Check(r)
	for _, message := range slices.Concat(complaints.Strays, complaints.Doubts) {
		warn(message)
	}
	return err
}

// A gap is a run of consecutive primes without a result.
type gap struct {
	first, last uint32
	count       uint64
}

func (g *gap) extend(p uint32) {
	if g.count == 0 {
		g.first = p
	}
	g.last = p
	g.count++
}

// close reports the gap, if there is one, and forgets it.
func (g *gap) close(report func(message string)) {
	if g.count == 1 {
		report(fmt.Sprintf("p = %d is missing", g.first))
	} else if g.count > 1 {
		report(fmt.Sprintf("the %d primes from %d to %d are missing", g.count, g.first, g.last))
	}
	*g = gap{}
}
