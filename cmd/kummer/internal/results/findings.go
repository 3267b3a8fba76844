package results

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/kummer/kummer/cmd/kummer/internal/notes"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/cyclotomic"
)

// DescribeInconclusive returns the announcement of an undecided pair.
func DescribeInconclusive(pair cyclotomic.Report) string {
	return fmt.Sprintf("*** INCONCLUSIVE PAIR (%d, %d): Kummer–Vandiver %s, Iwasawa %s; see kummer verify --recheck %[1]d %[2]d ***",
		pair.P, pair.R, pair.Vandiver, pair.Iwasawa)
}

// DescribeFailure names a failed checksum, and the remedy.
func DescribeFailure(f notes.Failure) string {
	return fmt.Sprintf("host %s failed a checksum at p = %d; replace its results with: kummer recompute DIR --host %[1]s", f.Host, f.P)
}

// DescribeConflict names the records of one prime that disagree.
func DescribeConflict(distinct []Stored) string {
	return fmt.Sprintf("p = %d has results that disagree, %s", distinct[0].P, DescribePlaces(distinct))
}

// DescribePlaces says where each record stands, and which host made it.
func DescribePlaces(records []Stored) string {
	places := make([]string, len(records))
	for i, s := range records {
		places[i] = fmt.Sprintf("at %s from host %s", s.Place, s.Host)
	}
	return strings.Join(places, " and ")
}

// WarnOfFaults says all that casts doubt on the results of a range before any is
// read: the files that WarnOfFiles names, and each open failure.
func (d Dir) WarnOfFaults(r sieve.Range, warn func(message string)) error {
	if err := d.WarnOfFiles(r, warn); err != nil {
		return err
	}
	failures, err := d.Notes.OpenFailures()
	for _, f := range failures {
		warn(DescribeFailure(f))
	}
	return err
}

// WarnOfFiles names the files of a range that cannot be read for their names,
// and the notes that are lost or cannot be read.
func (d Dir) WarnOfFiles(r sieve.Range, warn func(message string)) error {
	complaints, err := d.Check(r)
	for _, message := range slices.Concat(complaints.Strays, complaints.Doubts) {
		warn(message)
	}
	return err
}

// A Gap is a run of consecutive primes without a result.
type Gap struct {
	first, last uint32
	count       uint64
}

// Extend adds the next prime to the gap.
func (g *Gap) Extend(p uint32) {
	if g.count == 0 {
		g.first = p
	}
	g.last = p
	g.count++
}

// Close reports the gap, if there is one, and forgets it.
func (g *Gap) Close(report func(message string)) {
	if g.count == 1 {
		report(fmt.Sprintf("p = %d is missing", g.first))
	} else if g.count > 1 {
		report(fmt.Sprintf("the %d primes from %d to %d are missing", g.count, g.first, g.last))
	}
	*g = Gap{}
}

// ErrCheck is a directory with a gap, a conflict, damage or a wrong result.
var ErrCheck = errors.New("check failed")
