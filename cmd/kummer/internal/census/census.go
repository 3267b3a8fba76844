// Package census classifies primes by the shape of n, where (p−1)/2 = m·n and m
// is the 7-smooth part, and counts the methods planned for each class.
package census

import (
	"context"

	"github.com/kummer/kummer/cmd/kummer/internal/sieve"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/planner"
	"github.com/kummer/kummer/internal/word"
)

// A Class counts the primes of one shape, and how they would be computed.
type Class struct {
	Shape    string `json:"shape"`
	Primes   uint64 `json:"primes"`
	Rader    uint64 `json:"rader"`
	Umbrella uint64 `json:"umbrella"`
	Smooth   uint64 `json:"smooth"`
}

func (c *Class) add(d Class) {
	c.Primes += d.Primes
	c.Rader += d.Rader
	c.Umbrella += d.Umbrella
	c.Smooth += d.Smooth
}

// shapes are products of one to four distinct primes, and then all other n: 1,
// those with a repeated factor, and those with five or more.
var shapes = [...]string{"n1", "n1*n2", "n1*n2*n3", "n1*n2*n3*n4", "other"}

const other = len(shapes) - 1

// A Census is the classes of a range, in the order of the paper's table.
type Census struct {
	From    uint64             `json:"from"`
	To      uint64             `json:"to"`
	Classes [len(shapes)]Class `json:"classes"`
	Total   Class              `json:"total"`
}

// Take counts the odd primes of a range. progress may be nil.
func Take(ctx context.Context, r sieve.Range, threads int, progress func(done float64)) (Census, error) {
	const width = 1 << 20
	chunks := int((max(r.To, r.From) - r.From + width - 1) / width)
	team, meter := parallel.NewTeam(ctx, threads), parallel.NewMeter(float64(chunks), progress)
	counts := make([][len(shapes)]Class, chunks)
	team.For(chunks, func(_, i int) {
		from := r.From + uint64(i)*width
		counts[i] = count(sieve.Range{From: from, To: min(from+width, r.To)})
		meter.Add(1)
	})
	if err := ctx.Err(); err != nil {
		return Census{}, err
	}
	meter.Finish()
	census := Census{From: r.From, To: r.To, Total: Class{Shape: "total"}}
	for shape, name := range shapes {
		class := &census.Classes[shape]
		class.Shape = name
		for i := range counts {
			class.add(counts[i][shape])
		}
		census.Total.add(*class)
	}
	return census, nil
}

func count(r sieve.Range) (classes [len(shapes)]Class) {
	for _, half := range r.Factored() {
		n := planner.Rough(half)
		class := &classes[shapeOf(n)]
		class.Primes++
		switch {
		case len(n) == 0:
			class.Smooth++
		case planner.UsesRader(half):
			class.Rader++
		default:
			class.Umbrella++
		}
	}
	return classes
}

func shapeOf(n []word.PrimePower) int {
	for _, f := range n {
		if f.Exp > 1 {
			return other
		}
	}
	if len(n) == 0 {
		return other
	}
	return min(len(n)-1, other)
}
