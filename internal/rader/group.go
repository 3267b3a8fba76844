package rader

import "github.com/kummer/kummer/internal/word"

// A Factor is a prime power in an odd n. Its units are a cyclic group of order D·E, with D and E coprime.
// The D of all factors are coprime too, so they make one long cyclic axis, and each E is a short one.
type Factor struct {
	word.PrimePower
	D, E uint64
}

// units returns the number of units modulo prime^exp.
func units(prime uint64, exp int) uint64 {
	if exp == 0 {
		return 1
	}
	return (prime - 1) * word.PrimePower{Prime: prime, Exp: exp - 1}.Value()
}

// Decompose splits the units modulo the product of odd prime powers, as in section 5 of the paper: each prime
// goes to the D of the first factor that has its highest power, and to the E of the others.
func Decompose(powers []word.PrimePower) []Factor {
	factors := make([]Factor, len(powers))
	for i, f := range powers {
		factors[i] = Factor{f, units(f.Prime, f.Exp), 1}
		for k := range i {
			// Only primes that two orders share are in dispute.
			a, b := &factors[k], &factors[i]
			for _, shared := range word.Factor(word.GCD(a.D, b.D)) {
				loser, power := b, shared.Value()
				if b.D/power%shared.Prime == 0 {
					loser = a
				}
				loser.D, loser.E = loser.D/power, loser.E*power
			}
		}
	}
	return factors
}

// SharedPrime returns the largest prime that divides the numbers of units
// modulo two of the prime powers, which is the largest in any short axis, or 1.
func SharedPrime(powers []word.PrimePower) uint64 {
	largest := uint64(1)
	for i, a := range powers {
		for _, b := range powers[:i] {
			shared := word.GCD(units(a.Prime, a.Exp), units(b.Prime, b.Exp))
			for l := uint64(2); l*l <= shared; {
				if shared%l == 0 {
					shared /= l
				} else {
					l++
				}
			}
			largest = max(largest, shared)
		}
	}
	return largest
}

// A class is the residues k modulo n with one value of gcd(k, n). They are ρ·g for one ρ and all g among the units
// modulo n/gcd, whose axes divide the axes for n. So reducing g is reducing each of its coordinates.
//
// In a row a class is planes of long values: see [cyclic.Spec] for the picture.
type class struct {
	valuations []int // of k, at each factor
	gcd        uint64
	long       int
	short      []int // one for each factor, 1 included
	planes     int
	at         int // its place in a row
}

func (c *class) size() int { return c.long * c.planes }

// halves is 2 if the long axis of a class is even, and 1 if not.
//
// Modulo x^(2h) − 1 is modulo x^h − 1 and x^h + 1. The two convolutions, of (U_lo ± U_hi)/2 and V_lo ± V_hi, are
// formed over Z/pZ and run in turn, in half the memory. Their sum and difference are the result.
func (c *class) halves() int { return 2 - c.long%2 }

func (c *class) shortAxes() (axes []int) {
	for _, e := range c.short {
		if e > 1 {
			axes = append(axes, e)
		}
	}
	return axes
}

// project returns the plane of the smaller class to which a plane of c reduces.
func (c *class) project(plane int, smaller *class) int {
	image, step := 0, 1
	for i := len(c.short) - 1; i >= 0; i-- {
		image += plane % c.short[i] % smaller.short[i] * step
		plane, step = plane/c.short[i], step*smaller.short[i]
	}
	return image
}

// above returns the kth of the planes of c that reduce to a plane of the smaller class.
func (c *class) above(plane int, smaller *class, k int) int {
	found, step := 0, 1
	for i := len(c.short) - 1; i >= 0; i-- {
		e, ratio := smaller.short[i], c.short[i]/smaller.short[i]
		found += (plane%e + k%ratio*e) * step
		plane, k, step = plane/e, k/ratio, step*c.short[i]
	}
	return found
}

// newClasses lists the classes in the order of a row: the units first, 0 last, and the last valuation fastest.
func newClasses(factors []Factor) []class {
	count := 1
	for _, f := range factors {
		count *= f.Exp + 1
	}
	classes, at := make([]class, count), 0
	for index := range classes {
		c := class{valuations: make([]int, len(factors)), short: make([]int, len(factors)), gcd: 1, long: 1, planes: 1, at: at}
		for i, rest := len(factors)-1, index; i >= 0; i-- {
			f := factors[i]
			c.valuations[i], rest = rest%(f.Exp+1), rest/(f.Exp+1)
			order := units(f.Prime, f.Exp-c.valuations[i])
			d := word.GCD(f.D, order)
			c.short[i] = int(order / d)
			c.long, c.planes = c.long*int(d), c.planes*c.short[i]
			c.gcd *= word.PrimePower{Prime: f.Prime, Exp: c.valuations[i]}.Value()
		}
		classes[index], at = c, at+c.size()
	}
	return classes
}
