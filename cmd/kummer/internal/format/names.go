package format

import (
	"fmt"
	"regexp"
	"strconv"

	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

// RangeName returns "FROM-TO", as it stands in the name of a file.
func RangeName(r sieve.Range) string { return fmt.Sprintf("%010d-%010d", r.From, r.To) }

var rangePrefix = regexp.MustCompile(`^([0-9]{10})-([0-9]{10})`)

// ParseRangeName returns the range that a name begins with.
func ParseRangeName(name string) (sieve.Range, bool) {
	match := rangePrefix.FindStringSubmatch(name)
	if match == nil {
		return sieve.Range{}, false
	}
	from, _ := strconv.ParseUint(match[1], 10, 64) // ten digits always fit
	to, _ := strconv.ParseUint(match[2], 10, 64)
	return sieve.Range{From: from, To: to}, from < to && to <= sieve.Limit
}

// WordLetters are the characters of a [Word], as a class of a regular expression.
const WordLetters = `A-Za-z0-9._+-`

var notInWord = regexp.MustCompile(`[^` + WordLetters + `]`)

// Word returns a host or version as it is stored: fit for a field and a file name.
func Word(text string) string {
	if text == "" {
		return "unknown"
	}
	word := notInWord.ReplaceAllString(text, "_")
	return word[:min(len(word), 128)]
}
