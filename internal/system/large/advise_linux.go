package large

import "syscall"

// adviseHugePages relies on Go to start a large allocation at the start of a page.
func adviseHugePages(memory []byte) {
	_ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) // only a hint
}
