package lists

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/kummer/kummer/cmd/kummer/internal/input"
	"github.com/kummer/kummer/cmd/kummer/internal/textfile"
	"github.com/kummer/kummer/modarith"
)

func list(text string) List { return List{Name: "list", Reader: strings.NewReader(text)} }

func withoutLines(rows []Row) []Row {
	for i := range rows {
		rows[i].Line = 0
	}
	return rows
}

var primeLists = []string{
	"37\n59\n1009\n", "37 59 1009", "\ufeff37\r\n59\r\n\ufeff1009\r\n\x1a", "37\r59\r1009", "37,59,1009,\n,,\n", "37, 59, 1,009",
	"37;59;1,009", "\t37\t59\n\n  1_009  \n", "# primes\n37 # first\n59 // second\n% third\n1e3+9", "[37, 59, 1009]", "37.0\n59.00\n1009",
	"Primes below 2000\n=====\n\np\n37\n59\n1009", "sep=;\n\"prime\"\n\"37\";\"59\"\n\"1,009\"", `"37","59","1 009"`, "'37\n'59\n1\u00a0009",
	"```csv\np\n37\n59\n1009\n```", "no,Prime,note\n3,37,\"a, b\"\n5,59,#2\n,,\n7,\"1,009\",", "| n | p |\n|---|---|\n| 3 | 37 |\n| 5 | 59 |\n| 7 | 1009 |",
	"Primes\n======\nchecked in May\n37\n59\n1009", "Primes\nn,p\n3,37\n5,59\n7,1009", "Primes, in order\n37\n59\n1009",
	"n  p\n3  37\n5  59\n7  1009", "n,p # ranks\n3,37 # a, b\n5,59 // c\n7,1009", "note,p\nsee #1,37\nx,59\ny,1009",
	"The prime list\n37 59 1009", "p = 1 mod 2\n37 59 1009",
}

func TestPrimesAsPeopleWriteThem(t *testing.T) {
	for _, text := range primeLists {
		got, err := list(text).Primes()
		require.NoError(t, err, text)
		assert.Equal(t, []uint32{37, 59, 1009}, got, text)
	}
}

func TestEncodings(t *testing.T) {
	for _, e := range []encoding.Encoding{
		unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		text, err := e.NewEncoder().String("Irréguliers\r\n37\r\n\r\n91\r\n")
		require.NoError(t, err)
		_, err = List{Name: "list", Reader: iotest.OneByteReader(strings.NewReader(text))}.Primes()
		assert.EqualError(t, err, "list, line 4: p = 91 is not prime: 7 divides it", e)
	}
}

func TestCommasAreReadInTheOnlyWayThatWorks(t *testing.T) {
	primes, err := list("101,103\n10,007\n3,001").Primes()
	require.NoError(t, err)
	assert.Equal(t, []uint32{101, 103, 10007, 3001}, primes)

	rows, err := list("p,r\n157,110\n157,62,110\n(37, 32)\n1,151\t534\n3\n1,767,218,027; 63,562,190").Rows()
	require.NoError(t, err)
	assert.Equal(t, []Row{{P: 157, Indices: []uint32{110}}, {P: 157, Indices: []uint32{62, 110}}, {P: 37, Indices: []uint32{32}}, {P: 1151, Indices: []uint32{534}},
		{P: 3, Indices: nil}, {P: 1767218027, Indices: []uint32{63562190}}}, withoutLines(rows))

	pairs, err := list("37,1\n101,103\n7 1e18 0").Pairs()
	require.NoError(t, err)
	assert.Equal(t, []Pair{{37, 1}, {101, 103}, {7, 1e18}, {7, 0}}, pairs)
}

func TestNamedColumns(t *testing.T) {
	for _, text := range []string{
		"r2\tr1\tp\n62\t110\t157\n\t\t3", "p;indices;note\n157;62 110;8\n3;;", "p,r\n157,62,110\n3", "p,zeros\n157,62,110\n3,",
	} {
		rows, err := list(text).Rows()
		require.NoError(t, err, text)
		assert.Equal(t, []Row{{P: 157, Indices: []uint32{62, 110}}, {P: 3, Indices: nil}}, withoutLines(rows), text)
	}
}

func TestHeaderDividedBySpaces(t *testing.T) {
	for _, text := range []string{"r p\n3 37", "\"r\" \"p\"\n3 37", "p r B_r\n37 3 0", "p  r  value\n37\t3\t0 # odd", "Primes\np r\n37 3"} {
		pairs, err := list(text).Pairs()
		require.NoError(t, err, text)
		assert.Equal(t, []Pair{{37, 3}}, pairs, text)
	}
}

func TestHeadingsAreAnnounced(t *testing.T) {
	var skipped []string
	l := list("x37\n59")
	l.Skipped = func(message string) { skipped = append(skipped, message) }
	_, err := l.Primes()
	require.NoError(t, err)
	assert.Equal(t, []string{`list, line 1: skipping the heading "x37"`}, skipped)
}

