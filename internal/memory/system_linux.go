package memory

import (
	"os"

	"golang.org/x/sys/unix"
)

func systemAvailable() Room { return linuxAvailable(os.DirFS("/")) }

// adviseHuge asks for huge pages, which cut the cost of first touch and of
// strided access. A refusal only costs speed.
func adviseHuge(pages []byte) { _ = unix.Madvise(pages, unix.MADV_HUGEPAGE) }
