package bluestein

import "github.com/kummer/kummer/internal/cost"

// chirpNanos estimates the time to make the chirps and multiply the rows by them.
func (l *Layout) chirpNanos() float64 {
	return float64(l.N) * (cost.ChirpProducts + cost.ChirpRowProducts*float64(l.Rows)) * l.ProductNanos()
}
