package character

import (
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/voronoi"
	"github.com/kummer/kummer/internal/word"
)

// Single returns B_{r,χ} mod p for any r, by the sum itself. By Kummer's congruence, that depends only on r mod p−1.
func (c *Character) Single(team parallel.Team, p *word.Modulus, r uint64) uint64 {
	switch {
	case r == 0 || (r%2 == 1) != c.IsOdd():
		return 0
	case r == 1:
		return c.First(p)
	case (r-1)%(p.Q-1) == 0:
		return p.Mul(r, p.Mul(residue(p, int64(1-c.At(int(p.Q%uint64(c.F))))), c.First(p)))
	}
	return p.Mul(r, c.powerSum(team, p, (r-1)%(p.Q-1)))
}

// powerSum returns Σ x^e·g(x), where x and p−x have the same term. It walks from x to 2x mod p, which takes x/p mod F
// to twice as much, less the carry. Within a run of those steps, x^e is its first value times a power of 2^e from a table.
func (c *Character) powerSum(team parallel.Team, p *word.Modulus, e uint64) (total uint64) {
	const run, segmentUnits = 512, 1 << 20
	walk, f := voronoi.NewWalk(p.Q, 2), uint64(c.F)
	overP, scale, offset := c.Inputs(p)
	rootPower, twoPower := p.Pow(walk.G, e), p.Pow(2, e)
	// weights has 2^(e·k), and sumsOfWeights their sums below k.
	var weights, sumsOfWeights [run + 1]uint64
	weights[0] = 1
	for k := range run {
		weights[k+1], sumsOfWeights[k+1] = p.Mul(weights[k], twoPower), p.Add(sumsOfWeights[k], weights[k])
	}

	sums := voronoi.Gather(walk, team, segmentUnits, 8, func() *uint64 { return new(uint64) }, func(sum *uint64, s voronoi.Segment) {
		first, firstPower, part := s.First(p, walk.G, 2), s.First(p, rootPower, twoPower), uint64(0)
		for range s.Orbits {
			x, t, power := first, first*overP%f, firstPower
			for left := s.Length; left > 0; left -= run {
				var dot uint64 // below 2^(14+32+9)
				n := min(left, run)
				dot, x, t = c.dot(weights[:n], x, t, p.Q)
				part = p.Add(part, p.Mul(power, p.Add(p.Mul(dot, scale), p.Mul(sumsOfWeights[n], offset))))
				power = p.Mul(power, weights[run])
			}
			first, firstPower = p.Mul(first, walk.G), p.Mul(firstPower, rootPower)
		}
		*sum = p.Add(*sum, part)
	})
	for _, sum := range sums {
		total = p.Add(total, *sum)
	}
	return total
}

// dot adds up the weights times the Sums at t = x/p mod F, for x, 2x, 4x, …, and returns the next x and t.
func (c *Character) dot(weights []uint64, x, t, p uint64) (sum, _, _ uint64) {
	sums, f := c.Sums, int64(c.F)
	for _, w := range weights {
		sum += w * uint64(sums[t])
		over := int64(2*x - p)
		noCarry := over >> 63
		x = uint64(over + int64(p)&noCarry)
		next := int64(2*t) - 1 - noCarry
		next += f&(next>>63) - f
		t = uint64(next + f&(next>>63))
	}
	return sum, x, t
}
