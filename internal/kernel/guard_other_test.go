//go:build !unix

package kernel

import "testing"

func beforeGuard(_ *testing.T, size int) []byte { return make([]byte, size) }
