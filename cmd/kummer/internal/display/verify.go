package display

import (
	"fmt"

	"github.com/kummer/kummer/cyclotomic"
)

// Pair describes the values and the verdicts of an irregular pair.
func Pair(pair cyclotomic.Report, rechecked bool) string {
	vandiver, iwasawa := "v ≠ 1", "2^r ≢ 1; s ≢ 0, s ≢ t, (2−r)s ≢ (1−r)t"
	if pair.Vandiver != cyclotomic.Verified {
		vandiver = "v = 1 for every q tried"
	}
	if pair.Criterion == cyclotomic.Beta {
		iwasawa = "2^r ≡ 1; β₀ ≢ 0, β₀ ≢ β₁, (2−r)β₀ ≢ (1−r)β₁"
	}
	if pair.Iwasawa != cyclotomic.Verified {
		iwasawa += " do not all hold"
	}
	text := fmt.Sprintf("(%d, %d): q = %d, v = %d, s = %d, t = %d, β₀ = %d, β₁ = %d\n  Kummer–Vandiver  %s: %s\n  Iwasawa          %s: %s\n",
		pair.P, pair.R, pair.Q, pair.V, pair.S, pair.T, pair.Beta0, pair.Beta1, pair.Vandiver, vandiver, pair.Iwasawa, iwasawa)
	if rechecked {
		text += "  Recheck          every value agrees\n"
	}
	return text
}
