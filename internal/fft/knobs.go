package fft

import (
	"os"
	"strconv"
)

func Knob(n string, d int) int {
	if v, err := strconv.Atoi(os.Getenv(n)); err == nil {
		return v
	}
	return d
}

var KnobV, KnobNext, KnobRow, KnobFew, KnobFar = Knob("KV", 2048), Knob("KN", 1), Knob("KR", 1), Knob("KF", 6), Knob("KFAR", 4)
var KnobNT, KnobTile, KnobWidth, KnobVT = Knob("NT", 1), Knob("KT", 8192), Knob("KW", 64), Knob("VT", 1<<15)
var KnobL1 = Knob("L1", 2048)
var KnobMode, KnobWhole = Knob("MODE", 0), Knob("WHOLE", 8)
