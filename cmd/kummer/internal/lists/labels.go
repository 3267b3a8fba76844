package lists

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/kummer/kummer/cmd/kummer/internal/input"
)

var (
	// Colours and other terminal modes, and the marks that readline puts around them.
	escapeCode = regexp.MustCompile(`\x01?\x1b(\[[0-9;?]*[mKhl]|\(B)\x02?`)
	// The labels of PARI/GP, Mathematica, IPython and Maxima. "%1 = first" is a comment.
	pariLabel  = regexp.MustCompile(`^\s*%[0-9]+ =\s*($|[0-9(\[]|\pL+\()`)
	otherLabel = regexp.MustCompile(`^\s*(Out ?\[[0-9]+\](//\pL+)?[=:]|\(%o[0-9]+\))`)
	// What was typed into PARI/GP, Mathematica, IPython, Maxima, R, Python, Sage or Magma.
	prompt = regexp.MustCompile(`^(In ?\[[0-9 ]+\]:|\(%i[0-9]+\)|(sage:|gp ?>|>>>)( |$)|\? +[\pL\[]|> +\pL)`)
	// The name of a kind of list, which stands before its bracket.
	constructor = regexp.MustCompile(`^(Vecsmall|List|Set|Map|Mat|Matrix|array|c)(\([\s(\[]*[0-9].*)$`)

	// R numbers the first value of each line of a vector, each row and column
	// of a matrix, and each item of a list.
	rVectorLabel  = regexp.MustCompile(`^\s*\[([0-9]+)\] +(["0-9].*)$`)
	rMatrixLabel  = regexp.MustCompile(`^\s*\[([0-9]+),\] +(["0-9].*)$`)
	rMatrixHeader = regexp.MustCompile(`^\s*\[,1\]( +\[,[0-9]+\])*\s*$`)
	rItemLabel    = regexp.MustCompile(`^\[\[([0-9]+)\]\]\s*$`)
)

// stripLabel returns a line without its escape codes and without a label such as "%1 =" or "Out[1]:".
func stripLabel(line string) string {
	if !strings.ContainsAny(line, "\x1b%[") { // the usual case, at no cost
		return line
	}
	line = escapeCode.ReplaceAllString(line, "")
	if pariLabel.MatchString(line) {
		_, line, _ = strings.Cut(line, "=")
	}
	return otherLabel.ReplaceAllString(line, "")
}

// stripDecoration drops what a language prints around a list: the name in
// "Vecsmall([37, 59])", the tilde after a column of PARI/GP, and the backslash
// with which Mathematica breaks a line between numbers.
func stripDecoration(text string) string {
	text = constructor.ReplaceAllString(text, "$2")
	text = strings.ReplaceAll(text, "]~", "]")
	return strings.TrimSuffix(text, ` \`)
}

// rLabels follows the positions that R prints. A number in brackets is a
// position only if it is 1 or the one that is due, as "[19]" may also be a prime.
type rLabels struct {
	// values, rows and items count what the present vector, matrix and list have had.
	values, rows, items int
}

// strip returns a line without its position, and whether it goes on with the vector above.
func (r *rLabels) strip(line string) (rest string, continues bool, err error) {
	if match := rVectorLabel.FindStringSubmatch(line); match != nil && (match[1] == "1" || r.values > 0) {
		if !advance(&r.values, match[1], len(strings.Fields(match[2]))) {
			return "", false, input.Errorf("R's position [%s] should be [%d]; a line is missing above it", match[1], r.values+1)
		}
		return match[2], match[1] != "1", nil
	}
	if strings.TrimSpace(line) != "" {
		r.values = 0
	}
	if match := rMatrixLabel.FindStringSubmatch(line); match != nil && advance(&r.rows, match[1], 1) {
		return match[2], false, nil
	}
	if match := rItemLabel.FindStringSubmatch(line); match != nil && advance(&r.items, match[1], 1) || rMatrixHeader.MatchString(line) {
		return "", false, nil
	}
	return line, false, nil
}

// inVector reports whether the next line may go on with a vector.
func (r *rLabels) inVector() bool { return r.values > 0 }

// advance adds more to a count if position is the next one, and starts the count again if it is 1.
func advance(count *int, position string, more int) bool {
	switch position {
	case "1":
		*count = more
	case strconv.Itoa(*count + 1):
		*count += more
	default:
		return false
	}
	return true
}
