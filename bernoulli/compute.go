package bernoulli

import (
	"context"

	"github.com/kummer/kummer/internal/bluestein"
	"github.com/kummer/kummer/internal/goodthomas"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/planner"
	"github.com/kummer/kummer/internal/rader"
)

// A computation carries out the plan for one prime.
type computation struct {
	planner.Plan
	// all, if not nil, receives B_r at index r/2.
	all []uint32
	// scan finds the next residue below a limit. It is [kernel.Ring32.FirstBelow],
	// unless a test has set a faulty one.
	scan func(residues []uint32, limit uint32) int

	ctx     context.Context
	team    parallel.Team
	ring    *kernel.Ring32
	matrix  []uint32
	scratch []uint64
}

// bernoulliNumbers is section 2 of the paper. Voronoi's congruence
//
//	(c^r − 1)/r · B_r = Σ x^(r−1)·f_c(x)
//
// is the DFT of a_i = f_c(γ^i) at the odd j = r−1. The Good–Thomas maps make that
// m horizontal DFTs of length n, and then n vertical DFTs of length m.
func (c *computation) bernoulliNumbers() tally {
	omega, _ := c.Roots(&c.ring.Modulus, c.Gamma)
	dft := goodthomas.New(&c.ring.Ring, c.Map, c.Gamma, c.horizontalDFT(omega))
	c.reached(planner.Setup)

	// The congruence says nothing where c^r = 1.
	recovered := c.recoverMissing()
	c.reached(planner.Recovery)

	c.fillInputs(dft)
	c.reached(planner.Input)

	dft.Horizontal(c.team, c.matrix, c.scratch)
	c.reached(planner.Horizontal)

	// Each output is divided, summed and scanned as it comes.
	f := c.newFinisher(dft, recovered)
	dft.Vertical(f.team, c.matrix, c.tileScratch(), f.finish)
	c.reached(planner.Vertical)

	return f.total()
}

// horizontalDFT returns the DFT of the rows: sections 4 to 6 of the paper, or section 3.
func (c *computation) horizontalDFT(omega uint64) goodthomas.RowDFT[uint32] {
	switch c.Method {
	case planner.Rader:
		return rader.New(c.team, c.Rader, &c.ring.Ring, omega)
	case planner.Umbrella:
		return bluestein.New(c.team, c.Bluestein, &c.ring.Ring, omega)
	}
	return goodthomas.Identity[uint32]{}
}

// execute gives the computation its threads and its memory, and checks its result.
// Once the context is done, every loop of the team returns at once.
func (c *computation) execute(ctx context.Context, opts Options) (Result, error) {
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	meter := parallel.NewMeter(c.Nanos(), opts.Progress)
	c.ctx, c.team, c.ring = ctx, parallel.NewTeam(ctx, c.Threads).Metered(meter), kernel.NewRing32(c.P)
	if c.scan == nil {
		c.scan = c.ring.FirstBelow
	}
	var found tally
	err := opts.Workspace.lend(ctx, &c.Plan, func(words []uint64) error {
		c.matrix, c.scratch = memory.Cast[uint32](words)[:c.Len()], words[c.MatrixWords:]
		found = c.bernoulliNumbers()
		return ctx.Err()
	})
	if err != nil {
		return Result{}, err
	}
	if err := found.check(&c.ring.Modulus); err != nil {
		return Result{}, err
	}
	meter.Finish()
	return Result{found.zeros, found.least, describe(&c.Plan)}, nil
}

// reached tells an observer that a stage has ended.
func (c *computation) reached(s planner.Stage) {
	if c.ctx.Err() == nil {
		planner.Reached(c.ctx, s, c.matrix)
	}
}
