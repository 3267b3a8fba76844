package audit

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cmd/kummer/internal/notes"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/cmd/kummer/internal/sweeptest"
	"github.com/kummer/kummer/cyclotomic"
)

func (r *rig) established(span sieve.Range) Established {
	assessor, err := NewAssessor(r.Dir, span)
	require.NoError(r, err)
	require.NoError(r, r.Dir.Walk(r.Context(), span, nil, assessor.See))
	return assessor.Established()
}

func changePair(change func(*cyclotomic.Report)) func(*results.Record) error {
	return func(record *results.Record) error {
		change(&record.Pairs[0])
		return nil
	}
}

func TestAnExceptionalPairIsListed(t *testing.T) {
	r := newRig(t)
	r.Sweep("a", 130811, 130812)
	c := r.established(sieve.Range{From: 130811, To: 130812}).Conclusion
	require.Len(t, c.Exceptional, 1)
	assert.EqualValues(t, 52324, c.Exceptional[0].R)
	assert.Equal(t, cyclotomic.Verified, c.Iwasawa)
}

func TestAnInconclusivePairLimitsTheConclusion(t *testing.T) {
	for vandiver, change := range map[cyclotomic.Verdict]func(*cyclotomic.Report){
		cyclotomic.Verified:     func(pair *cyclotomic.Report) { pair.Iwasawa = cyclotomic.Inconclusive },
		cyclotomic.Inconclusive: func(pair *cyclotomic.Report) { pair.V, pair.Vandiver = 1, cyclotomic.Inconclusive },
	} {
		r := newRig(t)
		r.Tamper = sweeptest.At(59, changePair(change))
		r.Sweep("a", 3, 200)
		c := r.established(sweeptest.Small).Conclusion
		assert.Equal(t, []cyclotomic.Verdict{vandiver, cyclotomic.Inconclusive}, []cyclotomic.Verdict{c.Vandiver, c.Iwasawa})
		assert.Len(t, c.Inconclusive, 1)
	}
}

func TestObstaclesLeaveNoConclusion(t *testing.T) {
	requireObstacle := func(r *rig, span sieve.Range, want string) {
		s := r.established(span)
		require.Nil(t, s.Conclusion)
		require.Len(t, s.Obstacles, 1)
		assert.Contains(t, s.Obstacles[0], want)
	}
	for _, change := range []func(*cyclotomic.Report){
		func(pair *cyclotomic.Report) { pair.V = 1 },
		func(pair *cyclotomic.Report) { pair.S = 0 },
		func(pair *cyclotomic.Report) { pair.S = pair.T },
		func(pair *cyclotomic.Report) { pair.S, pair.T = pair.R-1, pair.R-2 },
		func(pair *cyclotomic.Report) { pair.Criterion = cyclotomic.Beta },
	} {
		r := newRig(t)
		r.Tamper = sweeptest.At(59, changePair(change))
		r.Sweep("a", 3, 200)
		requireObstacle(r, sweeptest.Small, "do not follow from their values: 1, the first at p = 59")
	}

	r, other := newRig(t), newRig(t)
	r.Sweep("a", 3, 200)
	requireObstacle(r, sieve.Range{To: 224}, "without a result: 2, the first at p = 211")
	require.NoError(t, r.Dir.Notes.RecordFailure(notes.Failure{P: 211, Origin: format.Origin{Host: "b"}}, os.ErrInvalid))
	require.NotNil(t, r.established(sweeptest.Small).Conclusion, "host b has no result here")
	other.Tamper = omit(1)
	other.Sweep("c", 157, 158)
	r.CopyOver(other.Rig)
	requireObstacle(r, sweeptest.Small, "disagree: 1, the first at p = 157")
	r.Sweep("b", 200, 224)
	requireObstacle(r, sieve.Range{From: 200, To: 224}, "host b failed a checksum")
}

func TestNothingRestsOnTheRejectionsOfAHostThatFailed(t *testing.T) {
	r, _ := newConflict(t)
	_, err := r.audit(Config{Range: sweeptest.Small, Record: true, Host: "judge"})
	require.ErrorIs(t, err, results.ErrCheck)
	require.NotNil(t, r.established(sweeptest.Small).Conclusion)

	require.NoError(t, r.Dir.Notes.RecordFailure(notes.Failure{P: 211, Origin: format.Origin{Host: "judge"}}, os.ErrInvalid))
	assert.Equal(t, []string{results.DescribeFailure(notes.Failure{P: 211, Origin: format.Origin{Host: "judge"}})}, r.established(sweeptest.Small).Obstacles)
	assert.NotNil(t, r.established(sieve.Range{To: 157}).Conclusion)
}
