// Package display lays out the outcomes of the commands as text for people.
package display

import (
	"fmt"
	"strings"
)

// Count returns a number with the right form of its noun.
func Count[T int | uint64](n T, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

// Join returns the items of a list with a separator between them.
func Join[T any](items []T, separator string) string {
	words := make([]string, len(items))
	for i, item := range items {
		words[i] = fmt.Sprint(item)
	}
	return strings.Join(words, separator)
}
