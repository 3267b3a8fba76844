package input

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kummer/kummer/internal/fault"
)

var numbers = map[string]uint64{
	"1767218027": 1767218027, "1,767,218,027": 1767218027, "1_767_218_027": 1767218027, "1.767.218.027": 1767218027,
	"1 767 218 027": 1767218027, "1\u202f767\u202f218\u202f027": 1767218027, "1'767'218'027": 1767218027,
	"1.767218027E+09": 1767218027, "1e6": 1e6, "1.5e6": 15e5, "1e6+3": 1e6 + 3, "370e-1": 37, "37.0": 37, "1,009.00": 1009,
	"2^31-1": 1<<31 - 1, " 2 ** 31 − 1 ": 1<<31 - 1, "3*2^30+1": 3<<30 + 1, "2^2^4+1": 65537, "10^6": 1e6,
	"2^64-1": math.MaxUint64, "0": 0, "037": 37, "+37": 37, "３７": 37,
}

func TestNumber(t *testing.T) {
	for text, want := range numbers {
		got, err := Number(text)
		require.NoError(t, err, text)
		assert.Equal(t, want, got, text)
	}
}

func TestNumberNamesTheCause(t *testing.T) {
	for cause, texts := range map[string][]string{
		"not a number": {"", "p", "37x", "0x25", "2^", "1e", "--5", "2^-1", "NaN", "٣٧"},
		"negative":     {"-5", "3-7", "−37"},
		"whole":        {"37.5", "1e-1", "1e-999"},
		"too large":    {"2^64", "18446744073709551616", "1e999999999999", "9^9^9^9", "1e100^256"},
		"too long":     {strings.Repeat("9", 1e6)},
		"into threes":  {"37,59", "1,00,003", "1,000_003", "37 59", "37,", "0,123", "1.000.03"},
		"ambiguous":    {"1.009", "37.000"},
	} {
		for _, text := range texts {
			_, err := Number(text)
			require.ErrorIs(t, err, ErrInvalid, text)
			assert.ErrorContains(t, err, cause)
			assert.Less(t, len(err.Error()), 200)
		}
	}
}

func TestPrime(t *testing.T) {
	p, err := Prime("2^32-5")
	require.NoError(t, err)
	assert.Equal(t, uint32(1<<32-5), p)
	for text, want := range map[string]error{"2": fault.ErrRange, "2^32+15": fault.ErrRange, "91": fault.ErrNotPrime} {
		_, err := Prime(text)
		assert.ErrorIs(t, err, want)
		assert.ErrorIs(t, err, ErrInvalid)
	}
}

func TestSize(t *testing.T) {
	for text, want := range map[string]uint64{
		"16GiB": 16 << 30, "16G": 16 << 30, "16gi": 16 << 30, "16GB": 16e9, "1.5 GiB": 3 << 29, "512m": 512 << 20, "2TiB": 2 << 40,
		"64kB": 64000, "1,024MiB": 1 << 30, "4096": 4096, "4096B": 4096, "1e9": 1e9, "2^30": 1 << 30, "0.5K": 512, "1.075G": 1154272460,
	} {
		got, err := Size(text)
		require.NoError(t, err, text)
		assert.Equal(t, want, got, text)
	}
	for _, text := range []string{"", "0", "0GiB", "-1G", "G", "16XB", "1,5G", "99999999999T", "0.1B"} {
		_, err := Size(text)
		assert.ErrorIs(t, err, ErrInvalid, text)
	}
}

func TestDuration(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"90m": 90 * time.Minute, "1.5h": 90 * time.Minute, "2d": 48 * time.Hour, "1d12h": 36 * time.Hour,
		"12:30:00": 750 * time.Minute, "2-01:00:00": 49 * time.Hour,
	} {
		got, err := Duration(text)
		require.NoError(t, err, text)
		assert.Equal(t, want, got, text)
	}
	for _, text := range []string{"", "12", "12:00", "30s", "-1h", "2d-1h", "400d", "9999d2562047h"} {
		_, err := Duration(text)
		assert.ErrorIs(t, err, ErrInvalid, text)
	}
}

// fuzzParser checks that a parser either refuses a text or gives a value that
// it reads back from its plain form.
func fuzzParser[T comparable](f *testing.F, parse func(string) (T, error), seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		value, err := parse(text)
		if err != nil {
			require.ErrorIs(t, err, ErrInvalid)
			return
		}
		again, err := parse(fmt.Sprint(value))
		require.NoError(t, err)
		require.Equal(t, value, again)
	})
}

func FuzzNumber(f *testing.F) {
	fuzzParser(f, Number, "1,767,218,027", "1.5e6", "3*2^30+1", "2 ** 31 − 1", "1_000")
}
func FuzzSize(f *testing.F)     { fuzzParser(f, Size, "16GiB", "1.5 gb", "2^30", "1,024M") }
func FuzzDuration(f *testing.F) { fuzzParser(f, Duration, "90m", "1d12h", "2-01:00:00") }
