package mixedradix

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
	MaxTileWidth = 8192
	// fewColumns is the number below which vectors must also run across rows.
	fewColumns = 16
)

// Columns evaluates each column of a height × width matrix, as a polynomial, at shift·root^f for every f below the height.
// It is immutable. A tall matrix takes several levels: a level is one pass over memory, in tiles, for one divisor of the
// height. The last hands its tiles to the caller instead of storing them. For a height of 2·3:
//
//	a tile of level 0     a tile of level 1
//	T T . .               T T . .
//	. . . .               T T . .
//	. . . .               T T . .
//	T T . .               . . . .
//	. . . .               . . . .
//	. . . .               . . . .
type Columns[T kernel.Word] struct {
	field         *kernel.Field[T]
	height, width int
	root, shift   uint64
	levels        []*Stockham[T]
}

// heights divides the radices of a height evenly between the fewest levels, and puts the tallest last.
func heights(height, width int) []int {
	radices, count := radicesOf(height), 1
	if width < fewColumns && height > fewColumns {
		count = min(2, len(radices))
	}
	for ; ; count++ {
		levels := slices.Repeat([]int{1}, count)
		for _, r := range radices {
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

// NewColumns returns the transform modulo an odd q, for a root whose order is the height.
// A matrix whose tiles have few columns takes a back end with fewer lanes.
func NewColumns[T kernel.Word](q uint64, height, width int, root, shift uint64) *Columns[T] {
	c := &Columns[T]{height: height, width: width, root: root, shift: shift}
	levels := heights(height, width)
	narrowest := min(height/levels[len(levels)-1], levels[len(levels)-1]) * width
	for b := kernel.Active(); c.field == nil || c.field.Lanes() > narrowest; b = b.Lower() {
		c.field = kernel.NewFieldOn[T](b, q, q)
	}
	for _, h := range levels {
		c.levels = append(c.levels, NewStockham(c.field, h, c.field.Pow(root, uint64(height/h))))
	}
	return c
}

// ColumnScratchWords returns the scratch that each thread needs for a matrix of size values.
func ColumnScratchWords[T kernel.Word](size int) int {
	return 2*memory.WordsFor[T](min(size, tileSize)) + 2*memory.WordsFor[T](min(size, MaxTileWidth))
}

// Results are Rows runs of Width values. With all results as a matrix in natural order, row by row, value i of run a belongs
// at First + i + a·Step. Step is a multiple of the width of the matrix.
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

func tileWidth(height int) int { return min(tileSize/height, MaxTileWidth) &^ 63 }

// tileAt returns the first column and the width of tile i of a height × columns matrix. The last tile takes some columns
// from the one before, if it would not fill a vector.
func tileAt(height, columns, i int) (from, width int) {
	most := tileWidth(height)
	end := func(i int) int {
		if i >= word.CeilDiv(columns, most) {
			return columns
		}
		return max(min(i*most, (columns-fewColumns)&^(fewColumns-1)), 0)
	}
	return end(i), end(i+1) - end(i)
}

// transform transforms a tile of reduced values, and returns the results. Meanwhile it prefetches the next tile.
func (c *Columns[T]) transform(level *Stockham[T], tile, spare []T, width int, next *kernel.Prefetcher) []T {
	c.field.ToLazy(tile, tile, 0)
	tile = level.transformPrefetching(tile, spare, width, next)
	c.field.ReduceLazy(tile, tile)
	return tile
}

// Stream transforms x, which it overwrites, and gives every result to sink once. The sink may overwrite its results, and is
// called at once from different workers. Each level is a loop of the team.
func (c *Columns[T]) Stream(team parallel.Team, x []T, words []uint64, sink func(worker int, b Results[T])) {
	last := len(c.levels) - 1
	for l := range last {
		team.For(c.tiles(l), func(worker, tile int) { c.upperTile(x, c.scratch(words, worker), l, tile) })
	}
	team.For(c.tiles(last), func(worker, tile int) { sink(worker, c.lastTile(x, c.scratch(words, worker), tile)) })
}

// StreamAlone is Stream on one thread. It does not allocate, even for a sink that is a closure.
func (c *Columns[T]) StreamAlone(x []T, words []uint64, sink func(b Results[T])) {
	last, s := len(c.levels)-1, c.scratch(words, 0)
	for l := range last {
		for tile := range c.tiles(l) {
			c.upperTile(x, s, l, tile)
		}
	}
	for tile := range c.tiles(last) {
		sink(c.lastTile(x, s, tile))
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
		blocks *= level.n
	}
	return blocks
}

func (c *Columns[T]) tiles(l int) int {
	height, blocks := c.levels[l].n, c.blocks(l)
	if l == len(c.levels)-1 {
		return word.CeilDiv(blocks*c.width, tileWidth(height))
	}
	return blocks * word.CeilDiv(c.height/blocks/height*c.width, tileWidth(height))
}

// lastTile transforms one tile of the last level.
func (c *Columns[T]) lastTile(x []T, s tileScratch[T], index int) Results[T] {
	level := c.levels[len(c.levels)-1]
	step := c.height / level.n * c.width
	from, width := tileAt(level.n, step, index)
	if c.height == 1 {
		return Results[T]{x[from : from+width], 1, width, from, step}
	}
	tile := s.tile[:level.n*width]
	// placeOf returns where a column of the level lies in x.
	placeOf := func(i int) int { return c.place(i/c.width, len(c.levels)-1)*level.n*c.width + i%c.width }
	var next kernel.Prefetcher
	if width <= c.width {
		kernel.AddRows(&next, x, placeOf(from+width), width, c.width, level.n)
	}
	if from%c.width+width <= c.width {
		c.gather(tile, x[placeOf(from):], width, c.width, c.point(from/c.width))
	} else {
		c.gatherAcross(tile, x, from, width, &s)
	}
	return Results[T]{c.transform(level, tile, s.spare, width, &next), level.n, width, from, step}
}

// place returns where the first levels leave the polynomial for the frequencies ≡ f: the digits of f, reversed.
func (c *Columns[T]) place(f, levels int) (place int) {
	for _, level := range c.levels[:levels] {
		place, f = place*level.n+f%level.n, f/level.n
	}
	return place
}

func (c *Columns[T]) point(f int) uint64 { return c.field.Mul(c.field.Pow(c.root, uint64(f)), c.shift) }

// upperTile transforms one tile of level l, in place.
func (c *Columns[T]) upperTile(x []T, s tileScratch[T], l, index int) {
	level := c.levels[l]
	rest := c.height / c.blocks(l) / level.n
	stride := rest * c.width
	strips := word.CeilDiv(stride, tileWidth(level.n))
	f := index / strips
	from, width := tileAt(level.n, stride, index%strips)
	block, tile := x[c.place(f, l)*level.n*stride+from:], s.tile[:level.n*width]
	c.gather(tile, block, width, stride, c.field.Pow(c.point(f), uint64(rest)))
	var next kernel.Prefetcher
	kernel.AddRows(&next, block, width, width, stride, level.n)
	c.field.Scatter(block, c.transform(level, tile, s.spare, width, &next), width, stride, false)
}

// gather copies rows of x into the tile, multiplying row a by ratio^a.
func (c *Columns[T]) gather(tile, x []T, width, stride int, ratio uint64) {
	for a, twist := 0, uint64(1); a*width < len(tile); a, twist = a+1, c.field.Mul(twist, ratio) {
		c.field.Scale(tile[a*width:][:width], x[a*stride:], c.field.Const(twist))
	}
}

// gatherAcross is gather for a tile across several blocks, in the order of their frequencies: each column has its own ratio.
func (c *Columns[T]) gatherAcross(tile, x []T, from, width int, s *tileScratch[T]) {
	height, field := len(tile)/width, c.field
	f, column := from/c.width, from%c.width
	ratio := field.Mul(c.point(f), field.R)
	for at := 0; at < width; f, column, ratio = f+1, 0, field.Mul(ratio, c.root) {
		n := min(c.width-column, width-at)
		block := x[c.place(f, len(c.levels)-1)*height*c.width+column:]
		for i := range n {
			s.ratio[at+i] = T(ratio)
		}
		if n == 1 { // buys 35% on the indices of a prime whose (p−1)/2 is smooth
			for a := range height {
				tile[a*width+at] = block[a*c.width]
			}
		} else {
			field.CopyRows(tile[at:], block, width, c.width, n, height)
		}
		at += n
	}
	twist := s.twist[:width]
	copy(twist, s.ratio)
	for a := 1; a < height; a++ {
		field.Product(tile[a*width:][:width], tile[a*width:], twist)
		field.Product(twist, twist, s.ratio)
	}
}
