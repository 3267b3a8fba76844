package results

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cyclotomic"
)

// appendLine appends a record with its checksum and a line feed.
func (r *Record) appendLine(dst []byte) []byte {
	start := len(dst)
	dst = r.appendMathematics(dst)
	dst = fmt.Appendf(dst, " method=%s bound=%s", r.Method, r.Bound)
	return r.EndLine(dst, start)
}

// appendMathematics appends the fields that do not depend on who computes them.
func (r *Record) appendMathematics(dst []byte) []byte {
	dst = fmt.Appendf(dst, "p=%d indices=", r.P)
	number := func(n uint32, separator byte, wanted bool) {
		if wanted {
			dst = append(dst, separator)
		}
		dst = strconv.AppendUint(dst, uint64(n), 10)
	}
	for i, k := range r.Indices {
		number(k, ',', i > 0)
	}
	dst = append(dst, " least="...)
	for i, b := range r.Least {
		number(b.R, ',', i > 0)
		number(b.Value, ':', true)
	}
	for _, c := range r.Pairs {
		dst = fmt.Appendf(dst, " pair=%d,%d,%d,%d,%d,%d,%d,%s,%s,%s",
			c.R, c.Q, c.V, c.S, c.T, c.Beta0, c.Beta1, c.Criterion, c.Vandiver, c.Iwasawa)
	}
	return dst
}

// parseLine is the inverse of appendLine, without the line feed.
func parseLine(line []byte) (Record, error) {
	text, err := format.CheckedText(line)
	if err != nil {
		return Record{}, err
	}
	return parseFields(text)
}

func parseFields(text string) (Record, error) {
	f := format.Fields{Rest: text}
	r := Record{P: f.Uint32(f.Next("p=")), Least: make([]bernoulli.Residue, 0, LeastCount)}
	for list := f.Next("indices="); list != ""; {
		r.Indices = append(r.Indices, f.Uint32(format.Cut(&list, ",")))
	}
	for list := f.Next("least="); list != ""; {
		r.Least = append(r.Least, bernoulli.Residue{R: f.Uint32(format.Cut(&list, ":")), Value: f.Uint32(format.Cut(&list, ","))})
	}
	for strings.HasPrefix(f.Rest, "pair=") {
		r.Pairs = append(r.Pairs, parsePair(&f, r.P))
	}
	f.Enum(&r.Method, f.Next("method="))
	f.Enum(&r.Bound, f.Next("bound="))
	r.Origin = f.Origin()
	if f.Err != nil {
		return Record{}, f.Err
	}
	return r, r.validate()
}

func parsePair(f *format.Fields, p uint32) cyclotomic.Report {
	list := f.Next("pair=")
	item := func() string { return format.Cut(&list, ",") }
	c := cyclotomic.Report{
		P: p, R: f.Uint32(item()), Q: f.Unsigned(item(), 64), V: f.Unsigned(item(), 64),
		S: f.Uint32(item()), T: f.Uint32(item()), Beta0: f.Uint32(item()), Beta1: f.Uint32(item()),
	}
	f.Enum(&c.Criterion, item())
	f.Enum(&c.Vandiver, item())
	f.Enum(&c.Iwasawa, list)
	return c
}
