package kernel

// A dense radix is computed from its definition. Rows j and radix−j enter through their sum and
// their difference, and so outputs k and radix−k share their products:
//
//	x₀ + Σ_j even(j·k)·sum_j  ±  Σ_j odd(j·k)·difference_j,  0 < j < radix/2.

// denseBytes is the rows that a dense step has in hand at a time, in L1.
const denseBytes = 24 << 10

// denseConstants returns an even and an odd constant for each j, for each k, both from 1 to radix/2.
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
	for k := 1; k <= radix/2; k++ {
		for j := 1; j <= radix/2; j++ {
			constants = append(constants, parts[j*k%radix][:]...)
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

// denseRun has the kernel pair replace the rows by their sums and differences, in [0, 2Q) or ±1.75Q, and add up output 0.
// Then the kernel dense makes two outputs at a time.
func (f *Field[T]) denseRun(dst, src []T, width int, s *Step, twiddles []Const) {
	r := s.Radix
	row := func(j int) []T { return src[j*s.InStride:][:width] }
	f.k.reducePartly(row(0), row(0), f.p)
	before := row(0)
	for j := 1; j <= r/2; j++ {
		a, b := f.one, f.one
		if twiddles != nil {
			a, b = twiddles[j-1], twiddles[r-j-1]
		}
		f.k.pair(row(j), row(r-j), dst, row(j), row(r-j), before, a, b, f.p)
		before = dst
	}
	for k := 1; k <= r/2; k++ {
		f.k.dense(dst[k*s.OutStride:][:width], dst[(r-k)*s.OutStride:], src, s.InStride, (r-1)*s.InStride, s.Constants[(k-1)*(r-1):][:r-1], f.p)
	}
}
