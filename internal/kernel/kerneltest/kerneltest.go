// Package kerneltest runs tests on every back end.
package kerneltest

import (
	"os"
	"slices"
	"testing"

	"github.com/kummer/kummer/internal/kernel"
)

// Each runs test as a subtest with each supported back end forced in turn. The
// choice is global, so the test must not be parallel. If the environment has KUMMER_TEST_BACKEND,
// it takes only the back end of that name, which spares time under an emulator.
func Each(t *testing.T, test func(t *testing.T)) {
	t.Helper()
	backends := kernel.Supported()
	if only := os.Getenv("KUMMER_TEST_BACKEND"); only != "" {
		backends = slices.DeleteFunc(backends, func(b kernel.Backend) bool { return b.String() != only })
		if len(backends) == 0 {
			t.Fatalf("this machine has no back end %q", only)
		}
	}
	for _, b := range backends {
		t.Run(b.String(), func(t *testing.T) {
			defer kernel.Force(b)()
			test(t)
		})
	}
}
