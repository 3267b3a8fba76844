//go:build race

package ntt_test

const raceEnabled = true
