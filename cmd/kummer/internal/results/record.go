// Package results stores and reads the results of sweeps and audits, as plain text
// in a directory that many processes may share. docs/format.md specifies the format.
package results

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/kummer/kummer/bernoulli"
	"github.com/kummer/kummer/cmd/kummer/internal/format"
	"github.com/kummer/kummer/cyclotomic"
)

// LeastCount is how many residues a record keeps.
const LeastCount = 10

// A Record is all that is known of one prime.
type Record struct {
	P       uint32
	Indices []uint32
	Least   []bernoulli.Residue
	// Pairs has a report for each index.
	Pairs  []cyclotomic.Report
	Method bernoulli.Method
	Bound  bernoulli.Bound
	format.Origin
}

// Agrees reports whether two records state the same mathematics, whoever
// computed them and by whichever method.
func (r *Record) Agrees(s *Record) bool {
	return r.P == s.P && slices.Equal(r.Indices, s.Indices) && slices.Equal(r.Least, s.Least) && slices.Equal(r.Pairs, s.Pairs)
}

// Digest returns the first 16 hexadecimal digits of the SHA-256 of the fields before the method.
func (r *Record) Digest() format.Digest {
	sum := sha256.Sum256(r.appendMathematics(nil))
	return format.Digest(hex.EncodeToString(sum[:8]))
}

// Inconclusive reports whether either test left a pair undecided.
func Inconclusive(pair cyclotomic.Report) bool {
	return pair.Vandiver != cyclotomic.Verified || pair.Iwasawa != cyclotomic.Verified
}

// AppendRow appends the line "p r1 r2 …" of the published table of irregular pairs.
func AppendRow(dst []byte, p uint32, indices []uint32) []byte {
	dst = strconv.AppendUint(dst, uint64(p), 10)
	for _, r := range indices {
		dst = strconv.AppendUint(append(dst, ' '), uint64(r), 10)
	}
	return append(dst, '\n')
}

// ByValue is the order of the least residues: by value, and then by r.
func ByValue(a, b bernoulli.Residue) int {
	return cmp.Or(cmp.Compare(a.Value, b.Value), cmp.Compare(a.R, b.R))
}

// validate checks that the parts of a record fit together.
func (r *Record) validate() error {
	if r.P < 3 {
		return fmt.Errorf("p = %d is not an odd prime", r.P)
	}
	isIndex := func(k uint32) bool { return k%2 == 0 && k >= 2 && k <= r.P-3 }
	if want := min(LeastCount, (r.P-3)/2); len(r.Least) != int(want) {
		return fmt.Errorf("it has %d least residues, not %d", len(r.Least), want)
	}
	for i, b := range r.Least {
		if !isIndex(b.R) || b.Value >= r.P {
			return fmt.Errorf("its residue %d:%d is out of range", b.R, b.Value)
		}
		if i > 0 && ByValue(r.Least[i-1], b) >= 0 {
			return errors.New("its least residues are out of order")
		}
		if irregular := i < len(r.Indices); irregular != (b.Value == 0) || irregular && r.Indices[i] != b.R {
			return errors.New("its indices are not the zeros among its residues")
		}
	}
	if len(r.Pairs) != len(r.Indices) {
		return fmt.Errorf("it has %d indices and %d pairs", len(r.Indices), len(r.Pairs))
	}
	for i, k := range r.Indices {
		if !isIndex(k) || i > 0 && r.Indices[i-1] >= k || r.Pairs[i].P != r.P || r.Pairs[i].R != k {
			return fmt.Errorf("its index %d is out of range, out of order or without its pair", k)
		}
	}
	return nil
}
