package voronoi

import "github.com/kummer/kummer/internal/word"

// A LaneWalk is a walk cut into equal pieces, which advance side by side in the lanes of vectors.
// Each is the piece of lane 0 times a constant. The longer side of the walk is cut:
//
//	           lane 0        lane 1        lane 2
//	orbit 0    1   C   C²  │ C³  C⁴  C⁵  │ C⁶  C⁷        the last piece may be short
//	orbit 1    G   GC  GC² │ GC³ GC⁴ GC⁵ │ GC⁶ GC⁷
type LaneWalk struct {
	Walk  // of lane 0
	Lanes int
	next  Segment // where lane 1 starts
	last  Walk    // the extent of the last lane
}

// InLanes cuts a walk into at most lanes pieces.
func (w Walk) InLanes(lanes int) LaneWalk {
	l := LaneWalk{Walk: w, last: w}
	side, lastSide, offset := &l.Length, &l.last.Length, &l.next.From
	if w.Orbits > w.Length {
		side, lastSide, offset = &l.Orbits, &l.last.Orbits, &l.next.Orbit
	}
	whole := int(*side)
	each := word.CeilDiv(whole, lanes)
	l.Lanes = word.CeilDiv(whole, each)
	*side, *offset, *lastSide = uint64(each), uint64(each), uint64(whole-(l.Lanes-1)*each)
	return l
}

// Ratio returns the ratio from one lane to the next of the multiplicative function with the given values at G and C.
func (l *LaneWalk) Ratio(mod *word.Modulus, atG, atC uint64) uint64 {
	return l.next.First(mod, atG, atC)
}

// LanesAt returns how many lanes, from the first on, have the unit G^orbit·C^k.
func (l *LaneWalk) LanesAt(orbit, k uint64) int {
	if orbit < l.last.Orbits && k < l.last.Length {
		return l.Lanes
	}
	return l.Lanes - 1
}
