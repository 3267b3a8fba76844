package kernel

import (
	"unsafe"

	"github.com/kummer/kummer/internal/word"
)

// A Group is consecutive entries of a twiddle table: 64 bytes of companions (the second word of
// each [Const]), and then their multipliers. The portable versions of the 32-bit kernels keep 64-bit entries.
type Group struct{ c, w [8]uint64 }

// perGroup returns the entries in a Group.
func (r *Ring[T]) perGroup() int {
	if r.encoding.logR() == 32 {
		return 16
	}
	return 8
}

// TableWords returns the 64-bit words that a twiddle table needs for its entries.
func (r *Ring[T]) TableWords(entries int) int { return 16 * word.CeilDiv(entries, r.perGroup()) }

// Set stores entry j of a twiddle table.
func (r *Ring[T]) Set(table []Group, j int, w Const) {
	if r.perGroup() == 8 {
		table[j/8].w[j%8], table[j/8].c[j%8] = w.w, w.c
		return
	}
	g := (*[2][16]uint32)(unsafe.Pointer(&table[j/16]))
	g[0][j%16], g[1][j%16] = uint32(w.c), uint32(w.w)
}

// entry returns entry j of a table of 64-bit entries.
func entry(table []Group, j int) Const {
	g := &table[uint(j)/8]
	return Const{g.w[uint(j)%8], g.c[uint(j)%8]}
}

// Groups returns the memory of words as a twiddle table, keeping its alignment.
func Groups(words []uint64) []Group {
	return unsafe.Slice((*Group)(unsafe.Pointer(unsafe.SliceData(words))), len(words)/16)
}

// Consts returns the memory of words as multipliers.
func Consts(words []uint64) []Const {
	return unsafe.Slice((*Const)(unsafe.Pointer(unsafe.SliceData(words))), len(words)/2)
}
