package kummer

import (
	"context"
	"math/big"
	"math/bits"
	"reflect"
	"runtime"
	"slices"
	"strings"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/bigint"
	"github.com/kummer/kummer/bluestein"
	"github.com/kummer/kummer/cyclotomic"
	"github.com/kummer/kummer/goodthomas"
	"github.com/kummer/kummer/modarith"
	"github.com/kummer/kummer/ntt"
	"github.com/kummer/kummer/poly"
	"github.com/kummer/kummer/rader"
)

// This file is the table of calls that run under a ulimit. Every exported function and method has a row.

// A call is a function and its arguments. An argument that is itself a call stands for its first result.
type call struct {
	function  any
	arguments []any
}

func of(function any, arguments ...any) call { return call{function, arguments} }

// name returns one such as "ntt.Plan.Forward".
func (c call) name() string {
	name := runtime.FuncForPC(reflect.ValueOf(c.function).Pointer()).Name()
	return strings.NewReplacer(module, "", "(*", "", ")", "", "[...]", "").Replace(name)
}

// prepare makes the arguments, and returns the function that makes the call.
func (c call) prepare() func() (first any, err error) {
	function, values := reflect.ValueOf(c.function), make([]reflect.Value, len(c.arguments))
	for i, argument := range c.arguments {
		if inner, ok := argument.(call); ok {
			var err error
			if argument, err = inner.prepare()(); err != nil {
				panic(err)
			}
		}
		if values[i] = reflect.Zero(function.Type().In(i)); argument != nil {
			values[i] = reflect.ValueOf(argument).Convert(values[i].Type())
		}
	}
	return func() (first any, err error) {
		for _, result := range slices.Backward(function.Call(values)) {
			if first = result.Interface(); err == nil {
				err, _ = first.(error)
			}
		}
		return first, err
	}
}

// counting returns first, first+1, ….
func counting[T uint32 | uint64 | int64 | big.Word](first T, n int) []T {
	x := make([]T, n)
	for i := range x {
		x[i] = first + T(i)
	}
	return x
}

func words(n int) call   { return of(counting[uint64], 1, n) }
func words32(n int) call { return of(counting[uint32], 1, n) }

func integer(bitLength int) call {
	return of(func() *big.Int { return new(big.Int).SetBits(counting[big.Word](1, bitLength/bits.UintSize)) })
}

func integers(count, bitLength int) call {
	return of(func(x *big.Int) []*big.Int { return slices.Repeat([]*big.Int{x}, count) }, integer(bitLength))
}

func primes(count int) (list []uint64) {
	for q := anyPrime; len(list) < count; list = append(list, q) {
		q, _ = modarith.PrimeBelow(q, 2)
	}
	return list
}

const (
	// long words are 16 MiB, which is above the size that goes unchecked.
	long = 1 << 21
	// anyPrime has no roots of unity to speak of. The others have them for long values, and for roughLength.
	anyPrime    = uint64(1<<62 - 57)
	smoothPrime = uint64(998244353)
	roughLength = 600011
	// The Bernoulli numbers modulo largePrime take over 16 MB.
	largePrime = 8000009
	// These are an irregular pair.
	irregularPrime, index = 3238481, 627956
)

var (
	background = context.Background()
	twoThreads = ntt.ProductOptions{Threads: 2}
	roughPrime = of(modarith.PrimeBelow, uint64(1)<<50, 2*roughLength)

	calculator = of(bigint.With, background, bigint.Options{Threads: 2})
	modulus    = of(modarith.NewModulus, anyPrime)
	modulus32  = of(modarith.NewModulus32, smoothPrime)
	montgomery = of(modarith.NewMontgomery, anyPrime)
	form       = of((*modarith.Montgomery).ToForm, montgomery, 2)
	ring       = of(poly.NewRing, anyPrime)
	divisor    = of((*poly.Ring).NewDivisor, ring, words(long/4+1))
	plan       = of(ntt.NewPlan, long, smoothPrime, nil)
	plan32     = of(ntt.NewPlan32, 2*long, smoothPrime, nil)
	operand    = of(ntt.NewOperand, words(long/2), long/2, anyPrime, twoThreads)
	operand32  = of(ntt.NewOperand32, words32(long), long, 1000000007, nil)
	byRader    = of(rader.NewPlan, roughLength, roughPrime, nil)
	byChirp    = of(bluestein.NewPlan, roughLength, roughPrime, nil)
	anyLength  = of(goodthomas.NewPlan, 2*roughLength, roughPrime, nil)
	array      = of(goodthomas.NewMultiPlan, []int{2, roughLength}, roughPrime, nil)
	character  = of(bernoulli.NewCharacter, -4)
	indexMap   = of(goodthomas.NewMap, 1<<15, 1<<15-1)
)

