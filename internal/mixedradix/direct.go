package mixedradix

import (
	"github.com/kummer/kummer/internal/cost"
	"github.com/kummer/kummer/internal/kernel"
	"github.com/kummer/kummer/internal/parallel"
	"github.com/kummer/kummer/internal/word"
)

// A Direct is a short DFT from its definition, for any length up to [cost.DirectValues]. It is immutable.
//
// Inputs j and n−j enter through their sum and difference, and so outputs k and n−k share their products.
type Direct[T kernel.Word] struct {
	mod word.Modulus
	// Row k of even and of odd is (root^(jk) ± root^−(jk))/2, for j and k up to n/2.
	even, odd []uint64
}

// NewDirect returns the DFT of length n modulo an odd q, with the given root of that order.
func NewDirect[T kernel.Word](q uint64, n int, root uint64) *Direct[T] {
	d := &Direct[T]{mod: word.NewModulus(q)}
	m, half := &d.mod, q/2+1
	for k := range n/2 + 1 {
		for j := range n/2 + 1 {
			z, inverse := m.Pow(root, uint64(j*k%n)), m.Pow(root, uint64(n-j*k%n))
			d.even = append(d.even, m.Mul(m.Add(z, inverse), half))
			d.odd = append(d.odd, m.Mul(m.Sub(z, inverse), half))
		}
	}
	return d
}

// ScratchWords returns 0.
func (*Direct[T]) ScratchWords() uint64 { return 0 }

// Transform sets dst to the DFT of src, which may hold any integers and may be dst.
func (d *Direct[T]) Transform(_ parallel.Team, dst, src []T, _ []uint64) {
	var sums, differences [cost.DirectValues/2 + 1]uint64
	m, n := &d.mod, len(src)
	count := n/2 + 1
	for j := range count {
		x := m.Reduce(uint64(src[j]))
		sums[j] = x
		if j != 0 && j != n-j {
			y := m.Reduce(uint64(src[n-j]))
			sums[j], differences[j] = m.Add(x, y), m.Sub(x, y)
		}
	}
	for k := range count {
		even := m.Dot(sums[:count], d.even[k*count:])
		if k == 0 || k == n-k {
			dst[k] = T(even)
			continue
		}
		odd := m.Dot(differences[:count], d.odd[k*count:])
		dst[k], dst[n-k] = T(m.Add(even, odd)), T(m.Sub(even, odd))
	}
}
