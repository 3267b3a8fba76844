package display

import (
	"fmt"

	"github.com/kummer/kummer/cmd/kummer/internal/census"
	"github.com/kummer/kummer/cmd/kummer/internal/console"
)

// Census prints a table of the shapes of n and their methods.
func Census(c *console.Console, taken census.Census) {
	rows := []string{"shape of n\tprimes\tshare\trader\tshare\tumbrella\tshare\tsmooth\tshare"}
	for _, class := range append(taken.Classes[:], taken.Total) {
		rows = append(rows, class.Shape+withShare(class.Primes, taken.Total.Primes)+
			withShare(class.Rader, class.Primes)+withShare(class.Umbrella, class.Primes)+withShare(class.Smooth, class.Primes))
	}
	c.PrintTable(rows)
}

func withShare(part, whole uint64) string {
	return fmt.Sprintf("\t%d\t%.2f%%", part, 100*float64(part)/float64(max(whole, 1)))
}
