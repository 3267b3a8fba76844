//go:build !linux && !darwin && !windows

package memory

import "math"

func systemAvailable() uint64 { return math.MaxUint64 }

func adviseHuge([]byte) {}