// batch returns a plan for about long values.
func batch(n int, interleaved bool) call {
	return of(ntt.NewPlan, n, smoothPrime, ntt.Options{Shift: 3, Batch: long / n, Interleaved: interleaved})
}

// largeCalls take memory that grows with their arguments.
var largeCalls = []call{
	of((*modarith.Modulus).AddSlice, modulus, nil, words(long), words(long)),
	of((*modarith.Modulus).SubSlice, modulus, nil, words(long), words(long)),
	of((*modarith.Modulus).MulSlice, modulus, nil, words(long), words(long)),
	of((*modarith.Modulus).ScaleSlice, modulus, nil, words(long), 3),
	of((*modarith.Modulus).ReduceSlice, modulus, nil, words(long)),
	of((*modarith.Modulus).MulAddSlice, modulus, nil, words(long), words(long), words(long)),
	of((*modarith.Modulus).InvSlice, modulus, nil, words(long)),
	of((*modarith.Modulus32).AddSlice, modulus32, nil, words32(2*long), words32(2*long)),
	of((*modarith.Modulus32).SubSlice, modulus32, nil, words32(2*long), words32(2*long)),
	of((*modarith.Modulus32).MulSlice, modulus32, nil, words32(2*long), words32(2*long)),
	of((*modarith.Modulus32).MulAddSlice, modulus32, nil, words32(2*long), words32(2*long), words32(2*long)),
	of((*modarith.Modulus32).ScaleSlice, modulus32, nil, words32(2*long), 3),
	of((*modarith.Modulus32).ReduceSlice, modulus32, nil, words32(2*long)),
	of((*modarith.Modulus32).InvSlice, modulus32, nil, words32(2*long)),
	of(mulSliceOverlapping, modulus, words(long)),

	of(ntt.Convolve, nil, words(long/2), words(long/2), anyPrime),
	of(ntt.Convolve, nil, words(long/2+9999), words(long/2), 1000000007),
	of(ntt.Convolve, nil, words(2*long), words(1<<17), anyPrime),
	of(ntt.ConvolveCyclic, nil, words(long/2-1), words(long/2-1), anyPrime),
	of(ntt.ConvolveNegacyclic, nil, words(long), words(long), smoothPrime),
	of(ntt.ConvolveMiddle, nil, words(long), words(long/2), anyPrime),
	of(ntt.ConvolveContext, background, nil, words(2*long), words(1<<17), anyPrime, twoThreads),
	of(ntt.Convolve32, nil, words32(long), words32(long), 1000000007),
	of(ntt.Convolve32Context, background, nil, words32(2*long), words32(4), 7, twoThreads),
	of(ntt.ConvolveUint64, nil, words(long/2), words(long/2)),
	of(ntt.ConvolveUint64Context, background, nil, words(long/2), words(long/2), twoThreads),
	of(ntt.ConvolveInt64, nil, of(counting[int64], 1, long/2), of(counting[int64], 1, long/2)),
	of(ntt.ConvolveInt64Big, of(counting[int64], int64(1<<40), long/4), of(counting[int64], 1, long/4)),
	of(ntt.MulInt, nil, integer(32*long), integer(32*long)),
	of(ntt.MulInt, nil, integer(64*long), integer(640)),
	of(ntt.MulIntContext, background, nil, integer(128*long), integer(1<<23), ntt.IntOptions{Threads: 2}),

	operand, operand32,
	of(ntt.NewOperand32, words32(2*long), 8, 7, nil),
	of(ntt.NewOperandUint64, words(long), 8, nil),
	of((*ntt.Operand).Convolve, operand, nil, words(long/2)),
	of((*ntt.Operand).ConvolveContext, operand, background, nil, words(long/2)),
	of((*ntt.Operand32).Convolve, operand32, nil, words32(long)),
	of((*ntt.Operand32).ConvolveContext, operand32, background, nil, words32(long)),

	of((*ntt.Plan).Forward, plan, nil, words(long)),
	of((*ntt.Plan).Inverse, plan, nil, words(long)),
	of((*ntt.Plan).ForwardBitReversed, plan, nil, words(long)),
	of((*ntt.Plan).InverseBitReversed, plan, nil, words(long)),
	of((*ntt.Plan).ForwardTruncated, plan, nil, words(9), long-9),
	of((*ntt.Plan).InverseTruncated, plan, nil, words(long-9)),
	of((*ntt.Plan).Forward, batch(1<<10, true), nil, words(long)),
	of((*ntt.Plan).Forward, batch(7<<8, true), nil, words(long/(7<<8)*7<<8)),
	of((*ntt.Plan).ForwardTruncated, batch(1<<10, true), nil, words(long/4*3), 999),
	of((*ntt.Plan).ForwardTruncated, batch(1<<10, false), nil, words(long/4*3), 999),
	of((*ntt.Plan32).Forward, plan32, nil, words32(2*long)),
	of((*ntt.Plan32).Inverse, plan32, nil, words32(2*long)),
	of((*ntt.Plan32).ForwardBitReversed, plan32, nil, words32(2*long)),
	of((*ntt.Plan32).InverseBitReversed, plan32, nil, words32(2*long)),
	of((*ntt.Plan32).ForwardTruncated, plan32, nil, words32(2*long), 9),
	of((*ntt.Plan32).InverseTruncated, plan32, nil, words32(2*long-9)),

	byRader, byChirp, anyLength, array,
	of((*rader.Plan).Forward, byRader, nil, words(roughLength)),
	of((*rader.Plan).Inverse, byRader, nil, words(roughLength)),
	of((*rader.Plan).Operands, byRader, words(roughLength)),
	of((*bluestein.Plan).Forward, byChirp, nil, words(roughLength)),
	of((*bluestein.Plan).Inverse, byChirp, nil, words(roughLength)),
	of((*bluestein.Plan).Operands, byChirp, words(roughLength)),
	of((*goodthomas.Plan).Forward, anyLength, nil, words(2*roughLength)),
	of((*goodthomas.Plan).Inverse, anyLength, nil, words(2*roughLength)),
	of((*goodthomas.MultiPlan).Forward, array, nil, words(2*roughLength)),
	of((*goodthomas.MultiPlan).Inverse, array, nil, words(2*roughLength)),

	of((*poly.Ring).Inverse, ring, nil, words(long/2), 3*long/8+9),
	of((*poly.Ring).Log, ring, nil, words(long/8), long/2),
	of((*poly.Ring).Exp, ring, nil, of(counting[uint64], 0, long/2), long/2),
	of((*poly.Ring).DivMod, ring, nil, nil, words(long/2), words(long/4+9)),
	of((*poly.Ring).Evaluate, ring, nil, words(long/4), words(long/32+9)),
	of((*poly.Ring).DivMod, ring, nil, nil, words(long), words(2)),
	of((*poly.Ring).Add, ring, nil, words(long), words(long/2)),
	of((*poly.Ring).Sub, ring, nil, words(long/2), words(long)),
	of((*poly.Ring).Mul, ring, nil, words(long/2), words(long/4+9)),
	of((*poly.Ring).Pow, ring, nil, words(9), uint64(1)<<40, long/4),
	of((*poly.Ring).Sqrt, ring, nil, words(long/8), long/2),
	of((*poly.Ring).GCD, ring, nil, words(long/4+9), words(long/4)),
	of((*poly.Ring).ExtendedGCD, ring, nil, nil, nil, words(long/4+9), words(long/4)),
	of((*poly.Ring).Resultant, ring, words(long/4+9), words(long/4)),
	of((*poly.Ring).MinimalPolynomial, ring, nil, words(long/4)),
	of((*poly.Ring).Roots, of(poly.NewRing, 5), nil, words(long/2-1)),
	divisor, of((*poly.Divisor).Reduce, divisor, nil, words(long)),
	of((*poly.Divisor).Mul, divisor, nil, words(long/8), words(long/4)),
	of((*poly.Divisor).Pow, divisor, nil, words(long/4), big.NewInt(3)),
	of((*poly.Ring).Interpolate, ring, nil, words(long/32), words(long/32)),

	of(bigint.Mul, nil, integer(32*long), integer(32*long)),
	of(bigint.QuoRem, nil, nil, integer(32*long), integer(16*long)),
	of(bigint.Sqrt, nil, integer(32*long)),
	of(bigint.Pow, nil, big.NewInt(3), 20*long),
	of(bigint.Text, integer(8*long), 10),
	of(bigint.SetString, nil, of(strings.Repeat, "7", 4*long), 10),
	of(bigint.GCD, nil, new(big.Int), nil, integer(4*long), integer(3*long)),
	of(bigint.Product, nil, integers(64, long/4)),
	of(bigint.CRT, nil, words(long/32), of(primes, long/32)),
	of(bigint.Convolve, integers(long/256, 1024), integers(long/256, 1024)),
	of(bigint.Calculator.Mul, calculator, nil, integer(32*long), integer(32*long)),
	of(bigint.Calculator.QuoRem, calculator, nil, nil, integer(64*long), integer(640)),
	of(bigint.Calculator.Sqrt, calculator, nil, integer(20*long)),
	of(bigint.Calculator.Pow, calculator, nil, integer(8*long), 3),
	of(bigint.Calculator.Text, calculator, integer(32*long), 16),
	of(bigint.Calculator.SetString, calculator, nil, of(strings.Repeat, "7", 4*long), 8),
	of(bigint.Calculator.GCD, calculator, nil, nil, nil, integer(32*long), integer(long)),
	of(bigint.Calculator.Product, calculator, nil, integers(long/16, 128)),
	of(bigint.Calculator.CRT, calculator, nil, words(long/32), of(primes, long/32)),
	of(bigint.Calculator.Convolve, calculator, integers(1, 32*long), integers(4, 640)),

	of(bernoulli.Table, long, anyPrime),
	of(bernoulli.IrregularIndices[int], largePrime),
	of(bernoulli.Compute[int], background, largePrime, bernoulli.Options{Threads: 2, MemoryLimit: 1 << 40}),
	of(bernoulli.ModP[int], largePrime),
	of(bernoulli.ModPContext[int], background, largePrime, bernoulli.Options{Threads: 2}),
	of(bernoulli.NewPlan[int], largePrime, nil),
	of((*bernoulli.Character).IrregularIndices, character, largePrime),
	of((*bernoulli.Character).Compute, character, background, largePrime, bernoulli.Options{Threads: 2}),
	of((*bernoulli.Character).ModP, character, largePrime),
	of((*bernoulli.Character).ModPContext, of(bernoulli.NewCharacter, 1048573), background, largePrime, nil),
	of((*bernoulli.Character).NewPlan, character, largePrime, nil),
	of(cyclotomic.VerifyPrime[int], largePrime),
	of(cyclotomic.VerifyPrimeContext[int], background, largePrime, nil),
}

