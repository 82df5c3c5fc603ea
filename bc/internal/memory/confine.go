package memory

// This file sets Go's runtime up so that its garbage and its threads stay within the room that the process has.
//
// The room is the number of bytes that the process may still allocate, which system.available finds.
// In the runtime's usage, held is the bytes that count against its soft memory limit, freeHeap is the
// free part of those, and procs is GOMAXPROCS. A limit on mappings is `ulimit -v` or `ulimit -d`,
// under which each new thread takes room, and procsThatFit says how many threads it allows.

import (
	"runtime"
	"runtime/debug"
	"sync"
)

// originalSoftLimit returns the runtime's soft memory limit as it was before the first call of Confine, which never
// sets a higher one. A negative argument makes SetMemoryLimit read the limit without changing it.
var originalSoftLimit = sync.OnceValue(func() int64 { return debug.SetMemoryLimit(-1) })

// loweredProcs remembers what GOMAXPROCS was for as long as a limit keeps it lower, so that it can be restored.
var loweredProcs struct {
	sync.Mutex
	original int64 // 0 if GOMAXPROCS has not been lowered
}

// Confine keeps the runtime's garbage and threads within the memory that is available, and within limit more bytes if
// limit is positive. It changes settings of the whole process. It returns the room that is left for the heap.
func Confine(limit int64) int64 {
	// This is the operating system's view of memory. Threads are confined first, since the room for
	// the heap depends on how many may yet start.
	s := host()
	s.confineThreads()
	used := readUsage()
	room := s.available(used)
	if limit > 0 {
		room = min(room, limit)
	}
	// The heap passes a soft limit by what is allocated while a collection runs. The margin is kept for that.
	inUse := used.held - used.freeHeap
	margin := room / 4
	debug.SetMemoryLimit(min(originalSoftLimit(), inUse+room-margin))
	return room
}

// confineThreads lowers GOMAXPROCS if a limit on mappings has no room for so many threads, and raises it again when
// there is room. It sets GOMAXPROCS only if the value must change, because after that Go no longer adapts the value to
// the cores that the process is given.
func (s system) confineThreads() {
	loweredProcs.Lock()
	defer loweredProcs.Unlock()
	used := readUsage()
	// If GOMAXPROCS was lowered earlier, its original value is the one to aim for.
	wanted := max(used.procs, loweredProcs.original)
	allowed := s.procsThatFit(used, wanted)
	if allowed != used.procs {
		runtime.GOMAXPROCS(int(allowed))
	}
	loweredProcs.original = 0
	if allowed < wanted {
		loweredProcs.original = wanted
	}
}
