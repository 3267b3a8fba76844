// Package planner chooses how the Bernoulli numbers modulo a prime are computed.
package planner

import (
	"errors"
	"fmt"
	"math"
	"math/bits"

	"github.com/kummer/kummer/internal/cyclic"
	"github.com/kummer/kummer/internal/dft"
	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/smooth"
	"github.com/kummer/kummer/internal/word"
	"github.com/kummer/kummer/modarith"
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
	Route   cyclic.Route
	// Extra is the bytes that the caller needs beside the plan's.
	Extra uint64
	// PaperSplit keeps every factor of n horizontal.
	PaperSplit bool
}

// A Plan is a matrix of Rows × Columns = (p−1)/2 values, and what to do with it.
type Plan struct {
	Request
	M, N          int // the paper's split
	Rows, Columns int
	Method        Method
	Rejected      string
	// Gamma is the least primitive root. C is the multiplier, and Index that of
	// the group of c² among the squares: so many B_r, with B_0, escape the congruence.
	Gamma, C   uint64
	Index      int
	Horizontal dft.Layout
	// MatrixWords and ScratchWords are the two parts of the one large buffer.
	MatrixWords, ScratchWords uint64
	// Bytes bounds the resident memory of the process.
	Bytes uint64
	// The estimated nanoseconds of the stages around the horizontal one.
	InputCost, RecoveryCost, VerticalCost float64
}

// Cost estimates the nanoseconds on one thread.
func (p *Plan) Cost() float64 {
	return p.InputCost + p.RecoveryCost + p.Horizontal.Cost + p.VerticalCost
}

// Price adds to Cost the first touch of the memory.
func (p *Plan) Price() float64 {
	return p.Cost() + cyclic.TouchCost*float64(p.MatrixWords+p.ScratchWords)
}

// Run is the values that the linear stages handle at a time. In them each
// thread has Buffers slices of BufferLen values, which are StageWords in all.
const (
	Run        = smooth.MaxWidth
	Buffers    = 8
	BufferLen  = Run + 80
	StageWords = Buffers * BufferLen / 2
)

const (
	// processBytes is the runtime, the code, the tables and the garbage.
	processBytes = 26 << 20
	// threadBytes is a thread's stack and strip.
	threadBytes = 2*fft.StripBytes + 64<<10
)

// Choose returns the cheapest plan within the limits. It depends on nothing but
// the request and the back end. Its errors wrap ErrMethod or [fault.ErrMemory].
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
	base := Plan{Request: req, N: 1}
	n := Rough(modarith.Factor(uint64(req.P / 2)))
	for _, f := range n {
		base.N *= int(f.Value())
	}
	base.M = int(req.P/2) / base.N
	gamma, err := modarith.PrimitiveRoot(uint64(req.P))
	if err != nil {
		return Plan{}, err
	}
	base.Gamma, base.C, base.Index = gamma, gamma, 1

	var best choice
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
		if best.splits(small, Rader, n); best.fits() {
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
		return Plan{}, fmt.Errorf("%w: p = %d needs %s, and the limit is %s",
			fault.ErrMemory, req.P, memory.Format(best.Bytes), memory.Format(req.Memory))
	}
	return best.Plan, nil
}

func rejection(rader *choice, n []modarith.PrimePower) string {
	if rader.found {
		return "it needs " + memory.Format(rader.Bytes) + " of memory"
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
	half, maxIndex := uint64(p/2), min(max(128, uint64(math.Sqrt(float64(p)))/16), Run/2)
	for c = 2; ; c++ {
		if order, err := modarith.Order(c*c, uint64(p)); err == nil && half/order <= maxIndex {
			return c, int(half / order)
		}
	}
}

// A choice is the best plan so far.
type choice struct {
	Plan
	found bool
}

func (c *choice) fits() bool { return c.found && c.Bytes <= c.Memory }

// rank orders plans: those within the frugal budget by price, then those within
// the limit by price, then the others by memory.
func (p *Plan) rank() (class int, value float64) {
	switch {
	case p.Bytes > p.Memory:
		return 2, float64(p.Bytes)
	case p.Bytes > p.frugal():
		return 1, p.Price()
	}
	return 0, p.Price()
}

func (c *choice) consider(p Plan, ok bool) {
	if !ok {
		return
	}
	class, value := p.rank()
	if bestClass, bestValue := c.rank(); !c.found || class < bestClass || class == bestClass && value < bestValue {
		c.Plan, c.found = p, true
	}
}

// splits considers moving each number of small factors into the vertical DFTs.
func (c *choice) splits(base Plan, method Method, n []modarith.PrimePower) {
	for moved := range movable(n) + 1 {
		if method == Umbrella || dft.SharedPrime(n[moved:]) <= MaxShortRadix {
			if c.consider(base.with(method, n[moved:])); base.PaperSplit {
				return
			}
		}
	}
}

// frugal is the memory that a large prime keeps to even when more is allowed,
// so that more of them run side by side.
func (p *Plan) frugal() uint64 {
	const from = 200e6
	perUnit := 9.0
	if p.Method == Umbrella {
		perUnit = 16
	} else if p.M >= 8 {
		perUnit = 3.5
	}
	return uint64(perUnit*max(float64(p.P), from)) + p.Extra
}

// with completes a plan whose horizontal DFTs have the given factors.
func (p Plan) with(method Method, factors []modarith.PrimePower) (Plan, bool) {
	half := int(p.P / 2)
	p.Method, p.Columns = method, 1
	for _, f := range factors {
		p.Columns *= int(f.Value())
	}
	p.Rows = half / p.Columns
	p.MatrixWords = uint64(word.CeilDiv(half, 2*memory.Line) * memory.Line)
	fixed := processBytes + uint64(p.Threads)*threadBytes + p.Extra + 8*p.MatrixWords

	if method != Smooth {
		spec := dft.Spec{N: p.Columns, Rows: p.Rows, Modulus: uint64(p.P), Narrow: true, Span: p.C - 1}
		for _, limit := range []uint64{min(p.Memory, p.frugal()), p.Memory} {
			res := cyclic.Resources{Threads: p.Threads, Words: (limit - min(limit, fixed)) / 8, Route: p.Route}
			var ok bool
			if method == Umbrella {
				p.Horizontal = dft.PlanBluestein(spec, res)
			} else if p.Horizontal, ok = dft.PlanRader(spec, factors, res); !ok {
				return p, false
			}
			if p.Horizontal.ScratchWords <= res.Words || limit == p.Memory {
				break
			}
		}
	}
	stages := uint64(p.Threads) * uint64(StageWords+smooth.ScratchWords[uint32](half))
	p.ScratchWords = max(p.Horizontal.ScratchWords, stages)
	p.Bytes = fixed + 8*p.ScratchWords

	const lookUp = 1.0
	values, product := float64(half), cyclic.VectorCost(true, uint64(p.P))
	p.InputCost = 10e3 + values*3*product + float64(p.Columns)*lookUp
	if p.Index > 1 {
		p.RecoveryCost = values * 5 * product
	}
	passes := float64(smooth.Passes(p.Rows, p.Columns))
	p.VerticalCost = 10e3 + values*product*(10+2*passes+1.3*smooth.Work(p.Rows)) + 2*float64(p.Columns)*lookUp
	return p, true
}
