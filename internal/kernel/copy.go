package kernel

import "unsafe"

// Scatter copies consecutive runs of src, of the given width, to places a stride
// apart in dst. If far, it writes past the caches, which spares reading dst.
func (f *Field[T]) Scatter(dst, src []T, width, stride int, far bool) {
	aligned := (uintptr(unsafe.Pointer(unsafe.SliceData(dst)))|uintptr(width|stride)*unsafe.Sizeof(dst[0]))%64 == 0
	far = far && aligned && f.k.stream != nil
	for at := 0; len(src) > 0; at, src = at+stride, src[width:] {
		if far {
			f.k.stream(dst[at:at+width], src[:width])
		} else {
			f.Copy(dst[at:at+width], src, 0)
		}
	}
	if far {
		f.k.fence()
	}
}

// Gather undoes Scatter, fetching each run while it copies the one before.
func (f *Field[T]) Gather(dst, src []T, width, stride int) {
	for at := 0; len(dst) > 0; at, dst = at+stride, dst[width:] {
		f.Copy(dst[:width], src[at:], stride)
	}
}

// Copy fills dst from src, which lies apart from it, and fetches the memory
// that is ahead words further on in src. The built-in copy is slower out of L1.
func (f *Field[T]) Copy(dst, src []T, ahead int) {
	n := 0
	src = src[:len(dst)]
	if f.k.gather != nil {
		n = len(dst) &^ (f.k.lanes - 1)
		f.k.gather(dst[:n], src, ahead)
	}
	copy(dst[n:], src[n:])
}
