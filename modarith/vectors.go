package modarith

import (
	"fmt"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/word"
)

// A slicer is a [vectors]. An importer that saw that type would compile its methods again.
type slicer[T kernel.Word] interface {
	Each(op sliceOp, dst []T, w T, a, b, c []T) ([]T, error)
	Dot(a, b []T) (T, error)
}

// A sliceOp is one of the operations that give a slice.
type sliceOp int

// They are in the order of the number of slices that they take.
const (
	reducing sliceOp = iota
	scaling
	inverting
	adding
	subtracting
	multiplying
	multiplyingAndAdding
)

func (op sliceOp) operands() int {
	switch {
	case op < adding:
		return 1
	case op < multiplyingAndAdding:
		return 2
	}
	return 3
}

// vectors is the operations on slices. They go a run at a time, which stays in L1 between the check that it is reduced and its kernels.
type vectors[T kernel.Word] struct {
	mod    word.Modulus
	field  *kernel.Field[T] // nil for a large even modulus
	ring32 *kernel.Ring32   // nil on 64-bit words
	// timesR cancels the division by R in a product of the kernels.
	timesR kernel.Const
}

// runWords is the memory of a run, and of each of spareRuns in scratch: one for each operand, and one more.
const runWords, spareRuns = 512, 4

func runLength[T kernel.Word]() int { return runWords * 64 / kernel.Bits[T]() }

func newVectors[T kernel.Word](q uint64) *vectors[T] {
	v := &vectors[T]{mod: word.NewModulus(q)}
	if kernel.HasField(kernel.Bits[T](), q) {
		v.field = kernel.NewField[T](q)
		v.timesR = v.field.Const(v.field.R)
	}
	if kernel.Bits[T]() == 32 {
		v.ring32 = kernel.NewRing32(uint32(q))
	}
	return v
}

// multiplies reports whether the kernels multiply one slice by another. Montgomery's product needs an odd modulus.
func (v *vectors[T]) multiplies() bool { return v.mod.Q%2 == 1 }

// reduced returns the residues of a run: x itself if it can, and else spare.
func (v *vectors[T]) reduced(x, spare []T) []T {
	if v.field.Reduced(x) {
		return x
	}
	v.field.Residues(spare[:len(x)], x)
	return spare[:len(x)]
}

func differentLengths(a, b int) error {
	return fmt.Errorf("%w: operands of %d and %d values", ErrLength, a, b)
}

// Each checks the arguments of an operation, finds its memory, and runs it. Only scaling has a w.
func (v *vectors[T]) Each(op sliceOp, dst []T, w T, a, b, c []T) ([]T, error) {
	n, all := len(a), [...][]T{a, b, c}
	in, words := all[:op.operands()], uint64(spareRuns*runWords)
	for _, x := range in {
		if len(x) != n {
			return nil, differentLengths(n, len(x))
		}
	}
	if op == inverting {
		words += inversionWords[T](n)
	}
	dst, err := memory.Destination(dst, n, words)
	if err != nil {
		return nil, err
	}
	// After a partial overlap, the results go to scratch first, so that none overwrites an operand that is still to be read.
	isSkewed := memory.Skewed(dst, a) || memory.Skewed(dst, b) || memory.Skewed(dst, c)
	if isSkewed {
		words += uint64(memory.WordsFor[T](n))
	}
	buffer, err := memory.Get(words)
	if err != nil {
		return nil, err
	}
	defer buffer.Put()
	s, results := memory.Stack(buffer.Words), dst
	if isSkewed {
		results = memory.Take[T](&s, n)
	}
	switch {
	case op == inverting:
		if !v.invert(s, results, a) {
			return nil, v.firstNotInvertible(a)
		}
	case v.field == nil || op >= multiplying && !v.multiplies():
		v.inWords(op, results, v.mod.Reduce(uint64(w)), in)
	default:
		v.inRuns(op, results, v.mod.Reduce(uint64(w)), in, memory.Cast[T](s))
	}
	if isSkewed {
		copy(dst, results)
	}
	return dst, nil
}

func (v *vectors[T]) inRuns(op sliceOp, dst []T, w uint64, in [][]T, spare []T) {
	f, length := v.field, runLength[T]()
	factor := f.Const(w)
	// Scale reduces any word, except in the vectors for 50 bits.
	scalesFirst := (op == scaling || op == multiplying) && (kernel.Bits[T]() == 32 || f.Q >= kernel.VectorLimit)
	for from := 0; from < len(dst); from += length {
		run := dst[from:min(from+length, len(dst))]
		var x [3][]T
		for i, operand := range in {
			if x[i] = operand[from:][:len(run)]; i > 0 || !scalesFirst {
				x[i] = v.reduced(x[i], spare[i*length:])
			}
		}
		switch last := spare[3*length:][:len(run)]; op {
		case adding:
			f.Plus(run, x[0], x[1])
		case subtracting:
			f.Minus(run, x[0], x[1])
		case scaling:
			f.Scale(run, x[0], factor)
		case multiplying:
			if f.R != 1 || scalesFirst {
				f.Scale(last, x[0], v.timesR)
				x[0] = last
			}
			f.Product(run, x[0], x[1])
		case multiplyingAndAdding:
			f.Product(last, x[0], x[1])
			f.MulAdd(run, x[2], last, v.timesR)
		default:
			copy(run, x[0])
		}
	}
}

// inWords is inRuns with no kernels.
func (v *vectors[T]) inWords(op sliceOp, dst []T, w uint64, in [][]T) {
	m := &v.mod
	for i := range dst {
		var x [3]uint64
		for k, operand := range in {
			x[k] = m.Reduce(uint64(operand[i]))
		}
		switch op {
		case adding:
			x[0] = m.Add(x[0], x[1])
		case subtracting:
			x[0] = m.Sub(x[0], x[1])
		case scaling:
			x[0] = m.Mul(x[0], w)
		case multiplying, multiplyingAndAdding:
			x[0] = m.Add(m.Mul(x[0], x[1]), x[2])
		default:
		}
		dst[i] = T(x[0])
	}
}

func (v *vectors[T]) Dot(a, b []T) (T, error) {
	if len(a) != len(b) {
		return 0, differentLengths(len(a), len(b))
	}
	if v.ring32 == nil { // one product of words for each term, with no reduction, is faster than Montgomery's in vectors
		return T(v.mod.Dot(memory.Cast[uint64](a), memory.Cast[uint64](b))), nil
	}
	return T(v.ring32.Dot(memory.Cast[uint32](a), memory.Cast[uint32](b))), nil
}
