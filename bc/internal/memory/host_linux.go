package memory

import (
	"math"
	"os"
	"syscall"
)

// host describes Linux, whose figures are read from files when they are needed.
func host() system { return system{root: os.DirFS("/"), freeBytes: unlimited} }

// MappingIsLimited reports whether `ulimit -v` or `ulimit -d` is set, in which case even a small allocation may end
// the process. It reads no files, and so is much quicker than Available.
func MappingIsLimited() bool {
	for _, resource := range []int{syscall.RLIMIT_AS, syscall.RLIMIT_DATA} {
		const noLimit = math.MaxUint64
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) == nil && limit.Cur != noLimit {
			return true
		}
	}
	return false
}
