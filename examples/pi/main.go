// Command pi prints π to the number of decimals that its argument gives, or to 50, by the Chudnovskys' series.
package main

import (
	"fmt"
	"log"
	"math/big"
	"os"
	"strconv"

	"github.com/kummer/kummer/bigint"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func mul(x, y *big.Int) *big.Int { return must(bigint.Mul(nil, x, y)) }

func product(factors ...int64) *big.Int {
	z := big.NewInt(1)
	for _, f := range factors {
		z.Mul(z, big.NewInt(f))
	}
	return z
}

// series sums terms a to b−1 by binary splitting. Their sum is t/q, and p/q is the factor that they pass on.
func series(a, b int64) (p, q, t *big.Int) {
	if b == a+1 {
		p = product(5-6*a, 2*a-1, 6*a-1)
		return p, product(a, a, a, 640320*640320*640320/24), mul(p, big.NewInt(13591409+545140134*a))
	}
	p1, q1, t1 := series(a, (a+b)/2)
	p2, q2, t2 := series((a+b)/2, b)
	return mul(p1, p2), mul(q1, q2), t1.Add(mul(t1, q2), mul(p1, t2))
}

// pi returns 426880·√10005·q/(13591409·q + t), with 20 more decimals than are printed. Each term gives over 14.
func pi(decimals int64) string {
	_, q, t := series(1, decimals/14+4)
	t.Add(t, mul(q, big.NewInt(13591409)))
	spare := uint(max(int64(t.BitLen())-(decimals+40)*10/3, 0)) // bits that change no decimal
	square := must(bigint.Pow(nil, big.NewInt(100), uint64(decimals+20)))
	root := must(bigint.Sqrt(nil, mul(square, product(426880, 426880, 10005))))
	x, _, err := bigint.QuoRem(nil, nil, mul(root, q.Rsh(q, spare)), t.Rsh(t, spare))
	return "3." + must(bigint.Text(must(x, err), 10))[1:decimals+1]
}

func main() {
	decimals := uint64(50)
	if len(os.Args) == 2 {
		decimals = must(strconv.ParseUint(os.Args[1], 10, 31))
	}
	fmt.Println(pi(int64(decimals)))
}
