package cyclotomic

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"
)

// benchPairs are irregular pairs. The second has 2^r ≡ 1.
var benchPairs = []pair{{16843, 16840}, {130811, 52324}, {2124679, 2124676}, {12000977, 6160668}}

func benchPerP(b *testing.B, call func(b *testing.B, report Report) error) {
	for _, pr := range benchPairs {
		b.Run(fmt.Sprint("p=", pr.p), func(b *testing.B) {
			report, err := Verify(pr.p, pr.r)
			for err == nil && b.Loop() {
				err = call(b, report)
			}
			require.NoError(b, err)
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(pr.p), "ns/p")
		})
	}
}

func BenchmarkVerify(b *testing.B) {
	benchPerP(b, func(_ *testing.B, report Report) error {
		_, err := Verify(report.P, report.R)
		return err
	})
}

func BenchmarkRecheck(b *testing.B) {
	benchPerP(b, func(b *testing.B, report Report) error { return Recheck(b.Context(), report, Options{}) })
}
