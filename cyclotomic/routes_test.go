package cyclotomic

import (
	"reflect"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/voronoi"
)

func TestRoutesAreDifferentCode(t *testing.T) {
	code := func(function any) uintptr { return reflect.ValueOf(function).Pointer() }
	require.NotEqual(t, verifyRoute.product.multiplier, recheckRoute.product.multiplier)
	require.NotEqual(t, code(verifyRoute.product.over), code(recheckRoute.product.over))
	require.NotEqual(t, code(verifyRoute.iwasawa), code(recheckRoute.iwasawa))
}

func withWrongProduct(sound route) route {
	faulty := sound
	faulty.product.over = func(team parallel.Team, walk voronoi.Walk, pr pair, f *field) uint64 {
		x := sound.product.over(team, walk, pr, f)
		return f.Mul(x, x)
	}
	return faulty
}

func withWrongSum(sound route) route {
	faulty := sound
	faulty.iwasawa = func(team parallel.Team, pr pair) (iwasawaValues, error) {
		values, err := sound.iwasawa(team, pr)
		values.sums[0] = (values.sums[0] + 1) % pr.p
		return values, err
	}
	return faulty
}

// TestLastingFaultInOneRouteIsCaught leaves the fault in place for both calls, so
// one route run twice would agree with itself.
func TestLastingFaultInOneRouteIsCaught(t *testing.T) {
	for name, target := range map[string]*route{"Verify": &verifyRoute, "Recheck": &recheckRoute} {
		for value, damage := range map[string]func(route) route{"v": withWrongProduct, "s": withWrongSum} {
			t.Run(value+" in "+name, func(t *testing.T) {
				sound := *target
				t.Cleanup(func() { *target = sound })
				*target = damage(sound)

				report, err := Verify(157, 62)
				require.NoError(t, err)
				err = Recheck(t.Context(), report, Options{})
				require.ErrorIs(t, err, ErrMismatch)
				require.ErrorContains(t, err, ": "+value+" is ")
			})
		}
	}
}
