package rader

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/cyclic"
)

// passNanos estimates the time of one addition to each value of a matrix.
func passNanos(m cyclic.Matrix) float64 {
	values := float64(m.Rows) * float64(m.N)
	words := uint64(values) * uint64(m.WordBits) / 64
	return values*m.ProductNanos()/2 + float64(words)*cost.TripNanos(words)
}

func halvesNanos(m cyclic.Matrix, c *class) float64 {
	return float64(2*(c.halves()-1)) * passNanos(m)
}

func (l *Layout) additionsNanos() float64 {
	factors, units := len(l.factors), &l.classes[0]
	starts := float64(l.Rows) * float64(len(l.before)+units.planes*factors)
	return float64(factors+1)/2*passNanos(l.Matrix) + halvesNanos(l.Matrix, units)/2 + cost.AdditionNanos*starts
}
