package bigint

import (
	"math/big"
	"math/bits"
	"testing"

	"github.com/kummer/kummer/internal/nat"
	"github.com/stretchr/testify/require"
)

func (t trial) checkGCD(a, b *big.Int) {
	t.Helper()
	var wantS, wantT, s, u big.Int
	want := new(big.Int).GCD(&wantS, &wantT, a, b)
	// A sum has no negative zero, which a cofactor of math/big may be.
	got, err := t.GCD(nil, &s, &u, a, b)
	t.equal(want, got, err, "the GCD of %d and %d words", nat.Size(a), nat.Size(b))
	t.equal(add(&wantS, new(big.Int)), &s, err, "the first cofactor of %d and %d words", nat.Size(a), nat.Size(b))
	t.equal(add(&wantT, new(big.Int)), &u, err, "the second cofactor of %d and %d words", nat.Size(a), nat.Size(b))
	got, err = t.GCD(nil, nil, nil, a, b)
	t.equal(want, got, err, "the GCD alone of %d and %d words", nat.Size(a), nat.Size(b))
}

// withQuotients returns two coprime numbers of about n words, whose quotients in Euclid's algorithm come from next.
func withQuotients(n int, next func() *big.Int) (a, b *big.Int) {
	for a, b = big.NewInt(1), new(big.Int); nat.Size(a) < n; {
		b.Add(b, mul(a, next()))
		a, b = b, a
	}
	return a, b
}

func TestGCD(t *testing.T) {
	eachTrial(t, []int{limit.gcd, limit.halfGCD, limit.lehmerGCD}, func(t trial) {
		for _, n := range t.sizes {
			t.checkGCD(t.natural(n, 0), t.natural(n, 0))
			for range 1 + 200/(n+1) {
				common := t.integer(t.IntN(n + 1))
				t.checkGCD(t.integer(n), t.integer(t.IntN(n+1)))
				t.checkGCD(mul(t.integer(n-nat.Size(common)), common), mul(t.integer(n-nat.Size(common)), common))
				// Now and then a quotient of a word or of many. The last steps, on multiples of a long GCD, decide the cofactors.
				a, b := withQuotients(n-nat.Size(common), func() *big.Int { return t.natural(1+t.IntN(1+n/4)*(t.IntN(8)/7), t.IntN(kinds)) })
				t.checkGCD(mul(b, common), mul(a, common))
			}
			x := t.integer(n)
			for _, c := range [][2]int64{{1, 1}, {1, 2}, {2, 1}, {2, 3}, {5, 2}, {1, 0}, {0, -1}, {240, 46}} {
				t.checkGCD(mul(x, big.NewInt(c[0])), mul(x, big.NewInt(c[1])))
			}
			t.checkGCD(x, add(x, one))
		}
		t.checkGCD(withQuotients(t.sizes[len(t.sizes)-1]/2, func() *big.Int { return one }))
		for _, k := range []int{1, 500} {
			t.checkGCD(sub(one, twoTo(130*k, 0)), twoTo(78*k, -1))
		}
	})
}

func TestLehmersStepsKeepTheirBounds(t *testing.T) {
	eachTrial(t, nil, func(t trial) {
		stepped := 0
		for range 3000 {
			s := 2 + t.IntN(2)
			n := s + 1 + t.IntN(2)
			a, b := t.natural(n, t.IntN(kinds)), t.natural(n, t.IntN(2))
			a.Rsh(a, uint(t.IntN(bits.UintSize-1)*t.IntN(2)))
			p := pair{make([]big.Word, n), make([]big.Word, n)}
			nat.Put(p[0], a)
			nat.Put(p[1], b)
			m, ok := lehmer(p, s)
			if !ok {
				continue
			}
			stepped++
			entry := func(x uint) *big.Int { return new(big.Int).SetUint64(uint64(x)) }
			require.Zero(t, (m.m00|m.m01|m.m10|m.m11)>>(bits.UintSize-1))
			m.reduce(p)
			x, y := nat.Number(p[0]), nat.Number(p[1])
			require.Greater(t, min(nat.Size(x), nat.Size(y)), s)
			t.equal(a, add(mul(entry(m.m00), x), mul(entry(m.m01), y)), nil)
			t.equal(b, add(mul(entry(m.m10), x), mul(entry(m.m11), y)), nil)
		}
		require.Greater(t, stepped, 500)
	})
}
