package cyclic

import (
	"fmt"

	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/word"
)

// A Spec is a convolution to be planned. Its group has one long cyclic axis and
// any number of short ones, the paper's e₁, e₂, …. A row is laid out in planes:
//
//	                    ← Long →
//	row 0   plane (0,0)  · · · · · ┐
//	        plane (0,1)  · · · · · │ Short = {2, 2}; a tile is a few
//	        plane (1,0)  · · · · · │ columns of every plane of one row
//	        plane (1,1)  · · · · · ┘
//	row 1   …
//
// Only the long axis is padded with zeros. The short ones stay cyclic: every
// prime q is 1 modulo each of them, so load.go takes their DFTs as they are.
type Spec struct {
	// Modulus is odd. Residues of 32 bits are lifted to [−p/2, p/2], and residues of 64 bits to [0, p).
	Modulus  uint64
	WordBits int
	// Long and Short are the axes. The last short one varies fastest.
	Long  int
	Short []int
	// Step is the distance between the planes of a U, if that is more than Long.
	Step int
	// Rows is the number of U.
	Rows int
	// Bound is the most that a lifted value of U can be in size.
	Bound uint64
}

// Planes returns the product of the short axes.
func (s *Spec) Planes() int {
	planes := 1
	for _, e := range s.Short {
		planes *= e
	}
	return planes
}

// A Layout is how a convolution runs.
type Layout struct {
	Spec
	Cost
	// Primes are the moduli q. With none the convolution is direct: it runs from its definition, over Z/pZ.
	Primes []uint64
	// Random says that V is lifted at random.
	Random bool
	// Cosets is 0 if the transform of V is kept. Otherwise V is made for each row, in the place of the product,
	// and the transform of U is cut into at most Cosets cosets, which take turns in one buffer.
	Cosets int

	shape      fft.Shape
	batch      int // rows that share a buffer
	sideBySide int // batches in hand at once; if more than one, each has one thread
	width      int // the columns of a [task], or the rows in the tile of a direct convolution
	tileWidth  int
	// byPlane keeps the planes unpadded, and multiplies them one at a time in a buffer of each thread, which
	// stays in cache. Cosets is then 0 or 1.
	byPlane bool
}

// String names the choices in a layout.
func (l *Layout) String() string {
	return fmt.Sprintf("%d rows of %v × %d, q = %v, %d cosets, in place %t, by plane %t",
		l.Rows, l.Short, l.Long, l.Primes, l.Cosets, l.shape.InPlace(), l.byPlane)
}

func (l *Layout) tileWords() int {
	if l.Primes == nil {
		return l.Planes() * l.Long * l.width
	}
	return l.Planes() * l.tileWidth
}

func (l *Layout) taskWords() int {
	if l.Primes == nil {
		return 0
	}
	return l.Planes() * l.width
}

// planeWords is a padded plane, in a layout that goes by plane. Each thread has one for U, and one for V unless that is kept.
func (l *Layout) planeWords() int {
	if l.byPlane {
		return l.shape.Words()
	}
	return 0
}

// unpaddedStep is the memory for a plane that is not padded. An odd number of lines keeps the planes in different cache sets.
func (l *Layout) unpaddedStep() int { return word.RoundUp(l.Long, memory.Line) | memory.Line }

// keptStep is the memory for the transform of one plane of V.
func (l *Layout) keptStep() int {
	if l.byPlane && l.shape.InPlace() {
		return l.shape.Len()
	}
	return l.shape.Words()
}

func (l *Layout) workerWords() int {
	runs := 3*fft.MaxRun + memory.WordsFor[uint16](fft.MaxRun)
	return (1+l.Cosets)*l.planeWords() + l.taskWords() + 2*memory.WordsFor[uint64](l.tileWords()) + runs
}

// batchWords is the memory of one batch: its products; if V is not kept the second operand, which is a coset of U,
// or by plane all of V; and its residues modulo all primes but the last.
func (l *Layout) batchWords() (products, second, residues uint64) {
	polys := uint64(l.batch) * uint64(l.Planes())
	unpadded := polys * uint64(l.unpaddedStep())
	residues = unpadded * uint64(len(l.Primes)-1)
	if l.byPlane {
		return unpadded, unpadded * uint64(l.Cosets), residues
	}
	if l.Cosets > 0 {
		second = polys * uint64(l.shape.CosetWords(l.Cosets))
	}
	return polys * uint64(l.shape.Words()), second, residues
}
