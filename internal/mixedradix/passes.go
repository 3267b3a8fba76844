package mixedradix

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// passValues is the values in one task of a pass that moves values without transforming them.
const passValues = 1 << 12

type conversion[T kernel.Word] struct {
	field    *kernel.Field[T]
	dst, src []T
	reduces  bool
}

func (c conversion[T]) Do(_, task int) {
	from := task * passValues
	dst := c.dst[from:min(from+passValues, len(c.dst))]
	if c.reduces {
		c.field.ReduceLazy(dst, c.src[from:])
	} else {
		c.field.Load(dst, c.src[from:])
	}
}

// Load sets dst, in [0, 4Q) or ±8Q, to src, which may hold any integers and may be dst.
func Load[T kernel.Word](team parallel.Team, f *kernel.Field[T], dst, src []T) {
	parallel.Each(team, word.CeilDiv(len(dst), passValues), conversion[T]{f, dst, src, false})
}

// ReduceLazy reduces src, in [0, 4Q) or ±8Q, into dst, which may be src.
func ReduceLazy[T kernel.Word](team parallel.Team, f *kernel.Field[T], dst, src []T) {
	parallel.Each(team, word.CeilDiv(len(dst), passValues), conversion[T]{f, dst, src, true})
}

// squareSide is the rows and columns of a task of a transposition, unless the matrix has fewer of one.
const squareSide = 64

type transposition[T kernel.Word] struct {
	field                       *kernel.Field[T]
	dst, src                    []T
	rows, columns, down, across int
}

func (t transposition[T]) Do(_, task int) {
	top, bottom := evenCut(t.rows, t.down, task/t.across)
	left, right := evenCut(t.columns, t.across, task%t.across)
	t.field.Transpose(t.dst[left*t.rows+top:], t.src[top*t.columns+left:], t.rows, t.columns, bottom-top, right-left)
}

// Transpose sets dst to the transpose of src, which has the given rows and lies apart from it.
func Transpose[T kernel.Word](team parallel.Team, f *kernel.Field[T], dst, src []T, rows int) {
	t := transposition[T]{field: f, dst: dst, src: src, rows: rows, columns: len(src) / rows}
	t.down = word.CeilDiv(rows, passValues/min(t.columns, squareSide))
	t.across = word.CeilDiv(t.columns, passValues/min(rows, squareSide))
	parallel.Each(team, t.down*t.across, t)
}
