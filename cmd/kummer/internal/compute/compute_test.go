package compute

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
)

func TestAPrimeIsComputedAfreshByAnotherMethod(t *testing.T) {
	const umbrellaOnly = 166667 // (p−1)/2 = 167·499, and 83 divides 166 and 498
	for _, c := range []struct {
		p      uint32
		stored []bernoulli.Method
		want   bernoulli.Method // Auto stands for the chirp transform
	}{
		{78233, []bernoulli.Method{bernoulli.Rader}, bernoulli.Umbrella},
		{78233, []bernoulli.Method{bernoulli.Umbrella}, bernoulli.Rader},
		{78233, []bernoulli.Method{bernoulli.Umbrella, bernoulli.Rader}, bernoulli.Auto},
		{433, []bernoulli.Method{bernoulli.Smooth}, bernoulli.Auto},
		{umbrellaOnly, []bernoulli.Method{bernoulli.Umbrella}, bernoulli.Auto},
	} {
		var records []results.Stored
		for _, method := range c.stored {
			records = append(records, results.Stored{Record: results.Record{P: c.p, Method: method}})
		}
		fresh, err := Afresh(t.Context(), records, bernoulli.Options{})
		require.NoError(t, err)
		assert.Equal(t, c.want, fresh.Method, c)
		assert.Equal(t, bernoulli.WorstCase, fresh.Bound)
		want, err := Record(t.Context(), c.p, bernoulli.Options{})
		require.NoError(t, err)
		assert.True(t, want.Agrees(&fresh), c)
	}
}
