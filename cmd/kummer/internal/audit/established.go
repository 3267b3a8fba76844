package audit

import (
	"cmp"
	"fmt"

	"github.com/kummer/kummer/cmd/kummer/internal/notes"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/cyclotomic"
	"github.com/kummer/kummer/modarith"
)

// Established is what the results of a range establish.
type Established struct {
	From uint64 `json:"from"`
	To   uint64 `json:"to"`
	// Primes counts the odd primes of the range, stored or not.
	Primes uint64 `json:"primes"`
	// Obstacles are the reasons why there is no conclusion.
	Obstacles  []string    `json:"obstacles"`
	Conclusion *Conclusion `json:"conclusion"`
	// Audited counts the primes that have passed a recorded audit, and
	// AuditedInFull those of them that were computed again from nothing.
	Audited       uint64 `json:"audited"`
	AuditedInFull uint64 `json:"audited_in_full"`
}

// A Conclusion is about every prime of a range.
type Conclusion struct {
	// Vandiver is the Kummer–Vandiver conjecture, and Iwasawa is λ = ν = i_p.
	Vandiver cyclotomic.Verdict `json:"vandiver"`
	Iwasawa  cyclotomic.Verdict `json:"iwasawa"`
	// Exceptional are the pairs with 2^r ≡ 1, and Inconclusive those that a test left undecided.
	Exceptional  []cyclotomic.Report `json:"exceptional_pairs"`
	Inconclusive []cyclotomic.Report `json:"inconclusive_pairs"`
}

// An Assessor finds what a range establishes, from its units.
type Assessor struct {
	dir         results.Dir
	established Established
	conclusion  Conclusion

	missing, disputed, illogical counter
	// suspects are the hosts with an open failure, and whether the range rests on
	// them: on a result of theirs, or on their choice between two results.
	suspects map[string]bool
	failures []notes.Failure
}

// A counter counts primes, and keeps the first.
type counter struct {
	count uint64
	first uint32
}

func (t *counter) add(p uint32) {
	if t.count == 0 {
		t.first = p
	}
	t.count++
}

// NewAssessor returns an assessor that has seen no unit.
func NewAssessor(dir results.Dir, r sieve.Range) (*Assessor, error) {
	failures, errFailures := dir.Notes.OpenFailures()
	complaints, errCheck := dir.Check(r)
	excluded, errExclusions := dir.Notes.Exclusions()
	a := &Assessor{
		dir: dir, failures: failures, suspects: map[string]bool{},
		established: Established{From: r.From, To: r.To, Obstacles: append([]string{}, complaints.Doubts...)},
		conclusion:  Conclusion{cyclotomic.Verified, cyclotomic.Verified, []cyclotomic.Report{}, []cyclotomic.Report{}},
	}
	for _, f := range failures {
		a.suspects[f.Host] = excluded.HasRejected(f.Host, r)
	}
	return a, cmp.Or(errFailures, errCheck, errExclusions)
}

// See takes in one unit of the range.
func (a *Assessor) See(unit *results.Unit) error {
	audits, err := a.dir.Audits(unit.Range)
	if err != nil {
		return err
	}
	for _, entry := range unit.Entries {
		a.established.Primes++
		switch records := entry.Distinct(); len(records) {
		case 0:
			a.missing.add(entry.P)
		case 1:
			a.seeRecord(&records[0].Record, audits.Depth(&records[0].Record))
		default:
			a.disputed.add(entry.P)
		}
	}
	return nil
}

func (a *Assessor) seeRecord(record *results.Record, audited results.Depth) {
	if audited >= results.Values {
		a.established.Audited++
	}
	if audited == results.Full {
		a.established.AuditedInFull++
	}
	if _, suspect := a.suspects[record.Host]; suspect {
		a.suspects[record.Host] = true
	}
	c := &a.conclusion
	for _, pair := range record.Pairs {
		if !verdictsFollow(pair) {
			a.illogical.add(pair.P)
		}
		if pair.Criterion == cyclotomic.Beta {
			c.Exceptional = append(c.Exceptional, pair)
		}
		if results.Inconclusive(pair) {
			c.Inconclusive = append(c.Inconclusive, pair)
			c.Iwasawa = cyclotomic.Inconclusive // it rests on both tests
		}
		if pair.Vandiver != cyclotomic.Verified {
			c.Vandiver = cyclotomic.Inconclusive
		}
	}
}

// verdictsFollow reports whether the values of a pair bear out its criterion and
// each verdict of verified. It is written apart from package cyclotomic, whose
// two routes share the step from values to verdicts.
func verdictsFollow(pair cyclotomic.Report) bool {
	p, err := modarith.NewModulus(uint64(pair.P))
	if err != nil {
		return false
	}
	r, x, y, criterion := uint64(pair.R), uint64(pair.S), uint64(pair.T), cyclotomic.PowerSums
	if p.Pow(2, r) == 1 {
		x, y, criterion = uint64(pair.Beta0), uint64(pair.Beta1), cyclotomic.Beta
	}
	x, y = p.Reduce(x), p.Reduce(y)
	incongruent := x != 0 && x != y && p.Mul(p.Sub(2, r), x) != p.Mul(p.Sub(1, r), y)
	return pair.Criterion == criterion &&
		(pair.Vandiver != cyclotomic.Verified || pair.V != 1) &&
		(pair.Iwasawa != cyclotomic.Verified || incongruent)
}

// Established returns the outcome, once every unit of the range has been seen.
func (a *Assessor) Established() Established {
	s := a.established
	for _, o := range []struct {
		counter
		what string
	}{
		{a.missing, "primes without a result"},
		{a.disputed, "primes with results that disagree"},
		{a.illogical, "pairs whose verdicts do not follow from their values"},
	} {
		if o.count > 0 {
			s.Obstacles = append(s.Obstacles, fmt.Sprintf("%s: %d, the first at p = %d", o.what, o.count, o.first))
		}
	}
	for _, f := range a.failures {
		if a.suspects[f.Host] {
			s.Obstacles = append(s.Obstacles, results.DescribeFailure(f))
		}
	}
	if len(s.Obstacles) == 0 {
		s.Conclusion = &a.conclusion
	}
	return s
}
