package main

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/word"
	"github.com/kummer/kummer/ntt"
)

// This file is the batches and cosets, beside our own plain transforms.

const babyBear = 1<<31 - 1<<27 + 1

// batchOf times a batch in bit-reversed order, in place, for each of its butterflies. It is on 32-bit words if q fits in them.
func batchOf(name string, n int, q uint64, opts ntt.Options, inverse bool) maker {
	return func() (r *runner, err error) {
		values := n * max(opts.Batch, 1)
		if q>>32 == 0 {
			var plan *ntt.Plan32
			plan, err = ntt.NewPlan32(n, uint32(q), opts)
			r = eitherWay(name, residues32(values, uint32(q)), plan.ForwardBitReversed, plan.InverseBitReversed, inverse)
		} else {
			var plan *ntt.Plan
			plan, err = ntt.NewPlan(n, q, opts)
			r = eitherWay(name, residues(values, q), plan.ForwardBitReversed, plan.InverseBitReversed, inverse)
		}
		r.units = float64(values / 2 * word.CeilLog2(n))
		return r, err
	}
}

func eitherWay[T kernel.Word](name string, x []T, run, undo func(dst, src []T) ([]T, error), inverse bool) *runner {
	if inverse {
		run = undo
	}
	return inProcess(name, func() error { return second(run(x, x)) })
}

// eachBatchPrime calls body for both directions of a prime for each family of kernels.
func eachBatchPrime(body func(label string, q uint64, inverse bool) error) error {
	for _, q := range []uint64{babyBear, 63<<44 + 1, kernel.Goldilocks} {
		label := fmt.Sprint(bits.Len64(q), " bits")
		if err := errors.Join(body(label, q, false), body(label+", inverse", q, true)); err != nil {
			return err
		}
	}
	return nil
}

func (c *contest) columns() error {
	return eachBatchPrime(func(label string, q uint64, inverse bool) (err error) {
		for log := 16; log <= min(24, c.maxLog) && err == nil; log += 4 {
			sides := []maker{batchOf("plain", 1<<log, q, ntt.Options{}, inverse), batchOf("shifted", 1<<log, q, ntt.Options{Shift: 31}, inverse)}
			for _, width := range []int{8, 16, 32, 100, 256} {
				opts := ntt.Options{Shift: 31, Batch: width, Interleaved: true}
				sides = append(sides, batchOf(fmt.Sprint("×", width), 1<<(log-word.CeilLog2(width)), q, opts, inverse))
			}
			_, err = c.compare(fmt.Sprintf("%s, 2^%d", label, log), 0, sides...)
		}
		return err
	})
}

func (c *contest) shortBatches() error {
	const values = 1 << 12
	return eachBatchPrime(func(label string, q uint64, inverse bool) (err error) {
		for i, layout := range []string{"rows", "columns"} {
			sides := []maker{batchOf("plain", values, q, ntt.Options{}, inverse)}
			for n := 8; n <= 256; n *= 2 {
				sides = append(sides, batchOf(fmt.Sprint("n=", n), n, q, ntt.Options{Batch: values / n, Interleaved: i == 1}, inverse))
			}
			err = errors.Join(err, second(c.compare(label+", "+layout, 0, sides...)))
		}
		return err
	})
}

const extensionRows, extensionColumns, extensionShift = 1 << 16, 32, 31

// extension takes a trace in natural order to its values on the coset, in bit-reversed order.
func (c *contest) extension() error {
	const n, width = extensionRows, extensionColumns
	trace, coefficients, dst := residues32(n*width, babyBear), memory.Huge[uint32](n*width), memory.Huge[uint32](2*n*width)
	subgroup, errSubgroup := ntt.NewPlan32(n, babyBear, ntt.Options{Batch: width, Interleaved: true})
	coset, errCoset := ntt.NewPlan32(2*n, babyBear, ntt.Options{Shift: extensionShift, Batch: width, Interleaved: true})
	batched := func() error {
		return errors.Join(second(subgroup.Inverse(coefficients, trace)), second(coset.ForwardTruncated(dst, coefficients, 2*n)))
	}
	want := memory.Huge[uint32](2 * n * width)
	glued, errGlued := byHand(want, trace)
	if err := errors.Join(errSubgroup, errCoset, errGlued); err != nil {
		return err
	}
	if err := errors.Join(batched(), glued()); err != nil || !slices.Equal(want, dst) {
		return errors.Join(errors.New("the two extensions differ"), err)
	}
	return second(c.compare("extension", 1e6, timed("kummer", batched), timed("column-by-column", glued)))
}

func timed(name string, run func() error) maker {
	return func() (*runner, error) { return inProcess(name, run), nil }
}

// byHand returns the extension by plans with no options: it transposes in tiles, and scales by kept powers of the shift.
func byHand(dst, trace []uint32) (func() error, error) {
	const n, width, tile = extensionRows, extensionColumns, 16
	subgroup, errSubgroup := ntt.NewPlan32(n, babyBear, ntt.Options{})
	double, errDouble := ntt.NewPlan32(2*n, babyBear, ntt.Options{})
	const stride = 2*n + tile // so that the columns do not share their cache sets
	powers, columns := make([]uint32, n), memory.Huge[uint32](stride*width)
	for i, power := 0, uint64(1); i < n; i, power = i+1, power*extensionShift%babyBear {
		powers[i] = uint32(power)
	}
	transpose := func(dst, src []uint32, dstStride, srcStride, rows, columns int) {
		for r0 := 0; r0 < rows; r0 += tile {
			for c0 := 0; c0 < columns; c0 += tile {
				for r := r0; r < r0+tile; r++ {
					for c, v := range src[r*srcStride+c0:][:tile] {
						dst[(c0+c)*dstStride+r] = v
					}
				}
			}
		}
	}
	return func() (err error) {
		transpose(columns, trace, stride, width, n, width)
		for k := range width {
			x := columns[k*stride:][:2*n]
			err = errors.Join(err, second(subgroup.Inverse(x[:n], x[:n])))
			for i, power := range powers {
				x[i] = uint32(uint64(x[i]) * uint64(power) % babyBear)
			}
			clear(x[n:])
			err = errors.Join(err, second(double.ForwardBitReversed(x, x)))
		}
		transpose(dst, columns, width, stride, width, 2*n)
		return err
	}, errors.Join(errSubgroup, errDouble)
}

func second[T any](_ T, err error) error { return err }
