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

func (p *Plan) estimateStages() {
	values, product := float64(p.Len()), cost.ProductNanos(32, uint64(p.P))
	lookUps := float64(p.Columns) * cost.LookUpNanos
	p.InputNanos = cost.StageNanos + values*cost.InputProducts*product + lookUps
	if p.InputBound != 0 {
		p.InputNanos += values * cost.LookUpNanos
	}
	if p.Index > 1 {
		p.RecoveryNanos = values * cost.RecoveryProducts * product
	}
	passes := float64(mixedradix.ColumnPasses(p.Rows, p.Columns))
	products := cost.FinishProducts + cost.TileProducts*passes
	butterflies := mixedradix.Butterflies(p.Rows, 32) * cost.WordButterflyNanos(32, uint64(p.P))
	p.VerticalNanos = cost.StageNanos + values*(product*products+butterflies) + cost.FinishLookUps*lookUps
}

// The frugal budget: a large prime keeps to frugalBytes for each unit of p even when more is allowed, so that more
// of them run side by side. A prime below frugalFrom may take what frugalFrom may.
const (
	frugalFrom                       = 200e6
	frugalBytes, frugalUmbrellaBytes = 9, 16
	// frugalTallBytes is for an m of at least tallFrom.
	frugalTallBytes, tallFrom = 3.5, 8
)

func (p *Plan) frugal() uint64 {
	perUnit := float64(frugalBytes)
	if p.Method == Umbrella {
		perUnit = frugalUmbrellaBytes
	} else if p.M >= tallFrom {
		perUnit = frugalTallBytes
	}
	return uint64(perUnit*max(float64(p.P), frugalFrom)) + p.Extra
}

// ranksBefore orders plans: first by price within the frugal budget, then by price within the limit, then by memory.
func (p *Plan) ranksBefore(other *Plan) bool {
	switch {
	case !p.fits() || !other.fits():
		return p.Bytes < other.Bytes
	case p.isFrugal() != other.isFrugal():
		return p.isFrugal()
	}
	return p.Price() < other.Price()
}

func (p *Plan) isFrugal() bool { return p.Bytes <= p.frugal() }
