package lists

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/kummer/kummer/cmd/kummer/internal/input"
)

// maxTitles is the most lines of text that may stand above the numbers.
const maxTitles = 20

var (
	// A name, and the list that it introduces: "Primes: 37, 59" or "x <- c(37, 59)".
	namedList = regexp.MustCompile(`^(.*?(?:[:=]|<-))\s*(?:[\pL.]*([(\[{][\s(\[{<"']*[0-9].*)|(["']?[0-9][^:=]*))$`)
	// Numbers that follow a name such as "primes" are part of the list, whatever they are.
	listName = regexp.MustCompile(`(?i)^\W*(the )?((ir)?regular )?(p|primes?|pairs?)\W*$`)
	// Nothing but numbers, in any notation, and what divides them.
	onlyNumbers = regexp.MustCompile(`^[^\pL]*([0-9][eE][^\pL]+)*$`)
	// An assignment such as "p = 37" begins with a word, and holds a prime all the same.
	assignment = regexp.MustCompile(`^\(?p *= *[0-9][0-9,_]*([ \t,;:]+(r|indices) *=.*)?[,;)]?$`)
	// A nested list with numbers in it is no title, even if it begins with a word such as NaN.
	nestedList = regexp.MustCompile(`^[(\[{]\s*[(\[{].*\b[0-9]`)
	// Numbers that titles put side by side.
	titleNumbers = regexp.MustCompile(`(?i)` + strings.Join([]string{
		`\b(range|interval|in|between|bounds|limits|shape|tables|sections|pages|columns)\W+\d+(\W+| and )\d+\W*($|\pL)`,
		`\b(below|to|under|limit|bound|count|total)\W+\d{1,3}([, ]\d{3})+\b`, // one number in groups
		`\d[\d, ]*\(?mod\b`, // residues
		`\b(date|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\pL*\W+(\d\d?\W+){1,2}(19|20)\d\d\b`,
		`\b[0-2]?\d(:[0-5]\d)+\b`, // a time
		`\d+ \((19|20)\d\d\)`,     // a volume and its year
	}, "|"))
	digitGroups = regexp.MustCompile(`\b[1-9][0-9]{0,2}((,[0-9]{3})+|( [0-9]{3})+)\b`)
)

// A count is the number in a heading such as "Primes: 37", which may as well be the first prime.
type count struct {
	n int
	// otherwise is what is wrong with the heading unless the list has n items.
	otherwise error
}

// checkCounts accepts the counts that are of the rows, of the numbers or of the pairs that were read.
func (s *scan) checkCounts() error {
	for _, c := range s.counts {
		if c.n != s.rows && c.n != s.numbers && c.n != s.numbers-s.rows {
			return c.otherwise
		}
	}
	return nil
}

// isTitle reports whether a line has a letter before any digit, and is no nested list.
func isTitle(line string) bool {
	i := strings.IndexFunc(line, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) })
	return i >= 0 && !unicode.IsDigit([]rune(line[i:])[0]) && !nestedList.MatchString(line)
}

// readWords deals with a line that begins with a word, and returns what is left
// of it to read. text is line without its comment.
func (s *scan) readWords(line, text string) (rest string, err error) {
	name, list := cutName(text)
	switch {
	case assignment.MatchString(text):
		return "", errNames(text)
	case s.started() && !s.named, s.picking() && !s.admitsTitle(text):
		return text, nil
	case list != "" && isList(name, list):
		s.named, s.header = true, nil
		s.warn(s.line, "skipping the name %s", input.Quote(name))
		return list, nil
	case holdsList(text):
		return "", errNames(text)
	case s.started() || s.titles == maxTitles || !s.admitsTitle(text):
		return text, nil
	}
	if n, err := input.Prime(list); err == nil && listName.MatchString(name) {
		s.counts = append(s.counts, count{int(n), atLine(s.Name, s.line, errNames(text))})
	}
	return "", s.skipTitle(line)
}

func errNames(text string) error {
	return input.Errorf(`%s has names among its numbers; write the numbers alone, or put "#" before a heading`, input.Quote(text))
}

// cutName divides a line into a name and the numbers after it, or returns empty strings.
func cutName(text string) (name, list string) {
	match := namedList.FindStringSubmatch(text)
	if match == nil || !onlyNumbers.MatchString(match[2]+match[3]) {
		return "", ""
	}
	return match[1], match[2] + match[3]
}

// isList reports whether the numbers after a name are input, unlike those of "Count: 3" or "Range: [3, 101]".
func isList(name, list string) bool {
	switch {
	case holdsList(name):
		return false
	case holdsList(name + " " + list):
		return true
	case !startsWith(list, func(n uint64) bool { return n == 2 || isOddPrime(n) }), titleNumbers.MatchString(name + " " + list):
		return false
	}
	fields, _ := splitFields(list)
	return isOneOf(openers, list[:1]) || len(fields) > 2 ||
		listName.MatchString(name) && (len(fields) > 1 || strings.HasSuffix(list, ","))
}

// holdsList reports whether a prime in a text is followed by another, or by
// what could be an irregular index of it. A lone prime, as in "Table 3", is no list.
func holdsList(text string) bool {
	isRow := func(numbers []uint64) bool {
		return len(numbers) > 1 && (checkPrimes(numbers) == nil || checkRow(numbers) == nil)
	}
	text = digitGroups.ReplaceAllStringFunc(titleNumbers.ReplaceAllString(text, " _ "), func(groups string) string {
		if isRow(cell{text: groups}.parts()) {
			return groups
		}
		return strings.NewReplacer(",", "", " ", "").Replace(groups)
	})
	_, fields := splitFields(strings.ReplaceAll(text, " and ", " "))
	var previous uint64
	for _, field := range fields {
		n, _ := input.Number(strings.TrimRight(field, ".…")) // a word counts as 0, which is in no row
		if isRow([]uint64{previous, n}) {
			return true
		}
		previous = n
	}
	return false
}

// admitsTitle reports whether a line that begins with a word is still a heading.
// Below a header it is a row, unless it shows that header to have been a title
// such as "Primes".
func (s *scan) admitsTitle(text string) bool {
	return s.header == nil || parseHeader(text, s.withIndices) != nil ||
		len(s.header.names) == 1 && len(strings.Fields(text)) > 1
}

func (s *scan) skipTitle(line string) error {
	s.titles++
	s.header = parseHeader(line, s.withIndices)
	if s.header == nil {
		s.warn(s.line, "skipping the heading %s", input.Quote(line))
		return nil
	}
	if n := len(s.header.wanted); s.header.unclear == nil && 0 < n && n < len(s.header.names) {
		s.warn(s.line, "reading only %d of the columns %s", n, input.Quote(line))
	}
	return s.header.unclear
}
