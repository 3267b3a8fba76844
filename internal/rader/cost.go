package rader

import "github.com/kummer/kummer/internal/cost"

// movesNanos estimates the time of the additions on either side of the convolutions.
func (l *Layout) movesNanos() float64 {
	factors := len(l.slots.factors)
	perValue := float64(factors+1) * l.ProductNanos()
	starts := len(l.slots.before) + l.slots.classes[0].planes*factors
	return float64(l.Rows) * (float64(l.N)*perValue + cost.MoveNanos*float64(starts))
}
