package lists

import (
	"regexp"
	"strings"

	"github.com/kummer/kummer/cmd/kummer/internal/input"
)

var (
	// A field is quoted, or runs to the next separator other than a comma.
	field       = regexp.MustCompile(quotedPart.String() + `|[^ \t\n\f;:|()\[\]{}<>]+`)
	commaGroups = regexp.MustCompile(`^[1-9][0-9]{0,2}(,[0-9]{3})+(\.0+)?$`)
	// A spreadsheet's error stands for a lost value, and is no comment.
	cellError = regexp.MustCompile(`^#(N/A|NAME\?|[A-Z/0]+!)`)
	// Dots that close a list, with what stands before and after them.
	closingDots = regexp.MustCompile(`^(|.*[^.])(?:\.{3,4}|…)([\s)\]};]*)$`)
	// A line that ends in a number may have had more digits or numbers.
	openEnd = regexp.MustCompile(`[0-9][\s,;]*$`)
	// A rule underlines a title, or fences a block of Markdown.
	rule       = regexp.MustCompile("^([-=*+|: ]{3,}|```[a-z]*)$")
	quotedPart = regexp.MustCompile(`"[^"]*"|“[^”]*”`)
)

// plainNumbers appends the numbers of a line of nothing but short runs of
// digits and spaces, which is nearly every line of a large table.
func plainNumbers(dst []uint64, line []byte) (numbers []uint64, ok bool) {
	var n uint64
	digits := 0
	for _, c := range line {
		switch {
		case '0' <= c && c <= '9' && digits < 18:
			n = 10*n + uint64(c-'0')
			digits++
		case c != ' ', digits == 3 && n < 100: // such as 007, which may end a longer number
			return nil, false
		case digits > 0:
			dst, n, digits = append(dst, n), 0, 0
		}
	}
	if digits > 0 {
		dst = append(dst, n)
	}
	return dst, digits != 3 || n >= 100
}

func stripComment(line string) string {
	if i := strings.IndexByte(line, '#'); i >= 0 && !cellError.MatchString(line[i:]) {
		line = line[:i]
	}
	line, _, _ = strings.Cut(line, "//")
	line = strings.TrimSpace(strings.TrimSuffix(line, "\x1a")) // DOS ends a file with Ctrl-Z
	if strings.HasPrefix(line, "%") {
		return ""
	}
	return line
}

// closingWord returns the last word of a line if that is "end", with which a published table may close.
func closingWord(line string) string {
	word := line[strings.LastIndexAny(line, " \t")+1:]
	if !strings.EqualFold(strings.TrimSuffix(word, "."), "end") {
		return ""
	}
	return word
}

// isPaddedGroup reports whether a field is like the 007 of 10,007.
func isPaddedGroup(field string) bool { return len(field) == 3 && field[0] == '0' }

// endsNumber reports whether fields[i] is the last group of a number such as
// 5 003, and not a number of its own that is padded with zeros.
func endsNumber(fields []string, i int) bool {
	if i == 0 || !isPaddedGroup(fields[i]) || !input.IsGrouped(fields[i-1]+" "+fields[i]) {
		return false
	}
	return startsWith(fields[i-1]+fields[i], isOddPrime) || i > 1 && (fields[i] == "000" || !startsWith(fields[i-1], isOddPrime))
}

// splitFields returns the two readings of a line, which differ if it has a
// field like 101,103: that is one number in joined, and two in split.
func splitFields(line string) (joined, split []string) {
	line = quotedPart.ReplaceAllString(line, " $0 ")
	for _, text := range field.FindAllString(line, -1) {
		if quotedPart.MatchString(text) {
			text = strings.Trim(text, `"“” `)
			if text != "" {
				joined, split = append(joined, text), append(split, text)
			}
			continue
		}
		var parts []string
		for part := range strings.SplitSeq(text, ",") {
			part = strings.Trim(part, "'\u00a0\u200b")
			if part != "" {
				parts = append(parts, part)
			}
		}
		split = append(split, parts...)
		if whole := strings.Trim(text, ","); commaGroups.MatchString(whole) {
			parts = []string{whole}
		}
		joined = append(joined, parts...)
	}
	return joined, split
}

// readFields returns the numbers on a line, in the only reading that check accepts.
func readFields(line string, check func([]uint64) error) ([]uint64, error) {
	read := func(fields []string, afterComma bool) ([]uint64, error) {
		numbers := make([]uint64, len(fields))
		for i, text := range fields {
			var err error
			if numbers[i], err = input.Number(text); err != nil {
				return nil, err
			}
			if afterComma && isPaddedGroup(text) || endsNumber(fields, i) {
				return nil, input.Errorf("%s is the end of a number; write that number without separators", input.Quote(text))
			}
		}
		if len(numbers) == 0 {
			return nil, nil
		}
		return numbers, check(numbers)
	}
	joined, split := splitFields(line)
	asJoined, errJoined := read(joined, false)
	if len(joined) == len(split) {
		return asJoined, errJoined
	}
	switch asSplit, errSplit := read(split, true); {
	case errJoined == nil && errSplit == nil:
		return nil, input.Errorf("%s is ambiguous: its commas may mark thousands or divide fields; "+
			"put a space after each comma between fields, and write numbers without commas", input.Quote(line))
	case errJoined == nil:
		return asJoined, nil
	case errSplit == nil:
		return asSplit, nil
	default:
		return nil, input.Errorf("if commas mark thousands, %w; if they divide fields, %w", errJoined, errSplit)
	}
}
