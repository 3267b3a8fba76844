package kernel

import "github.com/kummer/kummer/internal/word"

// A dense radix is computed from its definition. Rows j and radix−j enter through their sum and
// their difference, and so outputs k and radix−k share their products:
//
//	x₀ + Σ_j even(j·k)·sum_j  ±  Σ_j odd(j·k)·difference_j,  0 < j < radix/2.

// denseBytes is the rows that a dense step has in hand at a time, in L1.
const denseBytes = 24 << 10

// denseRow returns the constants for two outputs: an even and an odd one for x₀, and for
// each j up to a whole number of twos.
func denseRow(radix int) int { return 2 + 2*word.RoundUp(radix/2, 2) }

// denseConstants returns the constants of each k up to radix/2.
func (f *Field[T]) denseConstants(radix int, even, odd func(k int) uint64) []Const {
	factor := uint64(1)
	if f.k.denseDivides {
		factor = f.R
	}
	parts := make([][2]Const, radix)
	for k := range parts {
		parts[k] = [2]Const{f.Const(f.Mul(even(k), factor)), f.Const(f.Mul(odd(k), factor))}
	}
	constants := make([]Const, 0, constantCount(radix))
	for k := range radix/2 + 1 {
		for j := range radix/2 + 1 {
			constants = append(constants, parts[j*k%radix][:]...)
		}
		if radix/2%2 != 0 {
			constants = append(constants, f.zero, f.zero)
		}
	}
	return constants
}

// denseStep cuts the rows of each block into runs.
func (f *Field[T]) denseStep(dst, src []T, s *Step) {
	most := max(denseBytes/(Bits[T]()/8)/s.Radix&^15, 32)
	for b := range s.Blocks {
		var twiddles []Const
		if s.Twiddles != nil {
			twiddles = s.Twiddles[b*(s.Radix-1):][:s.Radix-1]
		}
		for from, width := 0, 0; from < s.Width; from += width {
			width = most
			if s.Width-from < most+f.k.lanes {
				width = s.Width - from
			}
			f.denseRun(dst[b*s.OutStep+from:], src[b*s.Radix*s.InStride+from:], width, s, twiddles)
		}
	}
}

// denseRun has pair put narrow sums and differences in the place of the rows, and dense make two outputs of those at a time.
func (f *Field[T]) denseRun(dst, src []T, width int, s *Step, twiddles []Const) {
	r := s.Radix
	row := func(j int) []T { return src[j*s.InStride:][:width] }
	f.k.pair(row(0), row(0), row(0), row(0), f.one, f.zero, f.p)
	for j := 1; j <= r/2; j++ {
		a, b := f.one, f.one
		if twiddles != nil {
			a, b = twiddles[j-1], twiddles[r-j-1]
		}
		f.k.pair(row(j), row(r-j), row(j), row(r-j), a, b, f.p)
	}
	for k, each := 0, denseRow(r); k <= r/2; k++ {
		minus := dst
		if k > 0 {
			minus = dst[(r-k)*s.OutStride:]
		}
		f.k.dense(dst[k*s.OutStride:][:width], minus, src, s.InStride, (r-1)*s.InStride, s.Constants[k*each:][:each], f.p)
	}
}
