package product

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
)

// A Use is a product with a [Multiplier], of which only some coefficients are wanted.
type Use struct {
	// Len is the most terms of the other operand.
	Len int
	// From and To are the ends of the coefficients.
	From, To int
}

// A Multiplier is one operand of a few products within a larger computation.
// Its transforms are as short as they can be: the unwanted coefficients may wrap around.
//
//	│ unwanted │ From … To │ unwanted ┊ wraps onto the first part │
//	0                                 length of the transform
type Multiplier[W kernel.Word] struct {
	plan Plan[W]
	b    []W
}

// NewMultiplier plans the given uses of b, which is not empty and must not change meanwhile.
func NewMultiplier[W kernel.Word](b []W, modulus uint64, threads int, uses ...Use) (m Multiplier[W]) {
	lenA, e := 1, extent{}
	for _, u := range uses {
		lenA, e.count = max(lenA, u.Len), max(e.count, u.To-u.From)
		e.period = max(e.period, u.To, u.Len+len(b)-1-u.From)
	}
	e.short, e.long = min(lenA, len(b)), max(lenA, len(b))
	e.period, e.count = max(e.period, e.long), min(e.count, e.long)
	m.plan.choose(Middle, e, modulus, threads)
	m.b = b
	return m
}

// Words returns the memory that Keep needs, which may be none.
func (m *Multiplier[W]) Words() uint64 { return m.plan.keptWords(m.b) }

// Keep transforms b once for all its uses, into a store that starts on a cache line. Any number of threads may then use it at once.
func (m *Multiplier[W]) Keep(team parallel.Team, store []uint64) {
	if m.Words() > 0 {
		m.plan.keep(team, store, m.b)
	}
}

// Times sets dst to the coefficients of a·b from the given one on, as one of the uses allows.
// Coefficients past the end of the product are 0. dst may overlap a, but not b.
func (m *Multiplier[W]) Times(team parallel.Team, dst, a []W, from int) (err error) {
	exist := max(min(len(dst), Linear.Len(len(a), len(m.b))-from), 0)
	if exist > 0 {
		err = m.plan.coefficients(team, dst[:exist], a, m.b, from)
	}
	clear(dst[exist:])
	return err
}
