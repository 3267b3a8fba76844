package stats

import (
	"bytes"
	"encoding/xml"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/cmd/kummer/internal/lists"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

func TestThePapersCounts(t *testing.T) {
	fit := ChiSquare([]uint64{63751120, 31873681, 7963496, 1326171, 165211, 16410, 1384, 86, 4, 1})
	require.NotNil(t, fit)
	assert.Equal(t, 7, fit.Degrees)
	assert.InDelta(t, 13.807, fit.X, 0.0005)
	assert.InDelta(t, 0.0547, fit.PValue, 0.00005)
}

func TestBuckets(t *testing.T) {
	// The paper's largest and smallest subintervals pool m ≥ 6.
	assert.Equal(t, 6, ChiSquare([]uint64{7_603_552}).Degrees)
	assert.Equal(t, 6, ChiSquare([]uint64{6_250_000}).Degrees)
	assert.Nil(t, ChiSquare([]uint64{20, 5}))
	assert.Nil(t, ChiSquare(nil))
}

func knownRows(t *testing.T) []lists.Row {
	text, err := os.ReadFile("../../../../bernoulli/testdata/pairs-below-20000.txt")
	require.NoError(t, err)
	rows, err := lists.List{Reader: bytes.NewReader(text)}.Rows()
	require.NoError(t, err)
	return rows
}

func report(t *testing.T, width uint64, rows []lists.Row) Report {
	tally := NewTally(width)
	for _, row := range rows {
		require.NoError(t, tally.Add(row.P, row.Indices))
	}
	return tally.Report()
}

func TestReport(t *testing.T) {
	rows := knownRows(t)
	r := report(t, 0, rows)
	counts, second := make([]uint64, 5), make([]uint64, 5)
	for _, row := range rows {
		counts[len(row.Indices)]++
		if row.P/2048 == 1 {
			second[len(row.Indices)]++
		}
	}
	assert.Equal(t, counts, r.Counts)
	assert.Equal(t, uint64(2261), r.Primes)
	assert.Equal(t, r.Primes-counts[0], r.Irregular)
	assert.Zero(t, r.FirstAbsent)
	require.Len(t, r.Intervals, 10)
	assert.Equal(t, second, addCounts(make([]uint64, 5), r.Intervals[1].Counts))
	assert.Equal(t, []Prime{{37, []uint32{32}}, {157, []uint32{62, 110}}, {491, []uint32{292, 336, 338}},
		{12613, []uint32{308, 502, 9400, 10536}}}, r.Records)
	assert.Len(t, r.Highest, int(counts[4]))
	assert.Len(t, report(t, 5000, rows).Intervals, 4)

	rand.New(rand.NewPCG(1, 2)).Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	assert.Equal(t, r, report(t, 0, rows), "the order must not matter")
}

func TestTallyRefusesWhatWouldSkewIt(t *testing.T) {
	tally := NewTally(0)
	for p := range (sieve.Range{To: pageWidth + 100}).Primes() {
		require.NoError(t, tally.Add(p, nil))
	}
	require.NoError(t, tally.Add(1<<32-5, nil))
	assert.Nil(t, tally.seen.pages[0].unseen, "a full page takes no memory")
	assert.ErrorContains(t, tally.Add(37, nil), "has come before")
	assert.ErrorContains(t, tally.Add(1<<32-5, nil), "has come before")
	assert.ErrorContains(t, tally.Add(1_000_001, nil), "101 divides it")
	assert.ErrorContains(t, tally.Add(1_000_002, nil), "2 divides it")
	assert.ErrorContains(t, tally.Add(1_000_003, []uint32{2, 2}), "twice")
	assert.Equal(t, slices.Collect(sieve.Range{From: pageWidth + 100, To: pageWidth + 200}.Primes())[0], tally.Report().FirstAbsent)
}

func TestChart(t *testing.T) {
	rows := knownRows(t)
	for _, n := range []int{1, 12, len(rows)} {
		var svg bytes.Buffer
		require.NoError(t, report(t, 0, rows[:n]).WriteSVG(&svg))
		text := svg.String()
		assert.Contains(t, text, "Poisson")
		assert.NotContains(t, text, "NaN")
		assert.Equal(t, n == len(rows), bytes.Contains(svg.Bytes(), []byte("subinterval")))
		var err error
		for decoder := xml.NewDecoder(&svg); err == nil; {
			_, err = decoder.Token()
		}
		assert.ErrorIs(t, err, io.EOF)
	}
}
