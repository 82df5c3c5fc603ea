package memory

import (
	"runtime"
	"runtime/debug"
	"sync"
)

// The soft limit before the first confinement, which is never exceeded.
var originalSoftLimit = sync.OnceValue(func() int64 { return debug.SetMemoryLimit(-1) })

// lowered remembers what GOMAXPROCS was, for as long as a limit keeps it below that.
var lowered struct {
	sync.Mutex
	from int64
}

// Confine keeps the runtime's garbage and threads within what is available, and within limit more
// bytes if that is positive. It returns the room that is left for the heap.
func Confine(limit int64) int64 {
	s := host()
	s.confineThreads()
	u := readUsage()
	room := s.available(u)
	if limit > 0 {
		room = min(room, limit)
	}
	// The limit is soft: the heap passes it by what is allocated while a collection runs.
	debug.SetMemoryLimit(min(originalSoftLimit(), u.held-u.free+room-room/4))
	return room
}

// confineThreads sets GOMAXPROCS only where a limit demands it. Once it has been set, Go no longer
// adapts it to the cores that the process is given.
func (s system) confineThreads() {
	lowered.Lock()
	defer lowered.Unlock()
	u := readUsage()
	wanted := max(u.procs, lowered.from)
	fit := s.procsThatFit(u, wanted)
	if fit != u.procs {
		runtime.GOMAXPROCS(int(fit))
	}
	lowered.from = 0
	if fit < wanted {
		lowered.from = wanted
	}
}
