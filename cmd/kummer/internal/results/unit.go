package results

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// A Place is a line of a file.
type Place struct {
	File string
	Line int
}

// String returns "file:line".
func (p Place) String() string { return fmt.Sprintf("%s:%d", p.File, p.Line) }

// Stored is a record and where it stands.
type Stored struct {
	Record
	Place Place
}

// An Entry is all that is stored for one prime.
type Entry struct {
	P uint32
	// Records is empty for a prime that is missing, and has several entries for
	// one that was stored more than once.
	Records []Stored
	// Withdrawn are records that do not count: their host was withdrawn, or an
	// audit rejected them.
	Withdrawn []Stored
}

// Distinct returns the records less those that agree with an earlier one. More
// than one is a conflict.
func (s *Entry) Distinct() []Stored {
	if len(s.Records) < 2 {
		return s.Records
	}
	var distinct []Stored
	for _, r := range s.Records {
		if !slices.ContainsFunc(distinct, func(d Stored) bool { return d.Agrees(&r.Record) }) {
			distinct = append(distinct, r)
		}
	}
	return distinct
}

// Damage is a run of adjacent lines that could not be used.
type Damage struct {
	Place Place
	Lines int
	Cause error
}

// String names the place and the cause.
func (d Damage) String() string {
	if d.Lines > 1 {
		return fmt.Sprintf("%s and the next %d: %v", d.Place, d.Lines-1, d.Cause)
	}
	return fmt.Sprintf("%s: %v", d.Place, d.Cause)
}

// A Unit is the content of a work unit, as far as the unit lies in the range that was asked for.
type Unit struct {
	Range sieve.Range
	// Entries has an entry for every odd prime of the range, ascending.
	Entries []Entry
	Damage  []Damage
	files   []file
}

func newUnit(r sieve.Range) *Unit {
	primes := slices.Collect(r.Primes())
	unit := &Unit{Range: r, Entries: make([]Entry, len(primes))}
	for i, p := range primes {
		unit.Entries[i].P = p
	}
	return unit
}

// entry returns the entry of p, or nil if it has none.
func (unit *Unit) entry(p uint32) *Entry {
	i, found := slices.BinarySearchFunc(unit.Entries, p, func(entry Entry, p uint32) int { return cmp.Compare(entry.P, p) })
	if !found {
		return nil
	}
	return &unit.Entries[i]
}

func (unit *Unit) hasGap() bool {
	return slices.ContainsFunc(unit.Entries, func(s Entry) bool { return len(s.Records) == 0 })
}
