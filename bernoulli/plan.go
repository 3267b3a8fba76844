package bernoulli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"golang.org/x/exp/constraints"

	"github.com/kummer/kummer/internal/character"
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/planner"
	"github.com/kummer/kummer/internal/word"
)

// Plan describes how a prime is computed. It is for reading: nothing takes one.
//
// The (P−1)/2 residues are a matrix. The DFT of each row is a convolution of that
// row with one fixed sequence, computed modulo some primes q.
type Plan struct {
	P uint32 `json:"p"`
	// M and N are the paper's: (P−1)/2 = M·N, and M is the 7-smooth part.
	M uint32 `json:"m"`
	N uint32 `json:"n"`
	// Rows × Columns is the split really used. It differs from M × N when small
	// factors of N are cheaper in the vertical DFTs.
	Rows    uint32 `json:"rows"`
	Columns uint32 `json:"columns"`
	// Method is Rader, Umbrella or Smooth.
	Method Method `json:"method"`
	// Rejected says why the planner did not choose Rader, if it was free to.
	Rejected string `json:"rejected,omitempty"`
	// C is the multiplier in the Voronoi congruence, or 0 for a [Character].
	C uint32 `json:"c"`
	// Axes are the lengths of the largest convolution: the long axis, then the
	// short ones, which may have small factors of the paper's long axis. It is empty for Smooth.
	Axes []int `json:"axes"`
	// Primes are the moduli q of the largest convolution. There are none if it
	// is small enough to run from its definition.
	Primes []uint64 `json:"primes"`
	// Bound is why the primes of all convolutions are enough.
	Bound Bound `json:"bound"`
	// Cosets is 0 if the transform of the fixed sequence is kept for all rows.
	// Otherwise it is made for each row, which is transformed in at most Cosets pieces.
	Cosets int `json:"cosets"`
	// Threads is at most as many as were asked for: fewer for a small p, or if
	// the memory limit has no room for more.
	Threads int `json:"threads"`
	// MemoryBytes is an upper bound on the peak resident memory of a process
	// that runs only this plan. About 27 MiB of it are for the process itself.
	MemoryBytes uint64 `json:"memory_bytes"`
	// EstimatedTime is a rough figure for one thread.
	EstimatedTime time.Duration `json:"estimated_ns"`
}

// NewPlan returns the plan that [Compute] would follow, without running it or
// allocating its memory. The plan depends only on p, the options and the CPU's
// instruction set, and with no MemoryLimit on the memory available. Later
// releases may plan differently. [ModP] needs 2p bytes more, for its result.
//
// The error wraps [ErrRange], [ErrNotPrime], [ErrMethod] or [ErrMemory]. If there
// are plans and none fits, the leanest comes with the error.
func NewPlan[T constraints.Integer](p T, opts Options) (Plan, error) {
	prime, err := word.CheckOddPrime(p)
	if err != nil {
		return Plan{}, err
	}
	return newPlan(nil, prime, opts)
}

// The generic functions of this package only check p. An importer compiles them itself, with all that they inline.
//
//go:noinline
func newPlan(chi *character.Character, p uint32, opts Options) (Plan, error) {
	plan, err := choose(chi, p, opts, false)
	if plan.P == 0 {
		return Plan{}, err
	}
	return describe(&plan), err
}

// askFrom is the p above which the available memory is looked up. Below it the look-up would be much of the time.
const askFrom = 1 << 21

// choose checks the options and plans, with room for all the residues if asked. chi is nil for the plain numbers.
func choose(chi *character.Character, prime uint32, opts Options, all bool) (_ planner.Plan, err error) {
	req := planner.Request{P: prime, Memory: opts.MemoryLimit, Method: planner.Method(opts.Method)}
	if req.Threads, err = parallel.Threads(opts.Threads); err != nil {
		return planner.Plan{}, err
	}
	// A thread needs some work to be worth its start.
	req.Threads = min(req.Threads, int(prime/cost.ThreadUnits)+1)
	if opts.Method < Auto || opts.Method > Smooth {
		return planner.Plan{}, fmt.Errorf("%v is %w", opts.Method, ErrRange)
	}
	if opts.Exact {
		req.Policy = crt.WorstCase
	}
	if all {
		req.Extra = 2 * uint64(prime)
	}
	if chi != nil {
		req.InputBound, req.OddCharacter, req.Extra = uint64(chi.Span), chi.IsOdd(), req.Extra+2*uint64(chi.F)
	}
	if req.Memory != 0 || prime <= askFrom {
		req.Memory = cmp.Or(req.Memory, math.MaxUint64)
		return planner.Choose(req)
	}
	room := memory.Available()
	req.Memory = room.Bytes + opts.Workspace.Bytes()
	plan, err := planner.Choose(req)
	if errors.Is(err, ErrMemory) {
		err = fmt.Errorf("%w, as %s", err, room)
	}
	return plan, err
}

func describe(p *planner.Plan) Plan {
	plan := Plan{
		P: p.P, M: uint32(p.M), N: uint32(p.N), Rows: uint32(p.Rows), Columns: uint32(p.Columns),
		Method: Method(p.Method), Rejected: p.Rejected, C: uint32(p.C),
		Threads: p.Threads, MemoryBytes: p.Bytes, EstimatedTime: time.Duration(p.Price()),
	}
	if p.Method == planner.Smooth {
		return plan
	}
	largest := &p.Horizontal().Convolutions[0]
	plan.Axes = append([]int{max(largest.Long, largest.Step)}, largest.Short...) // it may run as two halves
	plan.Primes, plan.Cosets = slices.Clone(largest.Primes), largest.Cosets
	if p.Horizontal().Random() {
		plan.Bound = RandomLift
	}
	return plan
}
