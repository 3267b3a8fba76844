package lists

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/cmd/kummer/internal/input"
	"github.com/kummer/kummer/cmd/kummer/internal/textfile"
)

// A reading is a text with the rows that it gives, divided by semicolons, and a pattern for its notes.
type reading struct {
	form              layout
	text, rows, notes string
}

func checkReadings(t *testing.T, readings []reading) {
	t.Helper()
	for _, c := range readings {
		l, notes := warned(c.text)
		var rows []string
		err := l.each(c.form, func(numbers []uint64, _ int) error {
			rows = append(rows, strings.Trim(fmt.Sprint(numbers), "[]"))
			return nil
		})
		assert.NoError(t, err, c.text)
		assert.Equal(t, c.rows, strings.Join(rows, "; "), c.text)
		if c.notes == "" {
			assert.Empty(t, *notes, c.text)
		} else {
			assert.Regexp(t, c.notes, strings.Join(*notes, "\n"), c.text)
		}
	}
}

// A refusal is a text with a pattern for its error.
type refusal struct {
	form       layout
	text, want string
}

func checkRefusals(t *testing.T, refusals []refusal) {
	t.Helper()
	for _, c := range refusals {
		err := list(c.text).each(c.form, func([]uint64, int) error { return nil })
		require.ErrorIs(t, err, input.ErrInvalid, c.text)
		assert.Regexp(t, c.want, err.Error(), c.text)
	}
}

func TestListInACell(t *testing.T) {
	for _, cell := range []string{`"186,300"`, `"186 300"`, `"186, 300"`, `"[186, 300]"`, `"[186,300]"`, `"(186; 300)"`, "186 300"} {
		for _, form := range []layout{pairLayout, rowLayout} {
			checkReadings(t, []reading{
				{form, "p,indices\n353," + cell, "353 186 300", ""},
				{form, "p,indices\n353," + cell + ",", "353 186 300", ""},
				{form, "p\tindices\n353\t" + cell, "353 186 300", ""},
				{form, ",p,indices\n0,353," + cell, "353 186 300", "only 2 of the columns"},
			})
		}
	}
	checkReadings(t, []reading{
		{rowLayout, "p,indices\n31,[]\n37,[32]\n59,\"(44,)\"", "31; 37 32; 59 44", ""},
		{pairLayout, "p indices\n353 \"186,300\"", "353 186 300", ""},
		{rowLayout, "p;indices\n200003;12 346", "200003 12 346", ""},
		{rowLayout, "p;indices\n200,003;12 346", "200003 12 346", ""},
		{rowLayout, "p,r\n353,\"186,300\"\n157,62 110", "353 186 300; 157 62 110", `^list, line 2: reading cell 2 \("186,300"\) as 2 numbers$`},
		{pairLayout, "p,r,note\n157,\"62 110\",x", "157 62 110", "as 2 numbers"},
		{primeLayout, "primes,kind\n\"101 103\",x", "101 103", "only 1 of the columns"},
	})
}

func TestNumberInACell(t *testing.T) {
	checkReadings(t, []reading{
		{primeLayout, "p,name\n\"13 109\",a\n\"13,109\",b\n13 109,c", "13109; 13109; 13109", "only 1 of the columns"},
		{pairLayout, "p;r\n37;32,00\n59,0;44,0\n13 109;1 000", "37 32; 59 44; 13109 1000", ""},
		{pairLayout, "37;32,00\n37,0;32,0\n37\t3,0\n37,00 32,00\n13 109;2", "37 32; 37 32; 37 3; 37 32; 13109 2", ""},
		{pairLayout, "p,indices\n1767218027,\"63,562,190\"", "1767218027 63562190", ""},
		{pairLayout, "p;r\n1767218027;63 562 190", "1767218027 63562190", ""},
		{pairLayout, "p,indices\n353,\"186,002\"", "353 186002", ""},
		{pairLayout, "p,r\n37,\"1,200\"", "37 1200", ""},
		{pairLayout, "p,r\n353,\"186,300\"", "353 186300", `line 2: reading cell 2 \("186,300"\) as one number`},
		{pairLayout, `353,"186,300"`, "353 186300", "as one number"},
		{rowLayout, "p,indices\n\"1,000,003\",\"186,300\"", "1000003 186300", "as one number"},
	})
}

func TestLinesThatOnlyLookLikeCells(t *testing.T) {
	checkReadings(t, []reading{
		{pairLayout, "37,0;59,0\n37,2,0\n157 110\t62", "37 0; 59 0; 37 2 0; 157 110 62", ""},
		{rowLayout, "p,r\n10,007\n37,32; 59 44\n157,[62,\n110]\n37,32 end", "10007; 37 32; 59 44; 157 62 110; 37 32", `"end"`},
		{rowLayout, "p\tr\n\t37\t32", "37 32", ""},
		{rowLayout, "p,r1,r2\n1,37,32\n2,59,44\n3,67,58\n4,101,68", "37 32; 59 44; 67 58; 101 68", "row numbers"},
		{rowLayout, "037 032\n101 068\n157 062 110", "37 32; 101 68; 157 62 110", ""},
	})
}

