package interleaved

import (
	"github.com/kummer/kummer/internal/fft"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/word"
)

// This file is the leaves. Their functions take x as consecutive blocks of some rows each, from block j of a table on.
//
// Rows that are no whole number of vectors take their bottom layers in a tile, where they are padded:
//
//	x      │ a b c │ d e f │ g h i │ …
//	tile   │ a b c d │ d e f g │ g h i j │ …      The padding is never used.

// forwardLeaf runs all the layers, from [0, 4Q) or ±2Q to [0, Q).
func (w traversal[T]) forwardLeaf(x []T, rows, j int, table []kernel.Group) {
	f, width := w.m.field, w.m.width
	switch bottom := min(rows, w.m.bottom); {
	case rows == 1:
		kernel.InRuns(len(x), func(from, to int) { f.ReduceLazy(x[from:to], x[from:]) })
	case width%f.Lanes() == 0:
		passes(f, fft.Forward, x, width, rows, 1, j, table)
	default:
		passes(f, fft.Forward, x, width, rows, bottom, j, table)
		w.inTiles(fft.Forward, x, bottom, j*(rows/bottom), table)
	}
}

// inverseLeaf undoes all the layers, to [0, 2Q) or ±1.75Q. It starts from any integers in src, or if that is nil from x in that range.
func (w traversal[T]) inverseLeaf(x, src []T, rows, j int, table []kernel.Group) {
	f, width := w.m.field, w.m.width
	if src != nil {
		kernel.InRuns(len(x), func(from, to int) { f.Load(x[from:to], src[from:]) })
	}
	switch bottom := min(rows, w.m.bottom); {
	case rows == 1:
	case width%f.Lanes() == 0:
		passes(f, fft.Inverse, x, width, rows, 1, j, table)
	default:
		w.inTiles(fft.Inverse, x, bottom, j*(rows/bottom), table)
		passes(f, fft.Inverse, x, width, rows, bottom, j, table)
	}
}

// passes runs or undoes the layers between blocks of the given rows and blocks of stop rows. The top pass takes the layers that are left
// over by whole ones. A forward pass that ends at single rows reduces them.
func passes[T kernel.Word](f *kernel.Field[T], dir fft.Direction, x []T, width, rows, stop, j int, table []kernel.Group) {
	if rows == stop {
		return
	}
	layers, blocks := (log2(rows)-log2(stop)-1)%f.Layers()+1, len(x)/(rows*width)
	child := rows >> layers
	if dir == fft.Inverse {
		passes(f, dir, x, width, child, stop, j<<layers, table)
	}
	kernel.InRuns(child*width, func(from, to int) {
		switch pass := (&kernel.Pass{Layers: layers, Stride: child * width, Width: to - from, Blocks: blocks, J: j}); {
		case dir == fft.Inverse:
			f.InverseBottom(x[from:], pass, table)
		case child == 1:
			f.ForwardBottom(x[from:], pass, table)
		default:
			f.Forward(x[from:], pass, table)
		}
	})
	if dir == fft.Forward {
		passes(f, dir, x, width, child, stop, j<<layers, table)
	}
}

// inTiles runs or undoes all the layers, on as many blocks at a time as fit in the tile, or else on strips of one block.
func (w traversal[T]) inTiles(dir fft.Direction, x []T, rows, j int, table []kernel.Group) {
	f, width, tile := w.m.field, w.m.width, w.tile()
	strip := min(word.RoundUp(width, f.Lanes()), len(tile)/rows)
	most := len(tile) / strip / rows * rows
	for first := 0; first*width < len(x); first += most {
		count := min(most, len(x)/width-first)
		for column := 0; column < width; column += strip {
			place, used := x[first*width+column:], min(strip, width-column)
			stride := word.RoundUp(used, f.Lanes())
			// Whole vectors are copied where what they cover beyond a row is the next rows of the tile. On the way back
			// those rows then overwrite the padding. The last rows, and all those of a strip, are copied exactly.
			loose := 0
			if used == width {
				loose = max(count-(stride-1)/width, 0)
			}
			f.CopyRows(tile, place, stride, width, stride, loose)
			clear(tile[loose*stride : count*stride]) // stale words could be slow as floats
			f.CopyRows(tile[loose*stride:], place[loose*width:], stride, width, used, count-loose)
			passes(f, dir, tile[:count*stride], stride, rows, 1, j+first/rows, table)
			f.CopyRows(place, tile, width, stride, stride, loose)
			f.CopyRows(place[loose*width:], tile[loose*stride:], width, stride, used, count-loose)
		}
	}
}
