package voronoi

import "github.com/kummer/kummer/internal/word"

// A Comb is a walk cut into equal pieces, its teeth, which advance side by side in the lanes
// of vectors. Each is the first tooth times a constant. The longer side of the walk is cut:
//
//	           tooth 0       tooth 1       tooth 2
//	orbit 0    1   C   C²  │ C³  C⁴  C⁵  │ C⁶  C⁷        the last tooth may be short
//	orbit 1    G   GC  GC² │ GC³ GC⁴ GC⁵ │ GC⁶ GC⁷
type Comb struct {
	// Walk is the first tooth.
	Walk
	Teeth int
	// next is where the second tooth starts, and last is the extent of the last.
	next Leg
	last Walk
}

// Comb cuts a walk into at most so many teeth.
func (w Walk) Comb(teeth int) Comb {
	c := Comb{Walk: w, last: w}
	side, lastSide, offset := &c.Length, &c.last.Length, &c.next.From
	if w.Orbits > w.Length {
		side, lastSide, offset = &c.Orbits, &c.last.Orbits, &c.next.Orbit
	}
	whole := int(*side)
	each := word.CeilDiv(whole, teeth)
	c.Teeth = word.CeilDiv(whole, each)
	*side, *offset, *lastSide = uint64(each), uint64(each), uint64(whole-(c.Teeth-1)*each)
	return c
}

// Ratio returns the factor from one tooth to the next, of the multiplicative
// function whose values at G and C are given.
func (c *Comb) Ratio(mod *word.Modulus, atG, atC uint64) uint64 { return c.next.First(mod, atG, atC) }

// TeethAt returns how many teeth, from the first on, have the unit G^orbit·C^k.
func (c *Comb) TeethAt(orbit, k uint64) int {
	if orbit < c.last.Orbits && k < c.last.Length {
		return c.Teeth
	}
	return c.Teeth - 1
}
