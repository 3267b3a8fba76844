package bernoulli

import (
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/reference"
)

// A scanner stands in for the scan of a run.
type scanner = func(residues []uint32, limit uint32) int

func soundScan(residues []uint32, limit uint32) int {
	i := slices.IndexFunc(residues, func(x uint32) bool { return x < limit })
	if i < 0 {
		return len(residues)
	}
	return i
}

// missingZero returns a scan that passes over one zero, counted from 0.
func missingZero(which int) scanner {
	met := 0
	return func(residues []uint32, limit uint32) int {
		i := soundScan(residues, limit)
		if i == len(residues) || residues[i] != 0 {
			return i
		}
		met++
		if met-1 != which {
			return i
		}
		return i + 1 + soundScan(residues[i+1:], limit)
	}
}

// misreadingAsZero returns a scan during which one residue above 1 reads as 0. The
// residue is back in place before the checksum reads it.
func misreadingAsZero() scanner {
	var restore func()
	return func(residues []uint32, limit uint32) int {
		if restore != nil {
			restore()
			return soundScan(residues, limit)
		}
		i := soundScan(residues, limit)
		if i < len(residues) && residues[i] > 1 {
			value := residues[i]
			restore = sync.OnceFunc(func() { residues[i] = value })
			residues[i] = 0
		}
		return i
	}
}

// leavingZerosUnreduced returns a scan before which every 0 turns into p.
func leavingZerosUnreduced(p uint32) scanner {
	return func(residues []uint32, limit uint32) int {
		for i, x := range residues {
			if x == 0 {
				residues[i] = p
			}
		}
		return soundScan(residues, min(limit, p))
	}
}

func computeWithScan(t *testing.T, p uint32, scan scanner) (Result, error) {
	t.Helper()
	plan, err := choose(nil, p, Options{}, false)
	require.NoError(t, err)
	return (&computation{Plan: plan, scan: scan}).execute(t.Context(), Options{})
}

func TestFaultyScanTripsTheCountOfZeros(t *testing.T) {
	// B_52324 mod 130811 is recovered, as the multiplier 2 has 2^52324 ≡ 1.
	plan, err := NewPlan(130811, Options{})
	require.NoError(t, err)
	require.EqualValues(t, 1, reference.Pow(uint64(plan.C), 52324, 130811))

	kerneltest.Each(t, func(t *testing.T) {
		for p, index := range map[uint32]uint32{157: 110, 130811: 52324} {
			sound, err := computeWithScan(t, p, soundScan)
			require.NoError(t, err)
			require.Contains(t, sound.Indices, index)

			faulty := []scanner{misreadingAsZero(), leavingZerosUnreduced(p)}
			for which := range sound.Indices {
				faulty = append(faulty, missingZero(which))
			}
			for i, scan := range faulty {
				result, err := computeWithScan(t, p, scan)
				require.ErrorIs(t, err, ErrChecksum, "p = %d, fault %d", p, i)
				require.ErrorContains(t, err, "count of zeros")
				require.Zero(t, result)
			}
		}
	})
}
