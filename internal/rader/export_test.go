package rader

import (
	"github.com/kummer/kummer/internal/cyclic"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
)

// EachOperand runs Rader's method on the rows of x up to its convolutions,
// and calls visit with every U that one of them receives.
func EachOperand(l Layout, x []uint32, visit func(c cyclic.Layout, u []uint32)) {
	ring := kernel.NewRing[uint32](l.Modulus)
	m := (&DFT[uint32]{Layout: l, ring: ring}).newMatrix(x, make([]uint64, l.extraWords()+runLength))
	m.eachRow(parallel.Team{}, beforeConvolutions)
	for class, c := range l.Convolutions {
		for _, s := range l.operands[class] {
			for row := range l.Rows {
				for half := range s.halves() {
					var u []uint32
					for plane := range s.planes {
						u = append(u, m.valuesOf(row, s)[plane*s.long+half*c.Long:][:c.Long]...)
					}
					visit(c, u)
				}
			}
		}
	}
}
