package results

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cmd/kummer/internal/notes"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/cyclotomic"
)

// The files under testdata/v1 are never to be written again: every later
// version of the program has to read them.
const (
	fixture     = "testdata/v1"
	fixtureFile = fixture + "/000/0000000003-0000000164.txt"
)

var (
	fixtureSpan = sieve.Range{From: 3, To: 164}
	header      = format.Results.Header()
)

func fixtureText(t testing.TB) []byte {
	text, err := os.ReadFile(fixtureFile)
	require.NoError(t, err)
	return bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
}

func loadText(text []byte) (*Unit, error) {
	unit := newUnit(fixtureSpan)
	return unit, unit.load(&file{path: "f.txt", span: fixtureSpan}, bytes.NewReader(text), notes.Exclusions{})
}

func recordsOf(unit *Unit) (records []Record) {
	for _, entry := range unit.Entries {
		for _, s := range entry.Records {
			records = append(records, s.Record)
		}
	}
	return records
}

func fixtureRecords(t testing.TB) []Record {
	unit, err := loadText(fixtureText(t))
	require.NoError(t, err)
	require.Empty(t, unit.Damage)
	require.Len(t, unit.Entries, 37)
	return recordsOf(unit)
}

func TestVersion1IsStillRead(t *testing.T) {
	dir, err := Open(fixture)
	require.NoError(t, err)
	extent, err := dir.Extent()
	require.NoError(t, err)
	assert.Equal(t, sieve.Range{From: 3, To: 130812}, extent)

	var stored, withdrawn []Record
	require.NoError(t, dir.Walk(t.Context(), extent, nil, func(unit *Unit) error {
		assert.Empty(t, unit.Damage)
		stored = append(stored, recordsOf(unit)...)
		for _, entry := range unit.Entries {
			for _, s := range entry.Withdrawn {
				withdrawn = append(withdrawn, s.Record)
			}
		}
		return nil
	}))
	require.Len(t, stored, 37+1+1) // the sealed file, a torn journal, and an exceptional pair
	run := time.Date(2026, 12, 20, 2, 0, 0, 0, time.UTC)
	assert.Equal(t, Record{
		P: 37, Indices: []uint32{32},
		Least: []bernoulli.Residue{{R: 32}, {R: 30, Value: 2}, {R: 34, Value: 2}, {R: 10, Value: 4}, {R: 26, Value: 12},
			{R: 6, Value: 15}, {R: 20, Value: 15}, {R: 22, Value: 15}, {R: 4, Value: 16}, {R: 8, Value: 16}},
		Pairs: []cyclotomic.Report{{P: 37, R: 32, Q: 149, V: 81, S: 30, T: 31, Beta0: 1, Beta1: 22,
			Criterion: cyclotomic.PowerSums, Vandiver: cyclotomic.Verified, Iwasawa: cyclotomic.Verified}},
		Method: bernoulli.Smooth, Bound: bernoulli.WorstCase, Origin: format.Origin{Host: "node1", Version: "devel", Run: run},
	}, stored[10])
	assert.Equal(t, cyclotomic.Beta, stored[38].Pairs[0].Criterion)
	require.Len(t, withdrawn, 1)
	assert.Equal(t, "node2", withdrawn[0].Host)

	failures, err := dir.Notes.Failures()
	require.NoError(t, err)
	assert.Equal(t, []notes.Failure{{P: 179, Origin: format.Origin{Host: "node2", Run: run}}}, failures)
}

func TestVersion1IsStillWritten(t *testing.T) {
	text := []byte(header)
	for _, r := range fixtureRecords(t) {
		text = r.appendLine(text)
	}
	assert.Equal(t, string(fixtureText(t)), string(text))
}

