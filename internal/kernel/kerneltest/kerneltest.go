// Package kerneltest runs tests on every back end.
package kerneltest

import (
	"testing"

	"github.com/kummer/kummer/internal/kernel"
)

// Each runs test as a subtest with each supported back end forced in turn. The
// choice is global, so the test must not be parallel.
func Each(t *testing.T, test func(t *testing.T)) {
	t.Helper()
	for _, b := range kernel.Supported() {
		t.Run(b.String(), func(t *testing.T) {
			defer kernel.Force(b)()
			test(t)
		})
	}
}
