// Package planner chooses how the Bernoulli numbers modulo a prime are computed:
// the split (p−1)/2 = m·n of section 2 of the paper, the method for the rows, and the
// multiplier c of section 4. It has the engines plan their convolutions, and takes the
// cheapest plan that fits in memory. Package bernoulli carries the plan out.
package planner

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"

	"github.com/kummer/kummer/internal/bluestein"
	"github.com/kummer/kummer/internal/crt"
	"github.com/kummer/kummer/internal/cyclic"
	"github.com/kummer/kummer/internal/fault"
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/goodthomas"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/mixedradix"
	"github.com/kummer/kummer/internal/rader"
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
	// InputBound is 0 for the plain numbers. For those of a character, the inputs are integers of one parity and at most that size,
	// and there is no multiplier c. OddCharacter asks for the even outputs of the DFT, in place of the odd ones.
	InputBound   uint64
	OddCharacter bool
	// PaperSplit keeps every factor of n horizontal.
	PaperSplit bool
	// Review is as in [cyclic.Resources].
	Review func(*cyclic.Layout)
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
	// Gamma is the least primitive root, and C the c of the congruence, or 0. Index is the index of the group of c²
	// among the squares, and so the number of B_r, with B_0, that escape the congruence.
	Gamma, C uint64
	Index    int
	// The layout of the horizontal DFTs is Nested if that is not nil, and else the one that Method names.
	Rader     rader.Layout
	Bluestein bluestein.Layout
	Nested    *Nested
	// MatrixWords and ScratchWords are the two parts of the one large buffer.
	MatrixWords, ScratchWords uint64
	// Bytes bounds the resident memory of the process.
	Bytes uint64
	// The estimated times of the stages around the horizontal one.
	InputNanos, RecoveryNanos, VerticalNanos float64
}

// Horizontal returns the convolutions of the horizontal DFTs. There are none for Smooth.
func (p *Plan) Horizontal() *cyclic.Schedule {
	if p.Nested != nil {
		return &p.Nested.Schedule
	}
	if p.Method == Umbrella {
		return &p.Bluestein.Schedule
	}
	return &p.Rader.Schedule
}

// RecoveryRunLength is the values that the recovery handles at a time, and RunLength the values that the inputs write
// in one stretch of memory and that share an inversion at the end. Each thread has Buffers slices of BufferLen
// values, StageWords in all. The 80 values more keep the slices in different cache sets.
const (
	RecoveryRunLength = 2048
	RunLength         = mixedradix.MaxTileWidth
	Buffers           = 8
	BufferLen         = RunLength + 80
	StageWords        = Buffers * BufferLen / 2
)

const (
	// processBytes is the runtime, the code, the tables and the garbage.
	processBytes = 26 << 20
	// threadBytes is a thread's stack and strip.
	threadBytes = 2*fft.StripBytes + 64<<10
)

// Choose returns the cheapest plan within the limits. It depends on nothing but the request and the back end.
// Its errors wrap ErrMethod or [fault.ErrMemory]. If no plan fits, the leanest comes with the error.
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
	base := Plan{Request: req, Map: goodthomas.Map{Odd: !req.OddCharacter}, N: 1}
	n := Rough(word.Factor(uint64(req.P / 2)))
	for _, f := range n {
		base.N *= int(f.Value())
	}
	base.M = int(req.P/2) / base.N
	base.Gamma = word.PrimitiveRoot(uint64(req.P))
	if base.Index = 1; req.InputBound == 0 {
		base.C = base.Gamma
	}

	var best Plan // none yet, while P is 0
	switch {
	case base.N == 1:
		best.consider(base.with(Smooth, nil))
	case req.Method == Smooth:
		return Plan{}, fmt.Errorf("%w: smooth needs n = 1, and p = %d has n = %d", ErrMethod, req.P, base.N)
	case req.Method == Umbrella:
		best.considerSplits(base, Umbrella, n)
	default:
		small := base
		if req.InputBound == 0 {
			small.C, small.Index = multiplier(req.P)
		}
		best.considerSplits(small, Rader, n)
		if best.fits() {
			break
		}
		base.Rejected = rejection(&best, n)
		if req.Method == Auto {
			best.considerSplits(base, Umbrella, n)
		} else if best.P == 0 {
			return Plan{}, fmt.Errorf("%w: Rader's algorithm cannot handle p = %d: %s", ErrMethod, req.P, base.Rejected)
		}
	}
	if !best.fits() {
		return best, fmt.Errorf("%w: p = %d needs %s, and the limit is %s",
			fault.ErrMemory, req.P, memory.Format(best.Bytes), memory.Format(req.Memory))
	}
	return best, nil
}

func rejection(byRader *Plan, n []word.PrimePower) string {
	if byRader.P != 0 {
		return "it needs " + memory.Format(byRader.Bytes) + " of memory"
	}
	if shared := sharedPrime(n); shared > MaxShortRadix {
		return fmt.Sprintf("the unit groups of two factors of n share the prime %d, and short axes stop at %d", shared, MaxShortRadix)
	}
	return "no prime q has roots of unity for all its axes"
}

// multiplier returns the least c that leaves few B_r to recover, and their number. A primitive root ends the search.
func multiplier(p uint32) (c uint64, index int) {
	// The B_r to recover take a quadratic DFT, and their sums must fit in a run.
	const leastLimit, rootShare = 128, 16
	maxIndex := min(max(leastLimit, uint64(math.Sqrt(float64(p)))/rootShare), RecoveryRunLength/2)
	for c := uint64(2); ; c++ {
		if index := uint64(p/2) / word.Order(c*c, uint64(p)); index <= maxIndex {
			return c, int(index)
		}
	}
}

func (p *Plan) fits() bool { return p.P != 0 && p.Bytes <= p.Memory }

// consider replaces p by another plan, if that is possible and ranks before it.
func (p *Plan) consider(other Plan, possible bool) {
	if possible && (p.P == 0 || other.ranksBefore(p)) {
		*p = other
	}
}

// considerSplits tries moving each number of small factors into the vertical DFTs. That buys 37% on primes near 10⁷.
func (p *Plan) considerSplits(base Plan, method Method, n []word.PrimePower) {
	for moved := range movable(n) + 1 {
		if method == Umbrella || rader.SharedPrime(n[moved:]) <= MaxShortRadix {
			p.consider(base.with(method, n[moved:]))
			if base.PaperSplit {
				return
			}
		}
	}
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

// planHorizontal has the method plan the rows, within words if it can, and reports whether it can transform them at all.
func (p *Plan) planHorizontal(factors []word.PrimePower, words uint64) (ok bool) {
	m := cyclic.Matrix{N: p.Columns, Rows: p.Rows, Modulus: uint64(p.P), WordBits: 32}
	res := cyclic.Resources{Threads: p.Threads, Words: words, Policy: p.Policy, Review: p.Review}
	switch p.Method {
	case Rader:
		// The plain inputs are 2·f_c, which is at most c−1 in size.
		p.Rader, ok = rader.PlanShortened(m, factors, cmp.Or(p.InputBound, p.C-1), res)
		return ok
	case Umbrella:
		p.Bluestein, p.Nested = bluestein.Plan(m, res), nil
		if nested := planNested(m, factors, res); nested != nil && !p.PaperSplit && nested.Beats(&p.Bluestein.Cost, res) {
			p.Nested = nested
		}
	}
	return true
}
