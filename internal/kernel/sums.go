package kernel

// This file is the methods of a Ring that add up the parts of one slice.

// Total returns the sum of x, all in [0, Q). It overwrites spare. Neither is empty.
func (r *Ring[T]) Total(x, spare []T) (sum uint64) {
	if r.ops.total == nil {
		return uint64(r.SumPeriods(x, spare, 1)[0])
	}
	for len(x) >= 16 {
		n := min(len(x)&^15, MaxCall)
		sum, x = r.Reduce(sum+r.ops.total(x[:n], r.p)), x[n:]
	}
	for _, v := range x {
		sum += uint64(v)
	}
	return r.Reduce(sum)
}

// AddRuns adds to sums the runs of x that start a stride apart, all in [0, Q).
func (r *Ring[T]) AddRuns(sums, x []T, stride int) {
	for ; len(x) > 0; x = x[min(stride, len(x)):] {
		r.Plus(sums[:min(len(sums), len(x))], sums, x)
	}
}

// SumPeriods returns the sum of the one or more whole periods that make up x, all in [0, Q). It
// adds as many at a time as fit in spare, where the sum lies.
func (r *Ring[T]) SumPeriods(x, spare []T, period int) []T {
	sums := spare[:min(len(spare)/period*period, len(x))]
	copy(sums, x)
	r.AddRuns(sums, x[len(sums):], len(sums))
	for n := len(sums) / period; n > 1; n -= n / 2 {
		r.Plus(sums[:n/2*period], sums, sums[(n-n/2)*period:])
	}
	return sums[:period]
}