func TestCellsStayInTheirColumns(t *testing.T) {
	checkReadings(t, []reading{
		{pairLayout, "index,p,r\n0,37,32", "37 32", "only 2 of the columns"},
		{pairLayout, "p,index\n37,32", "37 32", ""},
		{pairLayout, "p,r,p\n37,32,37", "37 32", "only 2 of the columns"},
		{primeLayout, "kind,p\nprime,37\nprime,59", "37; 59", "only 1 of the columns"},
		{primeLayout, "\"name, in full\";p\n3;37", "37", "only 1 of the columns"},
		{primeLayout, "id,p\n#1,37\nx,59", "59", `line 2: skipping the comment "#1,37"`},
	})
}

func TestQuotedLineBreaks(t *testing.T) {
	checkReadings(t, []reading{
		{primeLayout, "p,note\n37,\"a\r\n\r\n\"\"b\"\"\r\nc\"\n59,d", "37; 59", `^[^\n]*columns "p,note"$`},
		{pairLayout, "\"long\nname\",p,r\n\"a\n# b\",37,32", "37 32", "only 2 of the columns"},
		{pairLayout, "p,indices\n157,\"62\n110\"", "157 62 110", ""},
		{primeLayout, "p,note\n37,\"a\n59,b\"\n67,c", "37; 67", `line 3: skipping "59,b\\"", as it is within a quoted cell`},
		// Quotes that CSV does not pair join no lines.
		{primeLayout, "p,note\n37,\"a\n59,b\n67,c", "37; 59; 67", "only 1 of the columns"},
		{primeLayout, "p,note\n37,5\" disk\n59,3\" disk", "37; 59", "only 1 of the columns"},
		{primeLayout, "p,note\n# a,\"b\n37,c\n# d\"", "37", "only 1 of the columns"},
	})
}

func TestOpenQuoteIsFollowedOnlySoFar(t *testing.T) {
	comments := strings.Repeat(strings.Repeat("#", textfile.MaxLine/4)+"\n", 5)
	primes, err := list("p,note\n37,\"a\n" + comments + "59,b\"").Primes()
	require.NoError(t, err)
	assert.Equal(t, []uint32{37, 59}, primes)
}

func TestDoubtfulCellsAreRefused(t *testing.T) {
	checkRefusals(t, []refusal{
		{rowLayout, "p,indices\n1000003,\"186,300\"", `line 2: in cell 2 \("186,300"\), it is ambiguous whether this is one number or 2`},
		{pairLayout, "p;r\n37;1 200", `line 2: in cell 2 \("1 200"\), it is ambiguous`},
		{pairLayout, "p,r\n37,\"7,200\"", `line 2: in cell 2 .* B_7200 is not p-integral`},
		{primeLayout, "p,name\n\"101 103\",a", `line 2: in cell 1 \("101 103"\), p = 101103 is not prime`},
		{pairLayout, "p;r\n13 111;4", `line 2: in cell 1 .* p = 13111 is not prime`},
		{rowLayout, "p,r,note\n37 32,,a", `line 2: in cell 1 \("37 32"\), .* not one number`},
		{pairLayout, "p,r1,r2\n,59,44", `line 2: its cell for p is empty \(cell 1\)`},
		{pairLayout, "p\tr1\tr2\n37\t32\n\t59\t44", "line 3: its cell for p is empty"},
		{pairLayout, "p,r,p,r\n37,32,59,44", `line 2: cell 3 \("59"\) is in a second column "p"`},
		{primeLayout, "p,note\n37,\"a\nb\"\n57,c", "line 4: .* 57 is not prime"},
		{primeLayout, "5 003", `line 1: "003" is the end of a number`},
		{primeLayout, "5 003 37", `line 1: "003" is the end of a number`},
		{pairLayout, "37,1,000", `line 1: "000" is the end of a number`},
		{pairLayout, "37 2 024", `line 1: "024" is the end of a number`},
	})
}

func TestTableWithoutItsLastNewlineIsNoted(t *testing.T) {
	for text, cut := range map[string]bool{
		"487\n491 292": true, "487\n491 292 ": true, "p,r,note\n479,,\"a\n487,,1\n491,292,1": true,
		"487\n491 292\n": false, "487\r491 292\r": false, "491 292\nend.": false, "[[491, 292]]": false,
	} {
		l, notes := warned(text)
		require.NoError(t, l.Table(func(Row) error { return nil }), text)
		want := fmt.Sprintf("line %d: the last line has no newline", strings.Count(text, "\n")+1)
		all := strings.Join(*notes, "\n")
		assert.Equal(t, cut, strings.Contains(all, want), text)
		assert.Equal(t, cut, strings.Count(all, "no newline") == 1, text)
	}
}
