package rader

import (
	"github.com/kummer/kummer/internal/convolve"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
)

// EachOperand runs Rader's method on the rows of x up to its convolutions,
// and calls visit with every U that one of them receives.
func EachOperand(l Layout, x []uint32, visit func(c convolve.Layout, u []uint32)) {
	ring := kernel.NewRing[uint32](l.Modulus)
	l.group = l.Rows
	m := (&DFT[uint32]{Layout: l, ring: ring}).newMatrix(make([]uint64, l.extraWords()+runLength))
	m.values, m.rows = x, l.Rows
	m.eachRow(parallel.Team{}, preparing)
	for class, c := range l.Convolutions {
		for _, s := range l.slots.byClass[class] {
			for row := range l.Rows {
				for half := range s.halves() {
					var u []uint32
					for plane := range s.planes {
						u = append(u, m.slot(row, s)[plane*s.long+half*c.Long:][:c.Long]...)
					}
					visit(c, u)
				}
			}
		}
	}
}