func TestListErrorsNameLineAndCause(t *testing.T) {
	primes := func(l List) error { _, err := l.Primes(); return err }
	rows := func(l List) error { _, err := l.Rows(); return err }
	pairs := func(l List) error { _, err := l.Pairs(); return err }
	for _, c := range []struct {
		read       func(List) error
		text, want string
	}{
		{primes, "37\n13,109", `line 2: "13,109" is ambiguous`},
		{primes, "37\n100,001", "if commas mark thousands, p = 100001 is not prime"},
		{primes, "37\n1.009", "line 2: \"1.009\" is ambiguous"},
		{primes, "37\nfifty-nine", `line 2: "fifty-nine" is not a number`},
		{primes, "-37", `line 1: "-37" is negative`},
		{primes, "3\n2", "line 2: p = 2 is out of range"},
		{primes, "4294967311", "line 1: p = 4294967311 is out of range"},
		{primes, strings.Repeat("7", 500), "too long"},
		{primes, "\x1f\x8b\x08\x00abc", "not plain text"},
		{primes, "title\n# nothing", "holds no primes"},
		{primes, strings.Repeat("prose\n", 30) + "37", "line 21"},
		{primes, "p\nNaN\n37", `line 2: "NaN" is not a number`},
		{rows, "37 32\n157,62,#DIV/0!", `line 2: "#DIV/0!" is not a number`},
		{primes, "p,note\n1,009,x", "line 2: it has 3 cells, but the header has 2"},
		{rows, "r,p\n32,", "line 2: its cell for p is empty"},
		{rows, "37 31", "r = 31 is odd"},
		{rows, "37 36", "r = 36 is outside"},
		{rows, "3 0", "r = 0 is outside"},
		{pairs, "37 2\n59", "line 2: p = 59 has no r"},
		{pairs, "37 2\n37 72", "line 2: for p = 37, B_72 is not p-integral"},
		{pairs, "k,p\n3,37", `line 1: the header "k,p" does not say which columns hold r`},
		{rows, "p i_p\n157 2", `line 1: the header "p i_p" does not say which columns hold r`},
		{primes, "p=37\n59", `line 1: "p=37" has names among its numbers`},
		{rows, "p = 37, r = 32\n59 44", "line 1: \"p = 37, r = 32\" has names"},
	} {
		err := c.read(list(c.text))
		require.ErrorIs(t, err, input.ErrInvalid, c.text)
		assert.ErrorContains(t, err, c.want)
	}
}

type endless struct{ read int }

func (e *endless) Read(p []byte) (int, error) {
	e.read += len(p)
	return copy(p, bytes.Repeat([]byte{'7'}, len(p))), nil
}

func TestEndlessLineIsRefusedAtOnce(t *testing.T) {
	source := new(endless)
	_, err := List{Reader: source}.Primes()
	assert.ErrorContains(t, err, "line 1: the line is longer")
	assert.Less(t, source.read, 2*textfile.MaxLine)
}

func TestReadErrorIsNotTakenForTheEnd(t *testing.T) {
	broken := errors.New("broken")
	for _, before := range []string{"", "37\n59\n"} {
		_, err := List{Reader: io.MultiReader(strings.NewReader(before), iotest.ErrReader(broken))}.Primes()
		assert.ErrorIs(t, err, broken)
	}
}

func FuzzList(f *testing.F) {
	for _, text := range primeLists {
		f.Add(text)
	}
	f.Add("\xff\xfe3\x007\x00 \x002\x00")
	f.Fuzz(func(t *testing.T, text string) {
		primes, errPrimes := list(text).Primes()
		pairs, errPairs := list(text).Pairs()
		for _, err := range []error{errPrimes, errPairs} {
			require.True(t, err == nil || errors.Is(err, input.ErrInvalid), err)
		}
		for _, pair := range pairs {
			primes = append(primes, pair.P)
		}
		for _, p := range primes {
			require.True(t, p > 2 && modarith.IsPrime(uint64(p)), p)
		}
	})
}

// FuzzTable holds the fast path for plain lines against the general one.
func FuzzTable(f *testing.F) {
	f.Add("%1 = [[2, []], [37, [32]],\n{157: <62, 110>}; 3]\nend.")
	f.Add("[1] 157 62\n[3] 110")
	f.Add("3\n37 32\n157 62 110\n")
	f.Add("p;r\r\n157,110\r\n1,151\t534")
	f.Fuzz(func(t *testing.T, text string) {
		rows, err := list(text).Rows()
		var streamed []Row
		errTable := list(text).Table(func(row Row) error {
			streamed = append(streamed, Row{row.P, append([]uint32(nil), row.Indices...), row.Line})
			_, err := input.CheckPrime(uint64(row.P))
			return err
		})
		require.Equal(t, err == nil, errTable == nil)
		if err != nil {
			require.ErrorIs(t, err, input.ErrInvalid)
			return
		}
		require.Equal(t, rows, streamed)
		var general strings.Builder
		for _, row := range rows {
			fmt.Fprintln(&general, slices.Concat([]uint32{row.P}, row.Indices))
		}
		again, err := list(general.String()).Rows()
		require.NoError(t, err)
		require.Equal(t, withoutLines(rows), withoutLines(again))
	})
}
