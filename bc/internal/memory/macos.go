package memory

// freeOnMacOS adds to the unused pages, of which macOS keeps few, those that it can drop: the file
// cache, and what programs have marked as purgeable. Its own percentage, kern.memorystatus_level,
// also counts the pages that programs are using, which it would have to compress or swap.
func freeOnMacOS(sysctl func(name string) (uint32, error), pageSize int, total int64) (bytes int64) {
	for _, name := range []string{"vm.page_free_count", "vm.page_pageable_external_count", "vm.page_purgeable_count"} {
		pages, err := sysctl(name)
		if err != nil { // A sandbox may hide it.
			return total
		}
		bytes += int64(pages) * int64(pageSize)
	}
	return bytes
}