// slowCalls would take hours if they had the memory.
var slowCalls = []call{
	of(bernoulli.Number, bernoulli.MaxNumberIndex), of(bernoulli.NumberContext, background, 1<<21, bernoulli.Options{Threads: 2}),
	of(cyclotomic.RelativeClassNumber[int], 4194301), of(cyclotomic.RelativeClassNumberContext[int], background, 1000003, cyclotomic.Options{Threads: 2}),
}

func mulSliceOverlapping(m *modarith.Modulus, x []uint64) ([]uint64, error) {
	return m.MulSlice(x[1:len(x)-1], x[2:], x[:len(x)-2])
}

// smallCalls take little memory whatever their arguments, and work when a ulimit leaves only the runtime's reserve.
var smallCalls = []call{
	of(modarith.CRT, []uint64{1, 2}, []uint64{3, 5}), of(modarith.IsPrime, anyPrime), of(modarith.Factor, anyPrime-1),
	of(modarith.Order, 2, anyPrime), of(modarith.PrimitiveRoot, anyPrime), of(modarith.RootOfUnity, 2, anyPrime), roughPrime,
	of(modarith.PrimePower.Value, modarith.PrimePower{Prime: 2, Exp: 9}),
	modulus, of((*modarith.Modulus).Modulus, modulus), of((*modarith.Modulus).Reduce, modulus, 2),
	of((*modarith.Modulus).Add, modulus, 2, 3), of((*modarith.Modulus).Sub, modulus, 2, 3), of((*modarith.Modulus).Neg, modulus, 2),
	of((*modarith.Modulus).Mul, modulus, 2, 3), of((*modarith.Modulus).Pow, modulus, 2, 3), of((*modarith.Modulus).Inv, modulus, 2),
	of((*modarith.Modulus).Shoup, modulus, 2), of(modarith.Shoup.Mul, of((*modarith.Modulus).Shoup, modulus, 2), 3),
	of((*modarith.Modulus).Dot, modulus, words(9), words(9)), of((*modarith.Modulus32).Dot, modulus32, words32(9), words32(9)),
	modulus32, of((*modarith.Modulus32).Modulus, modulus32), of((*modarith.Modulus32).Reduce, modulus32, 2),
	of((*modarith.Modulus32).Add, modulus32, 2, 3), of((*modarith.Modulus32).Sub, modulus32, 2, 3), of((*modarith.Modulus32).Neg, modulus32, 2),
	of((*modarith.Modulus32).Mul, modulus32, 2, 3), of((*modarith.Modulus32).Pow, modulus32, 2, 3), of((*modarith.Modulus32).Inv, modulus32, 2),
	of((*modarith.Modulus32).Shoup, modulus32, 2), of(modarith.Shoup32.Mul, of((*modarith.Modulus32).Shoup, modulus32, 2), 3),
	of((*poly.Ring).With, ring, background, nil),
	montgomery, form, of((*modarith.Montgomery).Modulus, montgomery), of((*modarith.Montgomery).FromForm, montgomery, form),
	of((*modarith.Montgomery).Add, montgomery, form, form), of((*modarith.Montgomery).Sub, montgomery, form, form),
	of((*modarith.Montgomery).Mul, montgomery, form, form), of((*modarith.Montgomery).Pow, montgomery, form, 3),

	of(ntt.Kind.String, ntt.Middle), ring, calculator,
	plan, of((*ntt.Plan).Len, plan), of((*ntt.Plan).Modulus, plan), of((*ntt.Plan).Root, plan),
	plan32, of((*ntt.Plan32).Len, plan32), of((*ntt.Plan32).Modulus, plan32), of((*ntt.Plan32).Root, plan32),
	of(rader.Decompose, roughLength), of(rader.Decomposition.Long, of(rader.Decompose, roughLength)),
	of((*rader.Plan).Len, byRader), of((*rader.Plan).Modulus, byRader), of((*rader.Plan).Root, byRader),
	of((*bluestein.Plan).Len, byChirp), of((*bluestein.Plan).Modulus, byChirp), of((*bluestein.Plan).Root, byChirp),
	of((*goodthomas.Plan).Len, anyLength), of((*goodthomas.Plan).Modulus, anyLength), of((*goodthomas.Plan).Root, anyLength),
	of((*goodthomas.MultiPlan).Len, array), of((*goodthomas.MultiPlan).Modulus, array),
	of((*goodthomas.MultiPlan).Roots, array), of((*goodthomas.MultiPlan).Shape, array),
	indexMap, of(goodthomas.Map.Rows, indexMap), of(goodthomas.Map.Columns, indexMap),
	of(goodthomas.Map.Input, indexMap, 2, 3), of(goodthomas.Map.Output, indexMap, 2, 3),

	of(bernoulli.Single[int], largePrime, 2), of(bernoulli.SingleContext[int], background, largePrime, 2, nil),
	of(bernoulli.NewCharacter, 1048573), of((*bernoulli.Character).Discriminant, character),
	of((*bernoulli.Character).Single, character, largePrime, 3), of((*bernoulli.Character).SingleContext, character, background, largePrime, 3, nil),
	of((*bernoulli.Workspace).Bytes, new(bernoulli.Workspace)), of((*bernoulli.Workspace).Release, new(bernoulli.Workspace)),
	of(bernoulli.Bound.String, 0), of(bernoulli.Bound.MarshalText, 0), of((*bernoulli.Bound).UnmarshalText, new(bernoulli.Bound), "worst-case"),
	of(bernoulli.Method.String, 0), of(bernoulli.Method.MarshalText, 0), of((*bernoulli.Method).UnmarshalText, new(bernoulli.Method), "auto"),

	of(cyclotomic.Verify[int], irregularPrime, index), of(cyclotomic.VerifyContext[int], background, irregularPrime, index, nil),
	of(cyclotomic.Recheck, background, of(cyclotomic.Verify[int], irregularPrime, index), nil),
	of(cyclotomic.Criterion.String, cyclotomic.Beta), of(cyclotomic.Criterion.MarshalText, cyclotomic.Beta),
	of((*cyclotomic.Criterion).UnmarshalText, new(cyclotomic.Criterion), "beta"),
	of(cyclotomic.Verdict.String, cyclotomic.Verified), of(cyclotomic.Verdict.MarshalText, cyclotomic.Verified),
	of((*cyclotomic.Verdict).UnmarshalText, new(cyclotomic.Verdict), "verified"),
}
