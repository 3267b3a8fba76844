package main

import (
	"errors"
	"fmt"
	"math/bits"
	"unsafe"

	"github.com/consensys/gnark-crypto/field/babybear"
	"github.com/consensys/gnark-crypto/field/goldilocks"

	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/word"
	"github.com/kummer/kummer/modarith"
	"github.com/kummer/kummer/poly"
)

// This file is the arithmetic on slices, beside gnark-crypto's, and the division by few terms, beside a plain loop.

type ourSlices[T kernel.Word] interface {
	AddSlice(dst, a, b []T) ([]T, error)
	SubSlice(dst, a, b []T) ([]T, error)
	MulSlice(dst, a, b []T) ([]T, error)
	MulAddSlice(dst, a, b, c []T) ([]T, error)
	ScaleSlice(dst, a []T, w T) ([]T, error)
	InvSlice(dst, a []T) ([]T, error)
	Dot(a, b []T) (T, error)
}

type gnarkVector[E any, V ~[]E] interface {
	*V
	Add(a, b V)
	Sub(a, b V)
	Mul(a, b V)
	ScalarMul(a V, w *E)
	InnerProduct(b V) E
}

// compareSlices gives both sides the same four slices, which are the quarters of x.
func compareSlices[T kernel.Word, E any, V ~[]E, P gnarkVector[E, V]](c *contest, label string, m ourSlices[T], x []T, invert func([]E) []E) (err error) {
	n := len(x) / 4
	for i, v := range x {
		x[i] = max(v, 1)
	}
	dst, a, b, addend := x[:n], x[n:2*n], x[2*n:3*n], x[3*n:]
	vector := func(x []T) V { return unsafe.Slice((*E)(unsafe.Pointer(&x[0])), n) }
	z, u, v, w := vector(dst), vector(a), vector(b), vector(addend)
	for _, op := range []struct {
		name   string
		ours   func() error
		theirs func()
	}{
		{"Add", func() error { return second(m.AddSlice(dst, a, b)) }, func() { P(&z).Add(u, v) }},
		{"Sub", func() error { return second(m.SubSlice(dst, a, b)) }, func() { P(&z).Sub(u, v) }},
		{"Mul", func() error { return second(m.MulSlice(dst, a, b)) }, func() { P(&z).Mul(u, v) }},
		{"MulAdd", func() error { return second(m.MulAddSlice(dst, a, b, addend)) }, func() { P(&z).Mul(u, v); P(&z).Add(z, w) }},
		{"Scale", func() error { return second(m.ScaleSlice(dst, a, b[0])) }, func() { P(&z).ScalarMul(u, &v[0]) }},
		{"Dot", func() error { return second(m.Dot(a, b)) }, func() { P(&u).InnerProduct(v) }},
		{"Inv", func() error { return second(m.InvSlice(dst, a)) }, func() { invert(u) }},
	} {
		theirs := timed("gnark-crypto", func() error { op.theirs(); return nil })
		err = errors.Join(err, second(c.compare(op.name+", "+label, float64(n), timed("kummer", op.ours), theirs)))
	}
	return err
}

func (c *contest) slices() error {
	m32, err32 := modarith.NewModulus32(babyBear)
	m64, err64 := modarith.NewModulus(kernel.Goldilocks)
	err := errors.Join(err32, err64)
	for log := 10; log <= min(20, c.maxLog) && err == nil; log += 5 {
		err = errors.Join(
			compareSlices[uint32, babybear.Element, babybear.Vector](c, fmt.Sprintf("31 bits, 2^%d", log), m32, residues32(4<<log, babyBear), babybear.BatchInvert),
			compareSlices[uint64, goldilocks.Element, goldilocks.Vector](c, fmt.Sprintf("64 bits, 2^%d", log), m64, residues(4<<log, kernel.Goldilocks), goldilocks.BatchInvert))
	}
	return err
}

func (c *contest) sparseDivisors() (err error) {
	const n = 1 << 16
	for _, q := range []uint64{998244353, 1<<62 - 57} {
		ring, errRing := poly.NewRing(q)
		if errRing != nil {
			return errRing
		}
		a, quo, rem := residues(n, q), make([]uint64, n), make([]uint64, n)
		for _, degree := range []int{1, 8, 64, n / 2} {
			b, constant := make([]uint64, degree+1), q/3
			b[0], b[degree] = q-constant, 1
			loop := func() error {
				for i := copy(quo, a) - 1; i >= degree; i-- {
					high, low := word.MulAdd(quo[i], constant, quo[i-degree])
					_, quo[i-degree] = bits.Div64(high, low, q)
				}
				return nil
			}
			err = errors.Join(err, second(c.compare(fmt.Sprintf("x^%d − c, %d bits", degree, bits.Len64(q)), n, timed("kummer", func() error {
				_, _, err := ring.DivMod(quo, rem, a, b)
				return err
			}), timed("loop", loop))))
		}
	}
	return err
}
