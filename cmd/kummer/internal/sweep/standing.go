package sweep

import (
	"cmp"
	"fmt"

	"github.com/kummer/kummer/cmd/kummer/internal/notes"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/cyclotomic"
	"github.com/kummer/kummer/modarith"
)

// A Standing is what the results of a range establish.
type Standing struct {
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

// An Inquiry finds the standing of a range from its pieces.
type Inquiry struct {
	dir        results.Dir
	standing   Standing
	conclusion Conclusion

	missing, disputed, illogical tally
	// suspects are the hosts with an open failure, and whether the range rests on
	// them: on a result of theirs, or on their choice between two results.
	suspects map[string]bool
	failures []notes.Failure
}

// A tally counts primes, and keeps the first.
type tally struct {
	count uint64
	first uint32
}

func (t *tally) add(p uint32) {
	if t.count == 0 {
		t.first = p
	}
	t.count++
}

// NewInquiry returns an inquiry that has seen no piece.
func NewInquiry(dir results.Dir, r sieve.Range) (*Inquiry, error) {
	failures, errFailures := dir.Notes.OpenFailures()
	complaints, errCheck := dir.Check(r)
	excluded, errExclusions := dir.Notes.Exclusions()
	q := &Inquiry{
		dir: dir, failures: failures, suspects: map[string]bool{},
		standing:   Standing{From: r.From, To: r.To, Obstacles: append([]string{}, complaints.Doubts...)},
		conclusion: Conclusion{cyclotomic.Verified, cyclotomic.Verified, []cyclotomic.Report{}, []cyclotomic.Report{}},
	}
	for _, f := range failures {
		q.suspects[f.Host] = excluded.HasRejected(f.Host, r)
	}
	return q, cmp.Or(errFailures, errCheck, errExclusions)
}

// See takes in one piece of the range.
func (q *Inquiry) See(piece *results.Piece) error {
	audits, err := q.dir.Audits(piece.Range)
	if err != nil {
		return err
	}
	for _, entry := range piece.Entries {
		q.standing.Primes++
		switch records := entry.Distinct(); len(records) {
		case 0:
			q.missing.add(entry.P)
		case 1:
			q.seeRecord(&records[0].Record, audits.Depth(&records[0].Record))
		default:
			q.disputed.add(entry.P)
		}
	}
	return nil
}

func (q *Inquiry) seeRecord(record *results.Record, audited results.Depth) {
	if audited >= results.Values {
		q.standing.Audited++
	}
	if audited == results.Full {
		q.standing.AuditedInFull++
	}
	if _, suspect := q.suspects[record.Host]; suspect {
		q.suspects[record.Host] = true
	}
	c := &q.conclusion
	for _, pair := range record.Pairs {
		if !verdictsFollow(pair) {
			q.illogical.add(pair.P)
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
// two routes share that step.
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

// Standing returns the outcome, once every piece of the range has been seen.
func (q *Inquiry) Standing() Standing {
	s := q.standing
	for _, o := range []struct {
		tally
		what string
	}{
		{q.missing, "primes without a result"},
		{q.disputed, "primes with results that disagree"},
		{q.illogical, "pairs whose verdicts do not follow from their values"},
	} {
		if o.count > 0 {
			s.Obstacles = append(s.Obstacles, fmt.Sprintf("%s: %d, the first at p = %d", o.what, o.count, o.first))
		}
	}
	for _, f := range q.failures {
		if q.suspects[f.Host] {
			s.Obstacles = append(s.Obstacles, describeFailure(f))
		}
	}
	if len(s.Obstacles) == 0 {
		s.Conclusion = &q.conclusion
	}
	return s
}
