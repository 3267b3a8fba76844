package bernoulli

import (
	"context"

	"github.com/kummer/kummer/internal/bluestein"
	"github.com/kummer/kummer/internal/character"
	"github.com/kummer/kummer/internal/goodthomas"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/planner"
	"github.com/kummer/kummer/internal/rader"
)

type computation struct {
	planner.Plan
	// chi is nil for the plain numbers, and then so is twist.
	chi   *character.Character
	twist *twist
	// all, if not nil, receives B_r at index r/2.
	all []uint32
	// scan finds the next residue below a limit. It is [kernel.Ring32.FirstBelow], unless a test has set a faulty one.
	scan func(residues []uint32, limit uint32) int

	ctx     context.Context
	team    parallel.Team
	ring    *kernel.Ring32
	matrix  []uint32
	scratch []uint64
}

// bernoulliNumbers is section 2 of the paper. Voronoi's congruence
//
//	b_j = (c^r − 1)/r · B_r = Σ x^(r−1)·f_c(x)
//
// is the DFT of a_i = f_c(γ^i) at the odd j = r−1. The Good–Thomas maps make that a
// matrix, whose rows have the root ω and whose columns have the root θ. twisted.go has the differences for a character.
func (job *computation) bernoulliNumbers() tally {
	root := job.Gamma
	if job.OddCharacter {
		root = job.ring.Mul(root, root)
	}
	omega, theta := job.Roots(&job.ring.Modulus, root)
	dft := goodthomas.New(&job.ring.Ring, job.Map, job.horizontalDFT(omega), theta)
	job.reached(planner.Setup)

	// From section 4: the few B_r with c^r = 1, of which the congruence says nothing.
	recovered := job.recoverMissing()
	job.reached(planner.Recovery)

	// The matrix is 2·a, as f_c is odd and half of the rows are enough.
	job.fillInputs(dft)
	job.reached(planner.Input)

	// The horizontal DFTs turn it into d.
	dft.Horizontal(job.team, job.matrix, job.scratch)
	job.reached(planner.Horizontal)

	// The vertical DFTs, twisted by θ, give b. Each b_j becomes B_r as it comes, and is tallied.
	finisher := job.newFinisher(dft, recovered)
	dft.Vertical(finisher.team, job.matrix, job.tileScratch(), finisher.finish)
	job.reached(planner.Vertical)

	return finisher.total()
}

// horizontalDFT returns the DFT of the rows: sections 4 to 6 of the paper, or section 3.
func (job *computation) horizontalDFT(omega uint64) goodthomas.RowDFT[uint32] {
	switch ring := &job.ring.Ring; job.Method {
	case planner.Rader:
		return rader.New(job.Rader, ring, omega)
	case planner.Umbrella:
		nested := job.Nested
		if nested == nil {
			return bluestein.New(job.Bluestein, ring, omega)
		}
		alongRows, downColumns := nested.Inner.Roots(&ring.Modulus, omega)
		ofRows, ofColumns := bluestein.New(nested.OfRows, ring, alongRows), bluestein.New(nested.OfColumns, ring, downColumns)
		return goodthomas.NewNested[uint32](ring.Q, nested.Inner, ofRows, ofColumns)
	}
	return goodthomas.Identity[uint32]{}
}

// execute gives the computation its threads and its memory, and checks its result.
// Once the context is done, every loop of the team returns at once.
func (job *computation) execute(ctx context.Context, opts Options) (Result, error) {
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	meter := parallel.NewMeter(job.Nanos(), opts.Progress)
	job.ctx = ctx
	job.team = parallel.NewTeam(ctx, job.Threads).Metered(meter)
	job.ring = kernel.NewRing32(job.P)
	if job.chi != nil {
		job.twist = newTwist(job.chi, job.ring)
	}
	if job.scan == nil {
		job.scan = job.ring.FirstBelow
	}
	var found tally
	err := opts.Workspace.lend(ctx, &job.Plan, func(words []uint64) error {
		job.matrix, job.scratch = memory.Cast[uint32](words)[:job.Len()], words[job.MatrixWords:]
		found = job.bernoulliNumbers()
		return ctx.Err()
	})
	if err != nil {
		return Result{}, err
	}
	if err := found.check(&job.ring.Modulus, job.twist); err != nil {
		return Result{}, err
	}
	meter.Finish()
	return Result{found.zeros, found.least, describe(&job.Plan)}, nil
}

func (job *computation) reached(s planner.Stage) { planner.Reached(job.ctx, s, job.matrix) }
