package kernel

type narrowKernels struct {
	ringKernels[uint32]
	lanes int

	lift       func(dst []uint64, x []uint32, limit, delta uint64)
	liftRandom func(dst []uint64, x []uint32, draws []uint16, q, delta uint64)
	pack       func(dst []uint32, x []uint64)
	quotient   func(dst, x []uint32, ratio uint64)
	skip       func(x []uint32, limit uint32) int
}

var narrowSets = [IFMA + 1]narrowKernels{Portable: portableNarrow(), Scalar: portableNarrow()}

// Narrow is a [Ring] on 32-bit words, with the kernels that lift its residues
// into a [Field] and feed the Voronoi congruence.
type Narrow struct {
	Ring[uint32]
	k *narrowKernels
}

// NewNarrow returns the ring modulo q ≥ 2.
func NewNarrow(q uint32) *Narrow {
	b, form := Active(), montgomery32
	if b < AVX2 {
		form = shoup64
	}
	return &Narrow{newRing(uint64(q), form, &narrowSets[b].ringKernels), &narrowSets[b]}
}

// whole returns how many of n words fill vectors. The twins take the rest.
func (r *Narrow) whole(n int) int { return n &^ (r.k.lanes - 1) }

// Lift sets dst to x, taken in [−Q/2, Q/2], modulo prime > Q.
func (r *Narrow) Lift(dst []uint64, x []uint32, prime uint64) {
	n := r.whole(len(dst))
	r.k.lift(dst[:n], x[:n], r.Q/2, prime-r.Q)
	liftGo(dst[n:], x[n:], r.Q/2, prime-r.Q)
}

// LiftRandom is Lift with x taken as x−Q when x > ⌊draw·Q/2¹⁶⌋. For a uniform
// draw that has probability ⌈2¹⁶·x/Q⌉/2¹⁶, so the lift has a mean below Q/2¹⁶ in size.
func (r *Narrow) LiftRandom(dst []uint64, x []uint32, draws []uint16, prime uint64) {
	n := r.whole(len(dst))
	r.k.liftRandom(dst[:n], x[:n], draws[:n], r.Q, prime-r.Q)
	liftRandomGo(dst[n:], x[n:], draws[n:], r.Q, prime-r.Q)
}

// Pack sets dst = x, for x < 2³².
func (r *Narrow) Pack(dst []uint32, x []uint64) {
	n := r.whole(len(dst))
	r.k.pack(dst[:n], x[:n])
	packGo(dst[n:], x[n:])
}

// Quotient sets dst = ⌊c·x/Q⌋, for c < Q.
func (r *Narrow) Quotient(dst, x []uint32, c uint64) {
	// x·ratio/2⁶⁴ exceeds c·x/Q by less than 2⁻³² < 1/Q.
	n, ratio := r.whole(len(dst)), r.Shoup(c)+1
	r.k.quotient(dst[:n], x[:n], ratio)
	quotientGo(dst[n:], x[n:], ratio)
}

// FirstBelow returns the least i with x[i] < limit, or len(x).
func (r *Narrow) FirstBelow(x []uint32, limit uint32) int {
	i := r.k.skip(x[:r.whole(len(x))], limit)
	return i + skipGo(x[i:], limit)
}
