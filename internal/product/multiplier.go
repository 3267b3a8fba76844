package product

import (
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/parallel"
)

// A Use is a product with a [Multiplier], of which only some coefficients are wanted.
type Use struct {
	// Len is the most terms of the other operand.
	Len int
	// From and To are the ends of the coefficients.
	From, To int
}

// A Multiplier is one operand of a few products within a larger computation, on one thread.
// Its transforms are as short as they can be: the unwanted coefficients may wrap around.
//
//	│ unwanted │ From … To │ unwanted ┊ wraps onto the first part │
//	0                                 length of the transform
type Multiplier[W kernel.Word] struct {
	plan   Plan[W]
	b      []W
	buffer *memory.Buffer
}

// NewMultiplier plans the given uses of b, which is not empty and must not change meanwhile.
func NewMultiplier[W kernel.Word](b []W, modulus uint64, uses ...Use) (m Multiplier[W]) {
	lenA, e := 1, extent{}
	for _, u := range uses {
		lenA, e.count = max(lenA, u.Len), max(e.count, u.To-u.From)
		e.period = max(e.period, u.To, u.Len+len(b)-1-u.From)
	}
	e.short, e.long = min(lenA, len(b)), max(lenA, len(b))
	e.period, e.count = max(e.period, e.long), min(e.count, e.long)
	m.plan.choose(Middle, e, modulus, 1)
	m.b = b
	return m
}

// Keep transforms b once for all its uses. Call Release after the last.
func (m *Multiplier[W]) Keep() (err error) {
	words := m.plan.keptWords(m.b)
	if words == 0 {
		return nil
	}
	if m.buffer, err = memory.Get(words); err == nil {
		m.plan.keep(parallel.Team{}, m.buffer.Words, m.b)
	}
	return err
}

// Release gives back the memory that Keep took.
func (m *Multiplier[W]) Release() {
	if m.buffer != nil {
		m.buffer.Put()
		m.buffer, m.plan.kept = nil, nil
	}
}

// Times sets dst to the coefficients of a·b from the given one on, as one of the uses allows.
// Coefficients past the end of the product are 0. dst may overlap a, but not b.
func (m *Multiplier[W]) Times(dst, a []W, from int) (err error) {
	exist := max(min(len(dst), Linear.Len(len(a), len(m.b))-from), 0)
	if exist > 0 {
		err = m.plan.coefficients(parallel.Team{}, dst[:exist], a, m.b, from)
	}
	clear(dst[exist:])
	return err
}
