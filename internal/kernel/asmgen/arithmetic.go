package main

// A value is a register of residues, and what the generator knows about them.
// Unless a method says otherwise, it may overwrite the values that it is given.
type value struct {
	op
	bound  float64 // |x| ≤ bound·q
	floor  float64 // ifmaQ48: x ≥ floor·q, where x is taken modulo 2⁵² and may be negative
	from   *mem    // where x still lies in memory, or nil
	dirty  bool    // IFMA: bits 52 to 63 hold garbage
	signed bool    // integers: in (−2q, 2q), awaiting its reduction
}

// A twiddle is a multiplier w and its companion, an approximation to w/q.
type twiddle struct {
	w, c op
	// wHigh and cHigh are w >> 32 and c >> 32 in each 64-bit lane, for the
	// arithmetics whose products are of 32 bits.
	wHigh, cHigh op

	derived bool // floating point: made by twiddleFrom
}

// nextUse is what happens next to both results of a butterfly.
type nextUse int

const (
	stored      nextUse = iota
	multiplied          // each is the y of a forward butterfly
	added               // each is the x of a forward butterfly
	accumulated         // added, and in every later layer too
	shuffled            // their lanes are mixed first
	minuend             // each is the x of an inverse butterfly
	subtrahend          // each is the y of one
)

// modular is arithmetic on fully reduced integers.
type modular interface {
	// twiddleOf takes a multiplier that is the same in every lane.
	twiddleOf(w, c op) twiddle
	addMod(a, b op) op
	subMod(a, b op) op
	// scaleMod is x·w, and mulMod is a·b/R for the arithmetic's own R.
	scaleMod(x op, w twiddle) op
	mulMod(a, b op) op
}

// residues is modular arithmetic with its registers.
type residues interface {
	unit
	modular
}

// tuning suits the kernels to the number of registers.
type tuning struct {
	layers int // the most in one pass
	tail   int // layers across vectors in the last pass
	// columns and blocks are the vectors of columns in one iteration of a pass, and
	// the blocks in one iteration of the last.
	columns, blocks int
	// doubles adds tails that take twice the blocks in an iteration, where one block has too few butterflies to fill the pipes.
	doubles bool
	// loopPerStep gives each step of a tail a loop of its own, where the registers hold too few butterflies to
	// fill the pipes. The iterations are then short, and the CPU overlaps them.
	loopPerStep bool
	// registers and perCycle describe the vector unit to the scheduler, or are 0.
	registers, perCycle int
	// reloads reads each twiddle of a pass where it is used, to spare registers.
	reloads bool
}

// A field is lazy arithmetic modulo q. Its three ranges are named for where they hold.
// The table at kernel.Field says what the integer bounds become in each set.
//
//	inverse range   [0, 2q) or ±1.75q   between inverse passes, and after a product
//	forward range   [0, 4q) or ±2q      between forward passes
//	radix range     [0, 4q) or ±8q      between mixed-radix steps
type field interface {
	vectors
	residues
	tuning() tuning

	// inForward, inInverse and inRadix declare the range of a register, and emit nothing.
	inForward(x op) value
	inInverse(x op) value
	inRadix(x op) value
	// toForward and toInverse reduce x until it may be stored in their range.
	toForward(x value) op
	toInverse(x value) op
	// fromReduced and toReduced convert from and to integers in [0, q).
	fromReduced(x op) value
	toReduced(x value) op

	// sum takes a y in the inverse range. It and difference keep their operands.
	sum(x, y value) value
	// addable reduces x until a sum or difference of two such values is in the radix range.
	addable(x value) value
	difference(x, y value) value
	// mul and product have results in the inverse range. product is a·b/R.
	mul(y value, w twiddle) value
	product(a, b value) value
	// twiddleFrom makes a twiddle from w·R ≠ 0, which comes from fromReduced or mul.
	twiddleFrom(wR value) twiddle

	// forward is (x+wy, x−wy) and inverse is (x+y, w(x−y)).
	forward(x, y value, w twiddle, next nextUse) (value, value)
	inverse(x, y value, w twiddle, next nextUse) (value, value)
}

// A firstTwoLayers is a field that can save reductions in the top two layers of block 0,
// on fully reduced integers. The only twiddle other than 1 is i, the fourth root of unity.
type firstTwoLayers interface {
	firstTwo(x [4]op, i twiddle) [4]value
}

// A preparer is a field that readies the x of a forward butterfly for all the
// layers in which its results are x again, given their use after the last such layer.
type preparer interface {
	prepare(x value, layers int, then nextUse) value
}

// A productInTail is a field whose pointwise product needs no reduction if its second operand
// has had one. The second is often kept for many products. The product then goes into the inverse tail.
type productInTail interface {
	// firstOperand and secondOperand reduce the results of a forward tail as far as tailProduct needs.
	firstOperand(x value) op
	secondOperand(y value) op
	tailProduct(x, y op) value
}

// laneTwiddle is twiddleOf for a multiplier that differs from lane to lane.
func laneTwiddle(u interface{ twiddleOf(w, c op) twiddle }, w, c op) twiddle {
	t := u.twiddleOf(w, c)
	if odd, ok := u.(interface{ withOddLanes(twiddle) twiddle }); ok {
		return odd.withOddLanes(t)
	}
	return t
}

// reduced supplies addMod and subMod for a modulus up to half of a lane's range.
type reduced struct{ in integers }

func (r reduced) addMod(a, b op) op { return r.in.down(r.in.plus(a, b), r.in.constant("q")) }
func (r reduced) subMod(a, b op) op { return r.in.up(r.in.minus(a, b), r.in.constant("q")) }
