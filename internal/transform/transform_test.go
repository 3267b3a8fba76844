package transform

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/kernel/kerneltest"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/reference"
	"github.com/kummer/kummer/internal/word"
)

// TestEachEngineAgainstTheDefinition takes a length for each choice, as the middle axis of an array.
func TestEachEngineAgainstTheDefinition(t *testing.T) {
	engines := map[int]DFT{1: Single{}, 64: Twos{}, 60: &Mixed{}, 67: &Convolved{}, 6 * 67: &coprime{}, 3 << 10: &coprime{}}
	kerneltest.Each(t, func(t *testing.T) {
		for n, engine := range engines {
			for _, shape := range [][2]int{{1, 1}, {2, 1}, {2, 3}} {
				outer, inner := shape[0], shape[1]
				b, err := New(n, word.PrimeBelow(1<<50, 2*uint64(n)), 0, outer)
				require.NoError(t, err)
				dft, err := ForAxis(b, outer, inner)
				require.NoError(t, err)
				if r, ok := dft.(repeated); ok && inner == 1 {
					require.IsType(t, engine, r.DFT)
				} else if inner == 1 {
					require.IsType(t, engine, dft)
				}

				src, dst := reference.Random(1, outer*n*inner, math.MaxUint64), make([]uint64, outer*n*inner)
				dft.Transform(b.Team, dst, src, memory.Words(int(dft.ScratchWords())))
				line := make([]uint64, n)
				for at := len(dst) - 1; at >= 0; at -= 1 + len(dst)/20 {
					for i := range line {
						line[i] = src[at/(n*inner)*n*inner+i*inner+at%inner]
					}
					require.Equal(t, reference.Eval(line, reference.Pow(b.Root, uint64(at/inner%n), b.Q), b.Q), dst[at], "%d × %d × %d", outer, n, inner)
				}
			}
		}
	})
}

func TestInverseUndoesForward(t *testing.T) {
	b, err := New(12, 13, 0, 0)
	require.NoError(t, err)
	src := reference.Random(1, 12, 13)
	values, err := b.Forward(NewMixed(b, 1), nil, src)
	require.NoError(t, err)
	require.Equal(t, reference.DFT(src, 2, 13), values)
	back, err := b.Inverse(NewMixed(b, 1), values, values)
	require.NoError(t, err)
	require.Equal(t, src, back)
	_, err = b.Forward(NewMixed(b, 1), make([]uint64, 11), src)
	require.ErrorIs(t, err, fault.ErrLength)
}
