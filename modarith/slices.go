package modarith

// AddSlice returns a[i]+b[i] mod q for every i, in dst. All slice operations
// share its terms. A nil or empty dst lends its capacity if that is enough, and is
// replaced if not; any other is as long as the operands. It may overlap them. The
// error wraps [ErrLength] if the lengths differ, or [ErrMemory]. After an error
// dst is unchanged. With room in dst, a warm call does not allocate.
func (m *Modulus) AddSlice(dst, a, b []uint64) ([]uint64, error) {
	return m.slices.Each(adding, dst, 0, a, b, nil)
}

// SubSlice returns a[i]−b[i] mod q, on the terms of [Modulus.AddSlice].
func (m *Modulus) SubSlice(dst, a, b []uint64) ([]uint64, error) {
	return m.slices.Each(subtracting, dst, 0, a, b, nil)
}

// MulSlice returns a[i]·b[i] mod q, on the terms of [Modulus.AddSlice]. It is
// Montgomery's product in vectors for an odd q, and one word at a time for an even q.
func (m *Modulus) MulSlice(dst, a, b []uint64) ([]uint64, error) {
	return m.slices.Each(multiplying, dst, 0, a, b, nil)
}

// MulAddSlice returns a[i]·b[i] + c[i] mod q, on the terms of [Modulus.AddSlice].
func (m *Modulus) MulAddSlice(dst, a, b, c []uint64) ([]uint64, error) {
	return m.slices.Each(multiplyingAndAdding, dst, 0, a, b, c)
}

// ScaleSlice returns a[i]·w mod q, on the terms of [Modulus.AddSlice].
func (m *Modulus) ScaleSlice(dst, a []uint64, w uint64) ([]uint64, error) {
	return m.slices.Each(scaling, dst, w, a, nil, nil)
}

// ReduceSlice returns a[i] mod q, on the terms of [Modulus.AddSlice].
func (m *Modulus) ReduceSlice(dst, a []uint64) ([]uint64, error) {
	return m.slices.Each(reducing, dst, 0, a, nil, nil)
}

// InvSlice returns 1/a[i] mod q, on the terms of [Modulus.AddSlice]. It takes three products for each, and
// scratch as long as a. The error may also wrap [ErrNotInvertible], and then names the first entry that has no inverse.
func (m *Modulus) InvSlice(dst, a []uint64) ([]uint64, error) {
	return m.slices.Each(inverting, dst, 0, a, nil, nil)
}

// Dot returns Σ a[i]·b[i] mod q. The error wraps [ErrLength] if the lengths differ.
func (m *Modulus) Dot(a, b []uint64) (uint64, error) { return m.slices.Dot(a, b) }
