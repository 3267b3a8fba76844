package lists

import (
	"regexp"
	"slices"
	"strings"

	"github.com/kummer/kummer/cmd/kummer/internal/input"
	"github.com/kummer/kummer/modarith"
)

const (
	openers = "([{<"
	closers = ")]}>"
	// endOfLine stands for the token after the last of a line.
	endOfLine = "\n"
)

var (
	// A token is a field, a bracket, a semicolon or a colon.
	token = regexp.MustCompile(field.String() + `|[;:()\[\]{}<>]`)
	// An arrow stands between a key and its value, as a colon does.
	arrows = strings.NewReplacer("->", ":", "=>", ":", "→", ":")
)

// A gap is what stands between two fields.
type gap struct {
	// lowest is the least depth of brackets in the gap.
	lowest int
	// lineBreak is whether a line ends in the gap, and breakDepth the least depth at which one does.
	lineBreak  bool
	breakDepth int

	bracket, comma, semicolon, colon bool
}

// An openRow is a row that the next field may still belong to.
type openRow struct {
	fields []string
	// line, depth and afterP are those of p: its line, its depth of brackets and the gap that follows it.
	line, depth int
	afterP      gap
	// onlyP is whether no other number has come yet.
	onlyP bool
}

// An openBracket is a bracket that has yet to be closed.
type openBracket struct {
	sign string
	line int
}

// A grouper divides a text into rows, each of them a prime with its indices.
// A row ends with its line or with the bracket around its prime, so that
// [[37, 32], [59, 44]] has two rows on however many lines it stands.
type grouper struct {
	// byLine makes each line a row, whatever brackets it has.
	byLine bool
	emit   func(text string, line int) error

	open []openBracket
	gap  gap // since the last field
	row  openRow
}

// idle reports whether the next line is independent of those above it.
func (g *grouper) idle() bool { return len(g.open) == 0 && len(g.row.fields) == 0 }

