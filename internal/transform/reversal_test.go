package transform

import (
	"testing"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
)

func TestReversalInPlace(t *testing.T) {
	kerneltest.Each(t, func(t *testing.T) {
		for _, log := range []int{0, 1, 5, 12, 15, 20} {
			x, team := make([]uint64, 1<<log), parallel.NewTeam(t.Context(), 2)
			kernel.Count(x, 0)
			reverseBits(team, kernel.NewField[uint64](3), x, memory.Table[uint64](2*reversalWords[uint64](len(x))))
			for i, v := range x {
				if int(v) != reference.Reverse(i, log) {
					t.Fatalf("value %d of 2^%d is %d", i, log, v)
				}
			}
		}
	})
}
