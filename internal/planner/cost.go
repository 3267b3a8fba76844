package planner

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/mixedradix"
)

// Nanos estimates the time on one thread.
func (p *Plan) Nanos() float64 {
	return p.InputNanos + p.RecoveryNanos + p.Horizontal().Nanos + p.VerticalNanos
}

// Price adds to Nanos the first touch of the memory.
func (p *Plan) Price() float64 {
	return p.Nanos() + cost.TouchNanos*float64(p.MatrixWords+p.ScratchWords)
}

// estimateStages fills in the times of the stages around the horizontal one.
func (p *Plan) estimateStages() {
	values, product := float64(p.Len()), cost.ProductNanos(32, uint64(p.P))
	lookUps := float64(p.Columns) * cost.LookUpNanos
	p.InputNanos = cost.StageNanos + values*cost.InputProducts*product + lookUps
	if p.Index > 1 {
		p.RecoveryNanos = values * cost.RecoveryProducts * product
	}
	passes := float64(mixedradix.ColumnPasses(p.Rows, p.Columns))
	products := cost.FinishProducts + cost.TileProducts*passes
	butterflies := mixedradix.Butterflies(p.Rows, 32) * cost.WordButterflyNanos(32, uint64(p.P))
	p.VerticalNanos = cost.StageNanos + values*(product*products+butterflies) + cost.FinishLookUps*lookUps
}
