package voronoi

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/word"
)

func newList() *[]uint64 { return new([]uint64) }

func TestGatherMeetsEachPairOnce(t *testing.T) {
	team := parallel.NewTeam(t.Context(), 3)
	for _, p := range reference.Primes(3, 130) {
		mod := word.NewModulus(p)
		var want []uint64
		for a := range p / 2 {
			want = append(want, a+1)
		}
		for c := uint64(1); c < p; c++ {
			walk := NewWalk(p, c)
			for _, size := range []int{1, 5, 1000} {
				lists := Gather(walk, team, size, 1, newList, func(list *[]uint64, segment Segment) {
					for i := range uint64(segment.Orbits) {
						a := segment.First(&mod, walk.G, c) * mod.Pow(walk.G, i) % p
						for range segment.Length {
							*list, a = append(*list, min(a, p-a)), a*c%p
						}
					}
				})
				var got []uint64
				for _, list := range lists {
					got = append(got, *list...)
				}
				slices.Sort(got)
				require.Equal(t, want, got, "p=%d c=%d size=%d", p, c, size)
			}
		}
	}
}

func TestOrbitsOfAMersennePrime(t *testing.T) {
	const p = 1<<31 - 1
	require.Equal(t, Walk{P: p, C: 2, G: 7, Orbits: (p - 1) / 62, Length: 31}, NewWalk(p, 2))
}

func TestGatherKeepsToItsBudget(t *testing.T) {
	team := parallel.NewTeam(t.Context(), 100)
	tables := Gather(NewWalk(101, 2), team, 1, tableBudget/3, newList, func(list *[]uint64, segment Segment) {
		before := len(*list)
		time.Sleep(100 * time.Microsecond) // a second worker at this table would lose a segment
		*list = append((*list)[:before], segment.From)
	})
	segments := 0
	for _, list := range tables {
		segments += len(*list)
	}
	require.Equal(t, 50, segments)
	require.LessOrEqual(t, len(tables), 3)
}

func TestGatherReportsItsShareAndStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var reports []float64
	meter := parallel.NewMeter(1, func(done float64) {
		reports = append(reports, done)
		if len(reports) == 2 {
			cancel()
		}
	})
	Gather(NewWalk(101, 2), parallel.NewTeam(ctx, 1).Metered(meter).Worth(0.5), 10, 1, newList, func(*[]uint64, Segment) {})
	require.InDeltaSlice(t, []float64{0.1, 0.2}, reports, 1e-9)
	require.Len(t, reports, 2)
}

func TestLanesMeetEachPairOnce(t *testing.T) {
	for _, p := range reference.Primes(3, 130) {
		mod := word.NewModulus(p)
		for c := uint64(1); c < p; c++ {
			for _, lanes := range []int{1, 3, 8, 64} {
				split, met := NewWalk(p, c).InLanes(lanes), make([]int, p/2)
				require.LessOrEqual(t, split.Lanes, lanes)
				for i := range split.Orbits * split.Length {
					place := Segment{Orbit: i / split.Length, From: i % split.Length}
					a := place.First(&mod, split.G, c)
					for range split.LanesAt(place.Orbit, place.From) {
						met[min(a, p-a)-1]++
						a = mod.Mul(a, split.Ratio(&mod, split.G, c))
					}
				}
				require.Equal(t, slices.Repeat([]int{1}, len(met)), met, "p=%d c=%d lanes=%d", p, c, lanes)
			}
		}
	}
}
