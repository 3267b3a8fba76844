package main

import (
	"github.com/kummer/kummer/cmd/kummer/internal/console"
	"github.com/kummer/kummer/cmd/kummer/internal/schedule"
)

// inTurn runs the items under one bar, each weighted by its prime, and shows
// the results of each as it ends.
func inTurn[T any](c *console.Console, label string, items []T, prime func(T) uint32, do func(item T, progress func(float64)) error) error {
	var total, done float64
	for _, item := range items {
		total += float64(prime(item))
	}
	progress := c.StartProgress(label)
	for _, item := range items {
		share := float64(prime(item)) / total
		if err := do(item, schedule.Portion(progress, done, share)); err != nil {
			return err
		}
		if err := c.Flush(); err != nil {
			return err
		}
		done += share
	}
	return nil
}
