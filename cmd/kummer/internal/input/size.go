package input

import (
	"math/big"
	"regexp"
	"strings"
)

var sizeSyntax = regexp.MustCompile(`^([0-9][0-9,_]*)(\.[0-9]+)? *(?:([kmgt])(i?b|i)?|b)?$`)

// Size reads a positive number of bytes. KiB, MiB, GiB and TiB are powers of
// 1024, and so are K, M, G and T, as in Slurm; kB, MB, GB and TB are powers of 1000.
func Size(text string) (uint64, error) {
	var bytes uint64
	if match := sizeSyntax.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text))); match != nil && len(text) <= maxNumberLength {
		whole, err := evaluate(match[1])
		if err != nil {
			return 0, Errorf("size %s %w", Quote(text), err)
		}
		size, _ := new(big.Rat).SetString("0" + match[2]) // the syntax admits only decimals
		size.Add(size, new(big.Rat).SetUint64(whole))
		step := big.NewRat(1024, 1)
		if match[4] == "b" {
			step.SetInt64(1000)
		}
		for range strings.Index(" kmgt", match[3]) {
			size.Mul(size, step)
		}
		n := new(big.Int).Quo(size.Num(), size.Denom())
		if !n.IsUint64() {
			return 0, Errorf("size %s %w", Quote(text), errLarge)
		}
		bytes = n.Uint64()
	} else if n, err := evaluate(text); err == nil {
		bytes = n
	}
	if bytes == 0 {
		return 0, Errorf("%s is not a positive size; write it like 512MiB, 1.5GiB or 16GB", Quote(text))
	}
	return bytes, nil
}
