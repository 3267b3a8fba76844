// Package planner chooses how the Bernoulli numbers modulo a prime are computed:
// the split (p−1)/2 = m·n of section 2 of the paper, the method for the rows, and the
// multiplier c of section 4. It has the engines plan their convolutions, and takes the
// cheapest plan that fits in memory. Package bernoulli carries the plan out.
package planner

import (
	"errors"
	"fmt"
	"math"
	"math/bits"

	"github.com/kummer/kummer/internal/bluestein"
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/cyclic"
	"github.com/kummer/kummer/internal/goodthomas"
	"github.com/kummer/kummer/internal/mixedradix"
	"github.com/kummer/kummer/internal/rader"

	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/word"
)

// ErrMethod is a method that was asked for and cannot handle the prime.
var ErrMethod = errors.New("method not possible")

// Method is an algorithm for the horizontal DFTs.
type Method int

// The methods, as package bernoulli describes them.
const (
	Auto Method = iota
	Rader
	Umbrella
	Smooth
)

// A Request is an odd prime and the limits on its plan.
type Request struct {
	P       uint32
	Threads int
	Memory  uint64
	Method  Method
	Policy  crt.Policy
	// Extra is the bytes that the caller needs beside the plan's.
	Extra uint64
	// PaperSplit keeps every factor of n horizontal.
	PaperSplit bool
}

// A Plan is a matrix of Rows × Columns = (p−1)/2 values, and what to do with it.
type Plan struct {
	Request
	goodthomas.Map
	// M and N are the paper's split. Rows × Columns is the one that runs, which may
	// have small factors of N among the rows.
	M, N     int
	Method   Method
	Rejected string
	// Gamma is the least primitive root. C is the multiplier, and Index that of
	// the group of c² among the squares: so many B_r, with B_0, escape the congruence.
	Gamma, C uint64
	Index    int
	// The one of these that Method names is the layout of the horizontal DFTs.
	Rader     rader.Layout
	Bluestein bluestein.Layout
	// Lean is not nil for the lean form of the umbrella algorithm, and takes the place of Bluestein.
	Lean *Lean
	// MatrixWords and ScratchWords are the two parts of the one large buffer.
	MatrixWords, ScratchWords uint64
	// Bytes bounds the resident memory of the process.
	Bytes uint64
	// The estimated times of the stages around the horizontal one.
	InputNanos, RecoveryNanos, VerticalNanos float64
}

// Horizontal returns the convolutions of the horizontal DFTs. There are none for Smooth.
func (p *Plan) Horizontal() *cyclic.Schedule {
	if p.Lean != nil {
		return &p.Lean.Schedule
	}
	if p.Method == Umbrella {
		return &p.Bluestein.Schedule
	}
	return &p.Rader.Schedule
}

// RunLength is the values that the recovery handles at a time. BandLength is those that the inputs
// write in one stretch of memory, and that share an inversion in the finish. Each
// thread has Buffers slices of BufferLen values, which are StageWords in all. The
// few values more keep the slices in different cache sets.
const (
	RunLength  = 2048
	BandLength = mixedradix.MaxTileWidth
	Buffers    = 8
	BufferLen  = BandLength + 80
	StageWords = Buffers * BufferLen / 2
)

const (
	// processBytes is the runtime, the code, the tables and the garbage.
	processBytes = 26 << 20
	// threadBytes is a thread's stack and strip.
	threadBytes = 2*fft.StripBytes + 64<<10
)

// Choose returns the cheapest plan within the limits. It depends on nothing but
// the request and the back end. Its errors wrap ErrMethod or [fault.ErrMemory]. If no plan
// fits, the leanest comes with the error.
func Choose(req Request) (Plan, error) {
	for {
		plan, err := choose(req)
		if req.Threads == 1 || !errors.Is(err, fault.ErrMemory) {
			return plan, err
		}
		req.Threads /= 2 // each has scratch of its own
	}
}

func choose(req Request) (Plan, error) {
	if bits.UintSize == 32 && req.P > 1<<28 {
		return Plan{}, fmt.Errorf("%w: p = %d needs a 64-bit address space", fault.ErrMemory, req.P)
	}
	base := Plan{Request: req, Map: goodthomas.Map{Odd: true}, N: 1}
	n := Rough(word.Factor(uint64(req.P / 2)))
	for _, f := range n {
		base.N *= int(f.Value())
	}
	base.M = int(req.P/2) / base.N
	base.Gamma = word.PrimitiveRoot(uint64(req.P))
	base.C, base.Index = base.Gamma, 1

	var best leader
	switch {
	case base.N == 1:
		best.consider(base.with(Smooth, nil))
	case req.Method == Smooth:
		return Plan{}, fmt.Errorf("%w: smooth needs n = 1, and p = %d has n = %d", ErrMethod, req.P, base.N)
	case req.Method == Umbrella:
		best.splits(base, Umbrella, n)
	default:
		small := base
		small.C, small.Index = multiplier(req.P)
		best.splits(small, Rader, n)
		if best.fits() {
			break
		}
		base.Rejected = rejection(&best, n)
		if req.Method == Auto {
			best.splits(base, Umbrella, n)
		} else if !best.found {
			return Plan{}, fmt.Errorf("%w: Rader's algorithm cannot handle p = %d: %s", ErrMethod, req.P, base.Rejected)
		}
	}
	if !best.fits() {
		return best.Plan, fmt.Errorf("%w: p = %d needs %s, and the limit is %s",
			fault.ErrMemory, req.P, memory.Format(best.Bytes), memory.Format(req.Memory))
	}
	return best.Plan, nil
}

