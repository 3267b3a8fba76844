package smooth

import (
	"slices"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

const (
	// tileSize is the most values in a tile, and maxHeight the most rows.
	tileSize  = 1 << 15
	maxHeight = 256
	// MaxWidth is the most lanes in a [Block].
	MaxWidth = 2048
	// fewColumns is the number below which vectors must also run across rows.
	fewColumns = 16
)

// Columns evaluates each column of a height × width matrix, as a polynomial, at
// shift·root^f for every f below the height. It is immutable.
//
// A tall matrix takes several levels, each one pass over memory in tiles. The
// last hands its tiles to the caller instead of storing them.
type Columns[T kernel.Word] struct {
	ring          *kernel.Ring[T]
	height, width int
	root, shift   uint64
	levels        []*Tile[T]
}

// heights divides the factors of a height evenly between the fewest levels, and
// puts the tallest last.
func heights(height, width int) []int {
	primes, count := primesOf(height), 1
	if width < fewColumns && height > fewColumns {
		count = min(2, len(primes))
	}
	for ; ; count++ {
		levels := slices.Repeat([]int{1}, count)
		for _, r := range primes {
			levels[0] *= r
			slices.Sort(levels)
		}
		if levels[count-1] <= maxHeight {
			return levels
		}
	}
}

// Passes returns how often a transform crosses its matrix.
func Passes(height, width int) int { return len(heights(height, width)) }

// NewColumns returns the transform, for a root whose order is the height.
func NewColumns[T kernel.Word](ring *kernel.Ring[T], height, width int, root, shift uint64) *Columns[T] {
	c := &Columns[T]{ring: ring, height: height, width: width, root: root, shift: shift}
	for _, h := range heights(height, width) {
		c.levels = append(c.levels, NewTile(ring, h, ring.Pow(root, uint64(height/h))))
	}
	return c
}

// ScratchWords returns the scratch that each thread needs for a matrix of so many values.
func ScratchWords[T kernel.Word](size int) int {
	return 2*memory.WordsFor[T](min(size, tileSize)) + 2*memory.WordsFor[T](min(size, MaxWidth))
}

// A Block is some of the results: Rows runs of Lanes values. With the results
// as a matrix in natural order, row by row, lane i of run a belongs at
// First + i + a·Step. Step is a whole number of rows.
type Block[T kernel.Word] struct {
	Values                   []T
	Rows, Lanes, First, Step int
}

type scratch[T kernel.Word] struct{ tile, spare, ratio, twist []T }

func (c *Columns[T]) scratch(words []uint64, worker int) scratch[T] {
	size := c.height * c.width
	s := memory.Stack(words[worker*ScratchWords[T](size):])
	tile, lanes := min(size, tileSize), min(size, MaxWidth)
	return scratch[T]{memory.Take[T](&s, tile), memory.Take[T](&s, tile), memory.Take[T](&s, lanes), memory.Take[T](&s, lanes)}
}

func lanesFor(height int) int { return min(tileSize/height, MaxWidth) &^ 15 }

// Run transforms x, which it overwrites, and gives every result to sink once.
// The sink may overwrite its block, and is called at once from different
// workers. Each level is a loop of the team.
func (c *Columns[T]) Run(team parallel.Team, x []T, words []uint64, sink func(worker int, b Block[T])) {
	blocks := 1
	for l, level := range c.levels[:len(c.levels)-1] {
		c.upper(team, x, words, l, blocks)
		blocks *= level.Len()
	}
	last, step := c.levels[len(c.levels)-1], blocks*c.width
	team.Chunks(step, lanesFor(last.Len()), func(worker, from, to int) {
		s, lanes := c.scratch(words, worker), to-from
		tile := s.tile[:last.Len()*lanes]
		if blocks == 1 {
			c.gather(tile, x[from:], lanes, c.width, c.shift)
		} else {
			c.gatherAcross(tile, x, from, lanes, &s)
		}
		tile, _ = last.Run(tile, s.spare, lanes)
		sink(worker, Block[T]{tile, last.Len(), lanes, from, step})
	})
}

// place returns where the first levels leave the polynomial for the frequencies
// that are f modulo the product of their heights: the digits of f, reversed.
func (c *Columns[T]) place(f, levels int) (place int) {
	for _, level := range c.levels[:levels] {
		place, f = place*level.Len()+f%level.Len(), f/level.Len()
	}
	return place
}

func (c *Columns[T]) point(f int) uint64 { return c.ring.Mul(c.ring.Pow(c.root, uint64(f)), c.shift) }

// upper runs level l on each of the blocks that the levels before it made.
func (c *Columns[T]) upper(team parallel.Team, x []T, words []uint64, l, blocks int) {
	level := c.levels[l]
	rest := c.height / blocks / level.Len()
	stride, most := rest*c.width, lanesFor(level.Len())
	strips := word.CeilDiv(stride, most)
	team.For(blocks*strips, func(worker, task int) {
		f, from := task/strips, task%strips*most
		s, lanes := c.scratch(words, worker), min(most, stride-from)
		block, tile := x[c.place(f, l)*level.Len()*stride+from:], s.tile[:level.Len()*lanes]
		c.gather(tile, block, lanes, stride, c.ring.Pow(c.point(f), uint64(rest)))
		tile, _ = level.Run(tile, s.spare, lanes)
		for a := range level.Len() {
			copy(block[a*stride:][:lanes], tile[a*lanes:])
		}
	})
}

// gather copies rows of x into the tile, multiplying row a by ratio^a.
func (c *Columns[T]) gather(tile, x []T, lanes, stride int, ratio uint64) {
	for a, twist := 0, uint64(1); a*lanes < len(tile); a, twist = a+1, c.ring.Mul(twist, ratio) {
		if dst, src := tile[a*lanes:][:lanes], x[a*stride:]; twist == 1 {
			copy(dst, src)
		} else {
			c.ring.Scale(dst, src, c.ring.Const(twist))
		}
	}
}

// gatherAcross is gather for lanes that run across several blocks, in the order
// of their frequencies, so that each lane has a ratio of its own.
func (c *Columns[T]) gatherAcross(tile, x []T, from, lanes int, s *scratch[T]) {
	height, ring := len(tile)/lanes, c.ring
	f, column := from/c.width, from%c.width
	ratio := ring.Mul(c.point(f), ring.R)
	for lane := 0; lane < lanes; f, column, ratio = f+1, 0, ring.Mul(ratio, c.root) {
		n := min(c.width-column, lanes-lane)
		block := x[c.place(f, len(c.levels)-1)*height*c.width+column:]
		for i := range n {
			s.ratio[lane+i] = T(ratio)
		}
		if n == 1 {
			for a := range height {
				tile[a*lanes+lane] = block[a*c.width]
			}
		} else {
			for a := range height {
				copy(tile[a*lanes+lane:][:n], block[a*c.width:])
			}
		}
		lane += n
	}
	twist := s.twist[:lanes]
	copy(twist, s.ratio)
	for a := 1; a < height; a++ {
		ring.Product(tile[a*lanes:][:lanes], tile[a*lanes:], twist)
		ring.Product(twist, twist, s.ratio)
	}
}

// Store is the sink that puts each result in its place in dst.
func Store[T kernel.Word](dst []T) func(int, Block[T]) {
	return func(_ int, b Block[T]) {
		for a := range b.Rows {
			copy(dst[b.First+a*b.Step:][:b.Lanes], b.Values[a*b.Lanes:])
		}
	}
}
