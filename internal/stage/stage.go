// Package stage lets benchmarks time the stages of a Bernoulli run, and tests
// damage its data between them.
package stage

import "context"

// A Stage is a step of the run.
type Stage string

// The stages, in order.
const (
	Setup      Stage = "setup"
	Recovery   Stage = "recovery"
	Input      Stage = "input"
	Horizontal Stage = "horizontal"
	Vertical   Stage = "vertical"
)

// An Observer is called at the end of each stage, with the matrix.
type Observer func(done Stage, matrix []uint32)

type key struct{}

// Observe returns a context whose runs call o.
func Observe(ctx context.Context, o Observer) context.Context {
	return context.WithValue(ctx, key{}, o)
}

// Done calls the context's observer, if it has one.
func Done(ctx context.Context, s Stage, matrix []uint32) {
	if o, ok := ctx.Value(key{}).(Observer); ok {
		o(s, matrix)
	}
}
