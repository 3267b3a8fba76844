package bernoulli

import (
	"context"

	"github.com/kummer/kummer/internal/dft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/planner"
	"github.com/kummer/kummer/internal/stage"
)

// A run is section 2 of the paper for one prime. With m rows and n columns, the
// Voronoi congruence
//
//	(c^r − 1)/r · B_r = Σ x^(r−1)·f_c(x)
//
// is a DFT of a_i = f_c(γ^i) at j = r−1, which the maps i = 2m·i₁ + n·i₂ and
// j = 2m·j₁ + n·j₂ turn into horizontal DFTs of length n and vertical ones of
// length m. The columns stay in whatever order the horizontal method likes.
type run struct {
	planner.Plan
	// all, if not nil, receives B_r at index r/2.
	all []uint32
	// scan finds the next residue below a limit. It is [kernel.Narrow.FirstBelow],
	// unless a test has set a faulty one.
	scan func(residues []uint32, limit uint32) int

	team       parallel.Team
	ring       *kernel.Narrow
	horizontal dft.Transform[uint32]
	matrix     []uint32
	scratch    []uint64
}

func (r *run) execute(ctx context.Context, opts Options) (result Result, err error) {
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	meter := parallel.NewMeter(r.Cost(), opts.Progress)
	r.team, r.ring = parallel.NewTeam(ctx, r.Threads).Metered(meter), kernel.NewNarrow(r.P)
	if r.scan == nil {
		r.scan = r.ring.FirstBelow
	}
	m := uint64(r.Rows)
	if r.horizontal = (dft.Identity[uint32]{}); r.Columns > 1 {
		r.horizontal = dft.New(r.team, r.Horizontal, &r.ring.Ring, r.ring.Pow(r.Gamma, 4*m*m))
	}

	err = opts.Workspace.lend(ctx, &r.Plan, func(words []uint64) error {
		r.matrix, r.scratch = memory.Cast[uint32](words)[:r.P/2], words[r.MatrixWords:]
		var missing []uint32
		var found tally
		stage.Done(ctx, stage.Setup, r.matrix)
		r.stage(ctx, stage.Recovery, func() { missing = r.recoverMissing() })
		r.stage(ctx, stage.Input, r.fill)
		r.stage(ctx, stage.Horizontal, func() { r.horizontal.Run(r.team, r.matrix, r.scratch) })
		r.stage(ctx, stage.Vertical, func() { found = r.vertical(missing) })
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := found.check(&r.ring.Modulus); err != nil {
			return err
		}
		result = Result{found.zeros, found.least, describe(&r.Plan)}
		return nil
	})
	if err == nil {
		meter.Finish()
	}
	return result, err
}

// stage runs one stage, unless the run is cancelled.
func (r *run) stage(ctx context.Context, s stage.Stage, do func()) {
	if ctx.Err() == nil {
		do()
		stage.Done(ctx, s, r.matrix)
	}
}

// buffers are a worker's scratch for the linear stages. Each has a little more
// than a run of values, which also keeps them in different cache sets.
type buffers [planner.Buffers][]uint32

func (r *run) buffers(worker int) (runs buffers) {
	s := memory.Stack(r.scratch[worker*planner.StageWords:])
	for i := range runs {
		runs[i] = memory.Take[uint32](&s, planner.BufferLen)
	}
	return runs
}
