package fft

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
	// MaxTileWidth is the most columns in a tile.
	MaxTileWidth = 2048
	// fewColumns is the number below which vectors must also run across rows.
	fewColumns = 16
)

// Columns evaluates each column of a height × width matrix, as a polynomial, at
// shift·root^f for every f below the height. It is immutable.
//
// A tall matrix takes several levels, each one pass over memory in tiles. The
// last hands its tiles to the caller instead of storing them. For a height of 2·3:
//
//	a tile of level 0     a tile of level 1
//	T T . .               T T . .
//	. . . .               T T . .
//	. . . .               T T . .
//	T T . .               . . . .
//	. . . .               . . . .
//	. . . .               . . . .
type Columns[T kernel.Word] struct {
	ring          *kernel.Ring[T]
	height, width int
	root, shift   uint64
	levels        []*TileDFT[T]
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

// ColumnPasses returns how often a transform crosses its matrix.
func ColumnPasses(height, width int) int { return len(heights(height, width)) }

// NewColumns returns the transform, for a root whose order is the height.
func NewColumns[T kernel.Word](ring *kernel.Ring[T], height, width int, root, shift uint64) *Columns[T] {
	c := &Columns[T]{ring: ring, height: height, width: width, root: root, shift: shift}
	for _, h := range heights(height, width) {
		c.levels = append(c.levels, NewTileDFT(ring, h, ring.Pow(root, uint64(height/h))))
	}
	return c
}

// ColumnScratchWords returns the scratch that each thread needs for a matrix of so many values.
func ColumnScratchWords[T kernel.Word](size int) int {
	return 2*memory.WordsFor[T](min(size, tileSize)) + 2*memory.WordsFor[T](min(size, MaxTileWidth))
}

// Results are some of the results: Rows runs of Width values. With all results
// as a matrix in natural order, row by row, value i of run a belongs at
// First + i + a·Step. Step is a whole number of rows.
type Results[T kernel.Word] struct {
	Values                   []T
	Rows, Width, First, Step int
}

type tileScratch[T kernel.Word] struct{ tile, spare, ratio, twist []T }

func (c *Columns[T]) scratch(words []uint64, worker int) tileScratch[T] {
	size := c.height * c.width
	s := memory.Stack(words[worker*ColumnScratchWords[T](size):])
	tile, width := min(size, tileSize), min(size, MaxTileWidth)
	return tileScratch[T]{memory.Take[T](&s, tile), memory.Take[T](&s, tile), memory.Take[T](&s, width), memory.Take[T](&s, width)}
}

func tileWidth(height int) int { return min(tileSize/height, MaxTileWidth) &^ 15 }

// Stream transforms x, which it overwrites, and gives every result to sink once.
// The sink may overwrite its results, and is called at once from different
// workers. Each level is a loop of the team.
func (c *Columns[T]) Stream(team parallel.Team, x []T, words []uint64, sink func(worker int, b Results[T])) {
	last := len(c.levels) - 1
	for l := range last {
		team.For(c.tiles(l), func(worker, tile int) { c.upper(x, c.scratch(words, worker), l, tile) })
	}
	team.For(c.tiles(last), func(worker, tile int) { sink(worker, c.last(x, c.scratch(words, worker), tile)) })
}

// StreamAlone is Stream on one thread. It does not allocate, even for a sink that is a closure.
func (c *Columns[T]) StreamAlone(x []T, words []uint64, sink func(b Results[T])) {
	last, s := len(c.levels)-1, c.scratch(words, 0)
	for l := range last {
		for tile := range c.tiles(l) {
			c.upper(x, s, l, tile)
		}
	}
	for tile := range c.tiles(last) {
		sink(c.last(x, s, tile))
	}
}

// Transform is Stream with the results in dst, in natural order.
func (c *Columns[T]) Transform(team parallel.Team, dst, x []T, words []uint64) {
	if team.Size() > 1 {
		c.Stream(team, x, words, func(_ int, b Results[T]) { b.store(dst) })
	} else {
		c.StreamAlone(x, words, func(b Results[T]) { b.store(dst) })
	}
}

func (b Results[T]) store(dst []T) {
	for a := range b.Rows {
		copy(dst[b.First+a*b.Step:][:b.Width], b.Values[a*b.Width:])
	}
}

// blocks returns how many polynomials the levels before l make of a column.
func (c *Columns[T]) blocks(l int) int {
	blocks := 1
	for _, level := range c.levels[:l] {
		blocks *= level.Len()
	}
	return blocks
}

// tiles returns the number of tiles in level l.
func (c *Columns[T]) tiles(l int) int {
	height, blocks := c.levels[l].Len(), c.blocks(l)
	if l == len(c.levels)-1 {
		return word.CeilDiv(blocks*c.width, tileWidth(height))
	}
	return blocks * word.CeilDiv(c.height/blocks/height*c.width, tileWidth(height))
}

// last runs one tile of the last level.
func (c *Columns[T]) last(x []T, s tileScratch[T], index int) Results[T] {
	level := c.levels[len(c.levels)-1]
	step, from := c.height/level.Len()*c.width, index*tileWidth(level.Len())
	width := min(tileWidth(level.Len()), step-from)
	tile := s.tile[:level.Len()*width]
	if len(c.levels) == 1 {
		c.gather(tile, x[from:], width, c.width, c.shift)
	} else {
		c.gatherAcross(tile, x, from, width, &s)
	}
	tile, _ = level.Transform(tile, s.spare, width)
	return Results[T]{tile, level.Len(), width, from, step}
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

// upper runs one tile of level l, in place.
func (c *Columns[T]) upper(x []T, s tileScratch[T], l, index int) {
	level := c.levels[l]
	rest := c.height / c.blocks(l) / level.Len()
	stride, most := rest*c.width, tileWidth(level.Len())
	strips := word.CeilDiv(stride, most)
	f, from := index/strips, index%strips*most
	width := min(most, stride-from)
	block, tile := x[c.place(f, l)*level.Len()*stride+from:], s.tile[:level.Len()*width]
	c.gather(tile, block, width, stride, c.ring.Pow(c.point(f), uint64(rest)))
	tile, _ = level.Transform(tile, s.spare, width)
	Results[T]{tile, level.Len(), width, 0, stride}.store(block)
}

// gather copies rows of x into the tile, multiplying row a by ratio^a.
func (c *Columns[T]) gather(tile, x []T, width, stride int, ratio uint64) {
	for a, twist := 0, uint64(1); a*width < len(tile); a, twist = a+1, c.ring.Mul(twist, ratio) {
		if dst, src := tile[a*width:][:width], x[a*stride:]; twist == 1 {
			copy(dst, src)
		} else {
			c.ring.Scale(dst, src, c.ring.Const(twist))
		}
	}
}

// gatherAcross is gather for a tile that lies across several blocks, in the order
// of their frequencies, so that each of its columns has a ratio of its own.
func (c *Columns[T]) gatherAcross(tile, x []T, from, width int, s *tileScratch[T]) {
	height, ring := len(tile)/width, c.ring
	f, column := from/c.width, from%c.width
	ratio := ring.Mul(c.point(f), ring.R)
	for at := 0; at < width; f, column, ratio = f+1, 0, ring.Mul(ratio, c.root) {
		n := min(c.width-column, width-at)
		block := x[c.place(f, len(c.levels)-1)*height*c.width+column:]
		for i := range n {
			s.ratio[at+i] = T(ratio)
		}
		if n == 1 {
			for a := range height {
				tile[a*width+at] = block[a*c.width]
			}
		} else {
			for a := range height {
				copy(tile[a*width+at:][:n], block[a*c.width:])
			}
		}
		at += n
	}
	twist := s.twist[:width]
	copy(twist, s.ratio)
	for a := 1; a < height; a++ {
		ring.Product(tile[a*width:][:width], tile[a*width:], twist)
		ring.Product(twist, twist, s.ratio)
	}
}
