package memory

// freeOnMacOS returns the bytes that macOS could hand out without compressing or swapping anything. It keeps few pages
// unused, so the pages that it can simply drop count too: the file cache, and what programs have marked as purgeable.
// If a sandbox hides these figures, the answer is totalBytes, the size of the machine's memory.
//
// The system's own percentage, kern.memorystatus_level, is of no use, since it also counts pages that are in use.
//
// The function takes sysctl as an argument, so that it can be tested on any system.
func freeOnMacOS(sysctl func(name string) (uint32, error), pageSize int, totalBytes int64) (bytes int64) {
	for _, name := range []string{"vm.page_free_count", "vm.page_pageable_external_count", "vm.page_purgeable_count"} {
		pages, err := sysctl(name)
		if err != nil {
			return totalBytes
		}
		bytes += int64(pages) * int64(pageSize)
	}
	return bytes
}