func TestNoDamageIsMisread(t *testing.T) {
	records := fixtureRecords(t)[9:12]
	text := []byte(header)
	for _, r := range records {
		text = r.appendLine(text)
	}
	for i := range text {
		unit, err := loadText(text[:i])
		require.NoError(t, err)
		whole := max(bytes.Count(text[:i+1], []byte("\n"))-1, 0)
		require.Equal(t, records[:whole], append([]Record{}, recordsOf(unit)...), "cut at %d", i)

		for bit := range 8 {
			flipped := bytes.Clone(text)
			flipped[i] ^= 1 << bit
			unit, err := loadText(flipped)
			if err != nil {
				require.ErrorIs(t, err, format.ErrVersion)
				require.Less(t, i, len(header))
				continue
			}
			got := recordsOf(unit)
			require.Subset(t, records, got)
			require.NotEmpty(t, got, "one bit may spoil only the lines that it touches")
			require.True(t, len(got) == len(records) || len(unit.Damage) > 0, "a loss must be reported")
		}
	}
}

func TestRecordsSurviveTheirSurroundings(t *testing.T) {
	text := string(fixtureText(t))
	for name, changed := range map[string]string{
		"Windows":     "\ufeff" + strings.ReplaceAll(text, "\n", " \r\n"),
		"no header":   strings.TrimPrefix(text, header),
		"zero blocks": strings.Replace(text, "\np=37", "\n"+strings.Repeat("\x00", 3<<20)+"\np=37", 1),
	} {
		unit, err := loadText([]byte(changed))
		require.NoError(t, err, name)
		assert.Equal(t, fixtureRecords(t), recordsOf(unit), name)
	}
}

func TestInconsistentRecordsAreDamage(t *testing.T) {
	line := fixtureRecords(t)[10].appendLine(nil)
	body, _, _ := strings.Cut(string(line), " crc=")
	for _, c := range []struct{ old, changed, cause string }{
		{"p=37", "p=39", "not prime"},
		{"p=37", "p=167", "does not belong"},
		{"indices=32", "indices=", "not the zeros"},
		{"32:0,", "", "9 least residues"},
		{"30:2,34:2", "34:2,30:2", "out of order"},
		{"8:16", "8:37", "out of range"},
		{"pair=32", "pair=30", "without its pair"},
		{" pair=", " pairs=", "lacks method="},
		{",verified ", ",refuted ", "refuted"},
		{"Z", "Z extra=1", "unknown fields"},
	} {
		forged := strings.Replace(body, c.old, c.changed, 1)
		unit, err := loadText(fmt.Appendf(nil, "%s%s%08x", forged, " crc=", crc32.ChecksumIEEE([]byte(forged))))
		require.NoError(t, err)
		assert.Empty(t, recordsOf(unit))
		require.Len(t, unit.Damage, 1, forged)
		assert.Contains(t, unit.Damage[0].String(), c.cause)
	}
}

func FuzzFile(f *testing.F) {
	f.Add(fixtureText(f)[:1200])
	f.Add([]byte("kummer-results 2\n"))
	f.Fuzz(func(t *testing.T, text []byte) {
		unit, err := loadText(text)
		if err != nil {
			require.ErrorIs(t, err, format.ErrVersion)
		}
		for _, r := range recordsOf(unit) {
			require.NoError(t, r.validate())
			require.True(t, fixtureSpan.Has(r.P))
		}
	})
}

// FuzzFields reaches the parser behind the checksum.
func FuzzFields(f *testing.F) {
	for _, r := range fixtureRecords(f) {
		body, _, _ := strings.Cut(string(r.appendLine(nil)), " crc=")
		f.Add(body)
	}
	f.Fuzz(func(t *testing.T, body string) {
		r, err := parseFields(body)
		if err != nil {
			return
		}
		again, err := parseLine(bytes.TrimSuffix(r.appendLine(nil), []byte("\n")))
		require.NoError(t, err)
		require.True(t, r.Agrees(&again))
	})
}

func TestADigestIsAsDocumented(t *testing.T) {
	rejected := fixtureRecords(t)[10]
	rejected.Pairs[0].V++
	assert.EqualValues(t, "dd6a273791c05ceb", rejected.Digest())
}
