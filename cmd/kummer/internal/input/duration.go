package input

import (
	"cmp"
	"regexp"
	"strings"
	"time"
)

var (
	clockSyntax = regexp.MustCompile(`^(?:([0-9]{1,4})-)?([0-9]{1,4}):([0-9]{2}):([0-9]{2})$`)
	daysSyntax  = regexp.MustCompile(`^([0-9]{1,4})d(.*)$`)
)

// Duration reads a time of at least a minute and at most a year, written like
// 90m, 12h or 2d, or as Slurm does, like 12:00:00 or 2-00:00:00.
func Duration(text string) (time.Duration, error) {
	const day, year = 24 * time.Hour, 366 * 24 * time.Hour
	days, rest := "", strings.TrimSpace(text)
	if m := clockSyntax.FindStringSubmatch(rest); m != nil {
		days, rest = m[1], m[2]+"h"+m[3]+"m"+m[4]+"s"
	} else if m := daysSyntax.FindStringSubmatch(rest); m != nil {
		days, rest = m[1], cmp.Or(m[2], "0")
	}
	wholeDays, errDays := evaluate(cmp.Or(days, "0"))
	part, errPart := time.ParseDuration(rest)
	total := time.Duration(wholeDays)*day + min(part, year+1)
	if errDays != nil || errPart != nil || part < 0 || total < time.Minute || total > year {
		return 0, Errorf("%s is not a time from a minute to a year; write it like 90m, 12h, 2d or 12:00:00", Quote(text))
	}
	return total, nil
}
