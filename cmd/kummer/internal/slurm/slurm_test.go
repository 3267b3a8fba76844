package slurm

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/compute"
	"github.com/kummer/kummer/cmd/kummer/internal/results"
	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
)

func newCampaign(t *testing.T, name string, from, to uint64) Campaign {
	dir, err := results.Create(filepath.Join(t.TempDir(), name))
	require.NoError(t, err)
	return Campaign{Dir: dir, Range: sieve.Range{From: from, To: to}, TimeLimit: time.Hour, MinTasks: 4}
}

func TestEveryPrimeIsInOneShardThatFitsIt(t *testing.T) {
	for _, c := range []struct {
		from, width, memory uint64
	}{{3, 5000, 0}, {stretchFloor - 10_000, 20_000, 0}, {1e8, 3000, 0}, {1e8, 40_000, 0}, {1e8, 20_000, 1700 << 20}} {
		campaign := newCampaign(t, "out", c.from, c.from+c.width)
		campaign.Options.MemoryLimit = c.memory
		shards, err := campaign.Shards(t.Context())
		require.NoError(t, err)
		assert.GreaterOrEqual(t, len(shards), campaign.MinTasks)
		seconds := make([]float64, len(shards))
		for p := range campaign.Range.Primes() {
			need, holders := compute.Need(p, bernoulli.Auto), 0
			for i, s := range shards {
				if s.Range.Has(p) && s.Band.Holds(need) {
					holders++
					plan, err := bernoulli.NewPlan(p, bernoulli.Options{MemoryLimit: planLimit(s.Memory)})
					require.NoError(t, err)
					seconds[i] += plan.EstimatedTime.Seconds()
					assert.True(t, s.Memory == c.memory || need+headroom <= s.Memory, "p = %d is short of memory", p)
				}
			}
			require.Equal(t, 1, holders, p)
		}
		for i, s := range shards {
			assert.True(t, c.memory == 0 || s.Memory <= c.memory)
			assert.LessOrEqual(t, campaign.timeLimit(s), campaign.TimeLimit)
			assert.Less(t, seconds[i], campaign.timeLimit(s).Seconds())
		}
	}
}

func TestMemoryClasses(t *testing.T) {
	for need, want := range map[uint64]uint64{1: 512, 216: 512, 217: 768, 600: 1024, 3000: 4096, 3801: 6144} {
		assert.Equal(t, want<<20, Campaign{}.class(need<<20), need)
	}
}

func TestSlurmHasRoomInEveryTask(t *testing.T) {
	for class := uint64(256 << 20); class < 1<<31; class += 8 << 20 {
		assert.GreaterOrEqual(t, class-planLimit(class), uint64(200<<20), class)
		assert.GreaterOrEqual(t, planLimit(class), planLimit(class-8<<20))
	}
}

func TestTheLimitHoldsForEveryPrimeOrIsRefused(t *testing.T) {
	c := newCampaign(t, "out", 4e7, 4e7+50_000)
	var stretch []uint32
	for p := range c.Range.Primes() {
		stretch = append(stretch, p)
	}
	// One prime needs much more than the others, and is not among those that are sampled.
	hungry := stretch[1]
	w := c.sweepWork()
	w.need = func(p uint32) uint64 { return map[bool]uint64{false: 1, true: 1 << 40}[p == hungry] }
	w.plan = func(p uint32, limit uint64) (estimate, error) {
		if w.need(p) > limit {
			return estimate{}, bernoulli.ErrMemory
		}
		return estimate{1, 1}, nil
	}
	c.Options.MemoryLimit = 512 << 20
	_, err := c.cut(t.Context(), []work{w}, 100, nil)
	require.NoError(t, err)
	_, err = c.cut(t.Context(), []work{w}, 100, c.checkLimit)
	assert.ErrorIs(t, err, bernoulli.ErrMemory)

	// With real plans, the sample alone would accept some of these limits.
	c.Range.To = 4e7 + 20_000
	for _, mib := range []uint64{680, 720, 800} {
		c.Options.MemoryLimit = mib << 20
		fits := true
		for p := range c.Range.Primes() {
			_, err := bernoulli.NewPlan(p, bernoulli.Options{MemoryLimit: planLimit(mib << 20)})
			fits = fits && err == nil
		}
		_, err := c.Shards(t.Context())
		assert.Equal(t, fits, err == nil, "%d MiB: %v", mib, err)
	}
}

func TestAProgramOfGoRunIsCopied(t *testing.T) {
	c := newCampaign(t, "out", 3, 100)
	for folder, copied := range map[string]bool{"go-build123/b001/exe": true, "cache/ab/" + strings.Repeat("ab", 32) + "-d": true, "bin": false} {
		program := filepath.Join(t.TempDir(), folder, "kummer")
		require.NoError(t, os.MkdirAll(filepath.Dir(program), 0o777))
		require.NoError(t, os.WriteFile(program, []byte(folder), 0o777))
		lasting, err := c.LastingProgram(program)
		require.NoError(t, err)
		assert.Equal(t, copied, strings.HasPrefix(lasting, c.Dir.Path()), folder)
		code, err := os.ReadFile(lasting)
		require.NoError(t, err)
		assert.Equal(t, folder, string(code))
	}
}

func TestTooLittleMemoryIsRefused(t *testing.T) {
	c := newCampaign(t, "out", 2e9, 2e9+1000)
	c.Options.MemoryLimit = 256 << 20
	_, err := c.Shards(t.Context())
	assert.ErrorIs(t, err, bernoulli.ErrMemory)
}

func TestTimeLimitAlwaysLetsOnePrimeFinish(t *testing.T) {
	c := Campaign{TimeLimit: time.Minute}
	assert.Equal(t, 5*time.Minute, c.timeLimit(Shard{Seconds: 90, Slowest: 90}))
}

func TestArraysKeepToOneMemoryAndToTheMaximumSize(t *testing.T) {
	shards := make([]Shard, 2100)
	for i := range shards {
		shards[i].Memory = uint64(1+i/2050) << 30
	}
	c := Campaign{TimeLimit: time.Hour}
	var sizes []int
	arrays := c.Arrays(shards, DefaultMaxArraySize)
	for _, a := range arrays {
		sizes = append(sizes, len(a.Shards))
	}
	assert.Equal(t, []int{1001, 1001, 48, 50}, sizes)
	assert.Contains(t, string(c.arrayScript(site{}, arrays[0])), "#SBATCH --array=0-1000\n")
	assert.Contains(t, string(c.arrayScript(site{}, arrays[3])), "#SBATCH --mem=2048M\n#SBATCH --time=0:05:00\n")
}
