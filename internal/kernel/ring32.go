package kernel

import "math/bits"

type ring32Kernels struct {
	ringKernels[uint32]
	lanes int

	lift               func(dst []uint64, x []uint32, limit, delta uint64, ahead int)
	liftRandom         func(dst []uint64, x []uint32, draws []uint16, q, delta uint64)
	pack               func(dst []uint32, x []uint64)
	voronoi2           func(dst, x []uint32, w, half Const, p *params) // voronoi for c = 2, or nil
	voronoi            func(dst, x []uint32, w, ratio Const, p *params)
	chainUp, chainDown func(x, k, powers, chains []uint32, p *params)
	weightedSum        func(terms, x, y, k []uint32, sums []uint64, p *params)
	crosswise          func(a, b, x, y, z []uint32, p *params) // a = y·z/R and b = x·z/R
	dot                func(x, y []uint32, p *params) (wrapped, highs uint64)
	skip               func(x []uint32, limit uint32) int
	nonzero            func(x []uint32, p *params) uint32
}

// Ring32 is a [Ring] on 32-bit words, with the kernels that lift its residues
// into a [Field] and feed the Voronoi congruence. Its values are integers, never lazy.
type Ring32 struct {
	Ring[uint32]
	k *ring32Kernels
}

// NewRing32 returns the ring modulo q ≥ 2.
func NewRing32(q uint32) *Ring32 {
	k, encoding := ring32KernelsOf(Active(), q)
	return &Ring32{newRing(uint64(q), encoding, &k.ringKernels), k}
}

// whole returns how many of n words fill vectors. The portable versions take the rest.
func (r *Ring32) whole(n int) int { return n &^ (r.k.lanes - 1) }

// Lift sets dst to x, taken in [−Q/2, Q/2], modulo prime > Q, from [0, Q) to [0, prime).
// It prefetches the memory that lies ahead words further on, which need not exist.
func (r *Ring32) Lift(dst []uint64, x []uint32, prime uint64, ahead int) {
	n := r.whole(len(dst))
	r.k.lift(dst[:n], x[:n], r.Q/2, prime-r.Q, ahead)
	liftGo(dst[n:], x[n:], r.Q/2, prime-r.Q, ahead)
}

// Widen sets dst = x, for any words.
func (r *Ring32) Widen(dst []uint64, x []uint32) {
	n := r.whole(len(dst))
	r.k.lift(dst[:n], x[:n], 0, 0, 0)
	liftGo(dst[n:], x[n:], 0, 0, 0)
}

// LiftRandom sets dst to x modulo prime > Q, from [0, Q) to [0, prime), with x taken as x−Q when x > ⌊draw·Q/2¹⁶⌋. For
// a uniform draw the probability of x−Q is ⌈2¹⁶·x/Q⌉/2¹⁶, so the lift has a mean below Q/2¹⁶ in size.
func (r *Ring32) LiftRandom(dst []uint64, x []uint32, draws []uint16, prime uint64) {
	n := r.whole(len(dst))
	r.k.liftRandom(dst[:n], x[:n], draws[:n], r.Q, prime-r.Q)
	liftRandomGo(dst[n:], x[n:], draws[n:], r.Q, prime-r.Q)
}

// Pack sets dst = x, both in [0, 2³²).
func (r *Ring32) Pack(dst []uint32, x []uint64) {
	n := r.whole(len(dst))
	r.k.pack(dst[:n], x[:n])
	packGo(dst[n:], x[n:])
}

// PackResidues sets dst = x mod Q, from any words to [0, Q). f is the field modulo Q.
func (r *Ring32) PackResidues(dst []uint32, x []uint64, f *Field[uint64]) {
	if f.Reduced(x[:len(dst)]) {
		r.Pack(dst, x)
		return
	}
	for i := range dst {
		dst[i] = uint32(r.Reduce(x[i]))
	}
}

// Voronoi sets dst = 2·⌊c·y/Q⌋ − (c−1) for y = w·x, modulo an odd Q, for 0 < c < min(Q, 2³¹). x, y and dst are in [0, Q).
func (r *Ring32) Voronoi(dst, x []uint32, w Const, c uint64) {
	if c == 2 && r.k.voronoi2 != nil {
		r.k.voronoi2(dst, x[:len(dst)], w, Const{w: r.encoding.fill(r.Q / 2)}, r.p)
		return
	}
	// y·ratio/2⁶⁴ exceeds c·y/Q by less than 2⁻³² < 1/Q.
	r.k.voronoi(dst, x[:len(dst)], w, Const{r.Shoup(c) + 1, (c-1)<<32 | (c - 1)}, r.p)
}

// Dot returns Σ x[i]·y[i] in [0, Q), for any words.
func (r *Ring32) Dot(x, y []uint32) (sum uint64) {
	InRuns(len(x), func(from, to int) {
		end := from + r.whole(to-from)
		wrapped, highs := r.k.dot(x[from:end], y[from:end], r.p)
		moreWrapped, moreHighs := dotGo(x[end:to], y[end:to], r.p)
		highs += moreHighs
		lows := wrapped + moreWrapped - highs<<32
		low, carry := bits.Add64(highs<<32, lows+sum, 0)
		sum = r.ReduceSum(low, highs>>32+carry, 0)
	})
	return sum
}

// FirstBelow returns the least i with x[i] < limit, or len(x). x is any words.
func (r *Ring32) FirstBelow(x []uint32, limit uint32) int {
	i := r.k.skip(x, limit)
	return i + skipGo(x[i:], limit)
}

// CountZeros returns how many words of x are 0, for any words and len(x) < 2³². It shares no
// comparison with [Ring32.FirstBelow], so that each can check the other.
func (r *Ring32) CountZeros(x []uint32) int {
	n := r.whole(len(x))
	nonzero := r.k.nonzero(x[:n], r.p) + nonzeroGo(x[n:], r.p)
	return len(x) - int(nonzero)
}