func rejection(byRader *leader, n []word.PrimePower) string {
	if byRader.found {
		return "it needs " + memory.Format(byRader.Bytes) + " of memory"
	}
	if shared := sharedPrime(n); shared > MaxShortRadix {
		return fmt.Sprintf("the unit groups of two factors of n share the prime %d, and short axes stop at %d", shared, MaxShortRadix)
	}
	return "no prime q has roots of unity for all its axes"
}

// multiplier returns the least c that leaves few B_r to recover, and their
// number. A primitive root leaves none, so the search ends.
func multiplier(p uint32) (c uint64, index int) {
	// They take a quadratic DFT, and their sums must fit in a run.
	const leastLimit, rootShare = 128, 16
	maxIndex := min(max(leastLimit, uint64(math.Sqrt(float64(p)))/rootShare), RunLength/2)
	for c := uint64(2); ; c++ {
		if index := uint64(p/2) / word.Order(c*c, uint64(p)); index <= maxIndex {
			return c, int(index)
		}
	}
}

// A leader is the best plan so far.
type leader struct {
	Plan
	found bool
}

func (c *leader) fits() bool { return c.found && c.Bytes <= c.Memory }

// rank orders plans: those within the frugal budget by price, then those within
// the limit by price, then the others by memory.
func (p *Plan) rank() (tier int, value float64) {
	switch {
	case p.Bytes > p.Memory:
		return 2, float64(p.Bytes)
	case p.Bytes > p.frugal():
		return 1, p.Price()
	}
	return 0, p.Price()
}

func (c *leader) consider(p Plan, ok bool) {
	if !ok {
		return
	}
	tier, value := p.rank()
	if bestTier, bestValue := c.rank(); !c.found || tier < bestTier || tier == bestTier && value < bestValue {
		c.Plan, c.found = p, true
	}
}

// splits considers moving each number of small factors into the vertical DFTs.
func (c *leader) splits(base Plan, method Method, n []word.PrimePower) {
	for moved := range movable(n) + 1 {
		if method == Umbrella || rader.SharedPrime(n[moved:]) <= MaxShortRadix {
			c.consider(base.with(method, n[moved:]))
			if base.PaperSplit {
				return
			}
		}
	}
}

// A large prime keeps to so many bytes for each unit of p even when more is allowed,
// so that more of them run side by side. Smaller ones may take what frugalFrom may.
const (
	frugalFrom                       = 200e6
	frugalBytes, frugalUmbrellaBytes = 9, 16
	// frugalTallBytes is for an m of at least tallFrom.
	frugalTallBytes, tallFrom = 3.5, 8
)

// frugal returns that budget for a plan.
func (p *Plan) frugal() uint64 {
	perUnit := float64(frugalBytes)
	if p.Method == Umbrella {
		perUnit = frugalUmbrellaBytes
	} else if p.M >= tallFrom {
		perUnit = frugalTallBytes
	}
	return uint64(perUnit*max(float64(p.P), frugalFrom)) + p.Extra
}

// with completes a plan whose horizontal DFTs have the given factors.
func (p Plan) with(method Method, factors []word.PrimePower) (Plan, bool) {
	half := int(p.P / 2)
	p.Method, p.Columns = method, 1
	for _, f := range factors {
		p.Columns *= int(f.Value())
	}
	p.Rows = half / p.Columns
	p.MatrixWords = uint64(word.CeilDiv(half, 2*memory.Line) * memory.Line)
	fixed := processBytes + uint64(p.Threads)*threadBytes + p.Extra + 8*p.MatrixWords

	for _, limit := range []uint64{min(p.Memory, p.frugal()), p.Memory} {
		words := (limit - min(limit, fixed)) / 8
		if !p.planHorizontal(factors, words) {
			return p, false
		}
		if p.Horizontal().ScratchWords <= words || limit == p.Memory {
			break
		}
	}
	stages := uint64(p.Threads) * uint64(StageWords+mixedradix.ColumnScratchWords[uint32](half))
	p.ScratchWords = max(p.Horizontal().ScratchWords, stages)
	p.Bytes = fixed + 8*p.ScratchWords
	p.estimateStages()
	return p, true
}

// planHorizontal has the method plan the rows, in so many words if it can, and
// reports whether it can transform them at all.
func (p *Plan) planHorizontal(factors []word.PrimePower, words uint64) (ok bool) {
	m := cyclic.Matrix{N: p.Columns, Rows: p.Rows, Modulus: uint64(p.P), WordBits: 32}
	res := cyclic.Resources{Threads: p.Threads, Words: words, Policy: p.Policy}
	switch p.Method {
	case Rader:
		// The inputs are 2·f_c, which is at most c−1 in size.
		p.Rader, ok = rader.PlanShortened(m, factors, p.C-1, res)
		return ok
	case Umbrella:
		p.Bluestein, p.Lean = bluestein.Plan(m, res), nil
		if lean := planLean(m, factors, res); lean != nil && !p.PaperSplit && lean.Beats(&p.Bluestein.Schedule, res) {
			p.Lean = lean
		}
	}
	return true
}