// read takes a line, and emits the rows that it shows to be whole.
func (g *grouper) read(text string, line int) error {
	if len(g.open) > 0 && g.open[len(g.open)-1].sign != "<" && strings.HasPrefix(text, ">  ") {
		text = text[1:] // Mathematica's sign that a line goes on
	}
	tokens := token.FindAllString(quotedPart.ReplaceAllString(arrows.Replace(text), " $0 "), -1)
	tokens = append(tokens, endOfLine)
	for i, t := range tokens[:len(tokens)-1] {
		var err error
		switch {
		case isOneOf(openers+closers, t):
			err = g.bracket(t, line)
		case t == ";":
			g.gap.semicolon = true
		case t == ":":
			g.gap.colon = true
		case !isMoreThanCommas(t):
			g.gap.comma = true
		default:
			rest := tokens[i+1:]
			err = g.field(t, line, rest[slices.IndexFunc(rest, isMoreThanCommas)])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// breakLine notes that a line ends between the last field and the next.
func (g *grouper) breakLine() error {
	if !g.gap.lineBreak || len(g.open) < g.gap.breakDepth {
		g.gap.lineBreak, g.gap.breakDepth = true, len(g.open)
	}
	if g.byLine || len(g.open) == 0 {
		return g.endRow()
	}
	return nil
}

func (g *grouper) endRow() error {
	row := g.row
	g.row = openRow{}
	if len(row.fields) == 0 {
		return nil
	}
	return g.emit(strings.Join(row.fields, " "), row.line)
}

// bracket passes over a closing bracket that nothing has opened, as the start
// of a list may have been cut off. Only ">" is refused, for it may mean "above".
func (g *grouper) bracket(sign string, line int) error {
	g.gap.bracket = true
	depth := len(g.open)
	switch {
	case isOneOf(openers, sign):
		g.open = append(g.open, openBracket{sign, line})
		return nil
	case sign == ">" && (depth == 0 || g.open[depth-1].sign != "<"):
		return input.Errorf(`">" closes no "<"; write the numbers alone`)
	case depth > 0:
		g.open = g.open[:depth-1]
	}
	g.gap.lowest = min(g.gap.lowest, depth-1)
	return nil
}

// field adds a field to the open row or begins a row with it. next is the token that follows, commas aside.
func (g *grouper) field(text string, line int, next string) error {
	// In {37:32,59:44}, the field 32,59 is a value and a key.
	if comma := strings.LastIndexByte(text, ','); next == ":" && g.gap.colon && comma > 0 && comma < len(text)-1 {
		if err := g.field(text[:comma], line, ","); err != nil {
			return err
		}
		return g.field(text[comma:], line, next)
	}
	g.gap.comma = g.gap.comma || strings.HasPrefix(text, ",")
	if g.row.onlyP {
		g.row.afterP = g.gap
	}
	if len(g.row.fields) > 0 && !g.byLine {
		ends, err := g.endsRow(text, next)
		if err == nil && ends {
			err = g.endRow()
		}
		if err != nil {
			return err
		}
	}
	if len(g.row.fields) == 0 {
		g.row = openRow{line: line, depth: len(g.open), onlyP: isOneNumber(text)}
	} else {
		g.row.onlyP = false
	}
	g.row.fields = append(g.row.fields, text)
	g.gap = gap{lowest: len(g.open), comma: strings.HasSuffix(text, ",")}
	return nil
}

// endsRow reports whether the gap before a field divides two rows. Where the
// brackets leave it open, an even number decides it, as it cannot be p.
func (g *grouper) endsRow(text, next string) (bool, error) {
	gap, row := g.gap, g.row
	even := !startsWith(text, isOdd)
	oddPrime := startsWith(text, isOddPrime)
	switch {
	case gap.lowest < row.depth: // the bracket around p has closed
		heldOnlyP := row.afterP.lowest < row.depth // (157) (62, 110) is one row
		return gap.lineBreak || !heldOnlyP || !even, nil
	case next == ":" && row.afterP.colon && !gap.colon: // {37: 32, 59: 44}
		return true, nil
	case g.atMatrixRow(text, next) && (row.depth > 0 || oddPrime): // [37, 32; 59, 44]
		return true, nil
	case gap.lineBreak && !g.wraps(even):
		return true, nil
	case gap.bracket && !row.onlyP && oddPrime:
		return false, input.Errorf("%s may be an r of the prime before it, or the next prime; "+
			"give each prime a line or brackets of its own, as in [[37, 32], [59, 44]]", input.Quote(strings.Trim(text, ",")))
	}
	return false, nil
}

// atMatrixRow reports whether the gap has a semicolon with two or more numbers
// on each side, which something else divides.
func (g *grouper) atMatrixRow(text, next string) bool {
	several := !isOneNumber(text) || !isOneOf(closers+";"+endOfLine, next)
	return g.gap.semicolon && g.gap.lowest == g.row.depth && !g.row.afterP.semicolon && several
}

// wraps reports whether the line break in the gap is within a row. Brackets
// around a whole table leave its lines to be its rows.
func (g *grouper) wraps(beforeEven bool) bool {
	punctuated := g.gap.comma || g.gap.colon
	if inner := g.gap.breakDepth > min(g.row.depth, 1); inner {
		return punctuated || beforeEven
	}
	return punctuated && beforeEven
}

func isMoreThanCommas(token string) bool { return strings.Trim(token, ",") != "" }

func isOneOf(signs, token string) bool { return len(token) == 1 && strings.Contains(signs, token) }

// isOneNumber reports whether a field that may begin a row is one number, like 1,151 and unlike 157,110.
func isOneNumber(text string) bool {
	joined, split := splitFields(text)
	if len(split) <= 1 {
		return true
	}
	_, err := input.Prime(joined[0])
	return len(joined) == 1 && err == nil
}

func isOdd(n uint64) bool      { return n%2 == 1 }
func isOddPrime(n uint64) bool { return isOdd(n) && modarith.IsPrime(n) }

// startsWith reports whether the first number of a field passes a test in either reading of its commas.
func startsWith(text string, test func(uint64) bool) bool {
	joined, split := splitFields(text)
	return slices.ContainsFunc([][]string{joined, split}, func(fields []string) bool {
		if len(fields) == 0 {
			return false
		}
		n, err := input.Number(fields[0])
		return err == nil && test(n)
	})
}
