package voronoi

import (
	"math/bits"

	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

const (
	// maxNumerals keeps the buckets of the widest numeral near the size of L1.
	maxNumerals = 2187
	// unitsPerBucket keeps the cost of emptying the buckets small beside the cost of filling them.
	unitsPerBucket = 128
	// numeralsPerSegment is the work between two looks at the stop signal.
	numeralsPerSegment = 1 << 15
)

// moments are three sums modulo p² over a set of integers a in (0, p), where
// ω(a) = a^p mod p² is the Teichmüller character. Unlike a power of the integer
// a, a power of ω(a) is multiplicative in a mod p.
type moments struct {
	low   uint64 // Σ ω(a)^(r−2)
	high  uint64 // Σ ω(a)^(r−1)
	mixed uint64 // Σ ω(a)^(r−2)·a
}

// powerSum returns Σ a^e mod p², for e ≡ r−1 (mod p−1). As a ≡ ω(a) mod p, the
// binomial theorem gives a^e ≡ ω(a)^e + e·ω(a)^(e−1)·(a − ω(a)).
func (m moments) powerSum(square *word.Modulus, e uint64) uint64 {
	return square.Add(m.high, square.Mul(e, square.Sub(m.mixed, m.high)))
}

func (m *moments) add(square *word.Modulus, n moments) {
	m.low = square.Add(m.low, n.low)
	m.high = square.Add(m.high, n.high)
	m.mixed = square.Add(m.mixed, n.mixed)
}

// intervals returns, for each f below the multiplier c of the walk, the moments
// of its units and their negatives a that have ⌊ac/p⌋ = f.
//
// The values of f at a, ac, ac², … are the base-c digits of a/p. A numeral, which is
// k such digits, settles k terms, so only the moments of the first a
// are computed, and added to the bucket of the numeral.
func intervals(team parallel.Team, walk Walk, square *word.Modulus, r uint64) []moments {
	s := newScanner(walk, square, r)
	width := len(s.steps)
	tableBytes := 2 * int(s.steps[width-1].radix) * bucketBytes
	tables := Gather(walk, team, width*numeralsPerSegment, tableBytes, s.newTable, s.addSegment)
	half := s.unfold(tables)

	// The walk met one of a and p−a. The other lies in the mirrored interval,
	// with ω(p−a) = −ω(a) and r even.
	whole := make([]moments, walk.C)
	for f := range whole {
		m := half[len(half)-1-f]
		whole[f] = moments{m.low, square.Neg(m.high), square.Sub(square.Mul(walk.P, m.low), m.mixed)}
		whole[f].add(square, half[f])
	}
	return whole
}

// A scanner reads the digits of a/p along a walk.
type scanner struct {
	square    *word.Modulus
	mod       word.Modulus
	walk      Walk
	squareInv uint64    // 1/p² mod 2⁶⁴
	root, c   character // at the walk's G and C
	steps     []step    // steps[k] reads a numeral of k+1 digits
}

// character is ω(a)^(r−2) and ω(a)^(r−1) for one a.
type character struct{ low, high uint64 }

// A step multiplies a by radix, a power of c below p.
type step struct {
	radix uint64
	// ratio is ⌈2⁶⁴·radix/p⌉. It gives ⌊a·radix/p⌋ exactly, as the error is
	// below a/2⁶⁴ < 1/p.
	ratio uint64
	by    character // at radix, in Montgomery's encoding
}

func newScanner(walk Walk, square *word.Modulus, r uint64) *scanner {
	p, c := walk.P, walk.C
	at := func(a uint64) character {
		omega := square.Pow(a, p)
		low := square.Pow(omega, r-2)
		return character{low, square.Mul(low, omega)}
	}
	s := &scanner{square: square, mod: word.NewModulus(p), walk: walk, squareInv: word.InvPow2(square.Q)}
	s.root, s.c = at(walk.G), at(c)

	_, one := square.DivWide(1, 0)
	by := character{one, one}
	widest := max(c, min(maxNumerals, p/2/unitsPerBucket))
	for radix := c; radix <= widest; radix *= c {
		by = s.times(by, s.c)
		s.steps = append(s.steps, step{radix, s.mod.Shoup(radix) + 1, by})
	}
	return s
}

func (s *scanner) times(x, y character) character {
	return character{s.square.Mul(x.low, y.low), s.square.Mul(x.high, y.high)}
}

// A uint128 is an unreduced sum of at most 2³¹ terms, each below p³ < 2⁹⁶.
type uint128 struct{ lo, hi uint64 }

func (w *uint128) add(hi, lo uint64) {
	lo, carry := bits.Add64(w.lo, lo, 0)
	hi, _ = bits.Add64(w.hi, hi, carry)
	w.lo, w.hi = lo, hi
}

func (w uint128) reduce(square *word.Modulus) uint64 {
	_, rem := square.DivWide(square.Reduce(w.hi), w.lo)
	return rem
}

// A bucket is unreduced moments.
type bucket struct{ low, high, mixed uint128 }

const bucketBytes = 48

// A table has, at [k][d], the bucket of the numerals of k+1 digits with value d.
// All but the last numeral of an orbit have the full width.
type table [][]bucket

func (s *scanner) newTable() *table {
	t := make(table, len(s.steps))
	for k, st := range s.steps {
		t[k] = make([]bucket, st.radix)
	}
	return &t
}

func (s *scanner) addSegment(t *table, segment Segment) {
	width := len(s.steps)
	numerals, rest := segment.Length/width, segment.Length%width
	a := segment.First(&s.mod, s.walk.G, s.walk.C)
	x := character{segment.First(s.square, s.root.low, s.c.low), segment.First(s.square, s.root.high, s.c.high)}
	for range segment.Orbits {
		lastA, lastX := s.scan((*t)[width-1], &s.steps[width-1], a, x, numerals)
		if rest != 0 {
			s.scan((*t)[rest-1], &s.steps[rest-1], lastA, lastX, 1)
		}
		a, x = s.mod.Mul(a, s.walk.G), s.times(x, s.root)
	}
}

// scan adds n numerals, starting at a with character x, and returns where it ended.
func (s *scanner) scan(buckets []bucket, st *step, a uint64, x character, n int) (uint64, character) {
	p, square := s.mod.Q, s.square.Q
	for ; n > 0; n-- {
		digits, _ := bits.Mul64(a, st.ratio)
		b := &buckets[digits]
		b.low.add(0, x.low)
		b.high.add(0, x.high)
		b.mixed.add(bits.Mul64(a, x.low))
		a = a*st.radix - digits*p
		x.low = word.MulMontgomery(x.low, st.by.low, square, s.squareInv)
		x.high = word.MulMontgomery(x.high, st.by.high, square, s.squareInv)
	}
	return a, x
}

// unfold turns buckets of numerals into the moments of the walk's units by f.
// It takes the last digit off every numeral, widest first.
func (s *scanner) unfold(tables []*table) []moments {
	square, p, c := s.square, s.walk.P, int(s.walk.C)
	result := make([]moments, c)
	numerals := make([]moments, s.steps[len(s.steps)-1].radix)
	for k := len(s.steps) - 1; k >= 0; k-- {
		for _, t := range tables {
			for d, b := range (*t)[k] {
				if b != (bucket{}) {
					numerals[d].add(square, moments{b.low.reduce(square), b.high.reduce(square), b.mixed.reduce(square)})
				}
			}
		}
		// A numeral head·c + f puts the unit c^k·a − head·p in interval f.
		heads := len(numerals) / c
		scale := character{square.Pow(s.c.low, uint64(k)), square.Pow(s.c.high, uint64(k))}
		for f := range result {
			// Summing the running totals counts each low head times.
			var sum moments
			var weighted uint64
			for head := heads - 1; head >= 0; head-- {
				weighted = square.Add(weighted, sum.low)
				sum.add(square, numerals[head*c+f])
			}
			mixed := square.Sub(square.Mul(uint64(heads), sum.mixed), square.Mul(p, weighted))
			result[f].add(square, moments{
				square.Mul(sum.low, scale.low), square.Mul(sum.high, scale.high), square.Mul(mixed, scale.low),
			})
		}
		for head := range heads {
			var sum moments
			for _, m := range numerals[head*c:][:c] {
				sum.add(square, m)
			}
			numerals[head] = sum
		}
		numerals = numerals[:heads]
	}
	return result
}
