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

// An Observer is called at the end of each stage, with the matrix. Benchmarks time
// the stages by it, and tests damage the data between them.
type Observer func(done Stage, matrix []uint32)

type observerKey struct{}

// Observe returns a context whose computations call o.
func Observe(ctx context.Context, o Observer) context.Context {
	return context.WithValue(ctx, observerKey{}, o)
}

// Reached calls the context's observer, if it has one.
func Reached(ctx context.Context, s Stage, matrix []uint32) {
	if o, ok := ctx.Value(observerKey{}).(Observer); ok {
		o(s, matrix)
	}
}
