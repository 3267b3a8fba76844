package kernel

// The portable versions of the mixed-radix kernels. Their results are in [0, q), which is within every bound.

func (k *fieldKernels[T]) installRadices() {
	kernel := func(radix int, hadamard bool) radixKernel[T] {
		return func(dst, src []T, inStride, outStride, outStep, width, blocks int, twiddles, constants []Const, p *params) {
			stepGo(dst, src, &Step{radix, blocks, width, inStride, outStride, outStep, twiddles, constants, hadamard}, p)
		}
	}
	for _, radix := range Radices {
		k.radix[radix], k.twiddledRadix[radix] = kernel(radix, false), kernel(radix, false)
	}
	k.hadamard = kernel(4, true)
	k.reducePartly, k.pair, k.dense = reducePartlyGo[T], pairGo[T], denseGo[T]
}

func reducePartlyGo[T Word](dst, x []T, p *params) {
	for i := range dst {
		dst[i] = T(uint64(x[i]) % p.q[0])
	}
}

func pairGo[T Word](sum, diff, total, x, y, before []T, a, b Const, p *params) {
	q := modulus(p.q[0])
	for i := range sum {
		s, d := q.both(q.times(uint64(x[i]), a), q.times(uint64(y[i]), b))
		sum[i], diff[i], total[i] = T(s), T(d), T(q.add(uint64(before[i]), s))
	}
}

func denseGo[T Word](plus, minus, rows []T, stride, last int, constants []Const, p *params) {
	q := modulus(p.q[0])
	for i := range plus {
		even, odd := uint64(rows[i]), uint64(0)
		for j := range len(constants) / 2 {
			even = q.add(even, q.times(uint64(rows[i+(j+1)*stride]), constants[2*j]))
			odd = q.add(odd, q.times(uint64(rows[i+last-j*stride]), constants[2*j+1]))
		}
		minus[i] = T(q.sub(even, odd))
		plus[i] = T(q.add(even, odd))
	}
}

func stepGo[T Word](dst, src []T, s *Step, p *params) {
	q, isLazy := modulus(p.q[0]), Bits[T]() == 64 && p.q[0] < WordLimit
	var x [7]uint64
	for b := range s.Blocks {
		in, out := src[b*s.Radix*s.InStride:], dst[b*s.OutStep:]
		for i := range s.Width {
			for j := range s.Radix {
				v := uint64(in[j*s.InStride+i])
				if j > 0 && s.Twiddles != nil {
					v = q.times(v, s.Twiddles[b*(s.Radix-1)+j-1])
				} else if isLazy {
					v = reduce4q(down(v, p.fourQ), p.q[0]) // below 8q if that fits
				}
				x[j] = v
			}
			q.transform(&x, s.Radix, s.Constants)
			if s.Hadamard {
				x[1], x[2] = x[2], x[1]
			}
			for k, v := range x[:s.Radix] {
				out[k*s.OutStride+i] = T(v)
			}
		}
	}
}

// pair returns k₁·a + k₀·(a+b) and k₂·b + k₀·(a+b).
func (q modulus) pair(a, b uint64, k []Const) (x, y uint64) {
	shared := q.times(q.add(a, b), k[0])
	return q.add(shared, q.times(a, k[1])), q.add(shared, q.times(b, k[2]))
}

// three returns offset plus each value of the cyclic convolution of three values.
func (q modulus) three(offset, a, b, c uint64, k []Const) (u, v, w uint64) {
	mean := q.add(offset, q.times(q.add(q.add(a, b), c), k[0]))
	x, y := q.pair(q.sub(a, c), q.sub(b, c), k[1:])
	return q.add(mean, x), q.add(mean, y), q.sub(mean, q.add(x, y))
}

// transform is the portable version of network.transform in the generator, which explains it.
func (q modulus) transform(x *[7]uint64, radix int, k []Const) {
	switch radix {
	case 2:
		x[0], x[1] = q.both(x[0], x[1])
	case 3:
		s, d := q.both(x[1], x[2])
		x[1], x[2] = q.both(q.add(x[0], q.times(s, k[0])), q.times(d, k[1]))
		x[0] = q.add(x[0], s)
	case 4:
		s, d := q.both(x[1], x[3])
		even, rest := q.both(x[0], x[2])
		x[0], x[2] = q.both(even, s)
		x[1], x[3] = q.both(rest, q.times(d, k[0]))
	case 5:
		s1, d1 := q.both(x[1], x[4])
		s2, d2 := q.both(x[2], x[3])
		total, apart := q.both(s1, s2)
		even1, even2 := q.both(q.add(x[0], q.times(total, k[0])), q.times(apart, k[1]))
		odd1, odd2 := q.pair(d1, d2, k[2:])
		x[0] = q.add(x[0], total)
		x[1], x[4] = q.both(even1, odd1)
		x[2], x[3] = q.both(even2, odd2)
	case 7:
		s1, d1 := q.both(x[1], x[6])
		s2, d2 := q.both(x[2], x[5])
		s4, d4 := q.both(x[4], x[3])
		even1, even2, even4 := q.three(x[0], s1, s2, s4, k)
		odd1, odd2, odd4 := q.three(0, d1, d2, d4, k[4:])
		x[0] = q.add(q.add(x[0], s1), q.add(s2, s4))
		x[1], x[6] = q.both(even1, odd1)
		x[2], x[5] = q.both(even2, odd2)
		x[4], x[3] = q.both(even4, odd4)
	}
}
