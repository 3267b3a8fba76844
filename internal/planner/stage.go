package planner

import "context"

// A Stage is a step in carrying out a plan.
type Stage string

// The stages, in order.
const (
	Setup      Stage = "setup"
	Recovery   Stage = "recovery"
	Input      Stage = "input"
	Horizontal Stage = "horizontal"
	Vertical   Stage = "vertical"
)

// An Observer gets the matrix at the end of each stage. Benchmarks time the stages by it, and tests damage the data.
type Observer func(done Stage, matrix []uint32)

type observerKey struct{}

// Observe returns a context whose computations call o.
func Observe(ctx context.Context, o Observer) context.Context {
	return context.WithValue(ctx, observerKey{}, o)
}

// Reached calls the context's observer, if it has one and is not done.
func Reached(ctx context.Context, s Stage, matrix []uint32) {
	if o, ok := ctx.Value(observerKey{}).(Observer); ok && ctx.Err() == nil {
		o(s, matrix)
	}
}
