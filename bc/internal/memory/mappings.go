package memory

// This file reads Linux's limits on mapped memory from /proc. The method read returns a file's text,
// and numberAfter parses the number after a key at the start of a line. It reports false for the word
// "unlimited". In a usage, threads is the number of threads that Go's runtime has now.

const (
	// idleThreads is how many threads the runtime may have beside the GOMAXPROCS threads that run Go code.
	idleThreads = 4
	// defaultStackBytes is the size of a thread's stack if the process has no limit that says otherwise.
	defaultStackBytes = 8 * mebibyte
)

// mappingLimit is one of Linux's limits on mapped memory, `ulimit -v` or `ulimit -d`. These count all that is mapped,
// used or not, and Go's runtime ends the process if it is refused more heap or a new thread.
type mappingLimit struct {
	// room is how many more bytes may be mapped, after a reserve for the heap to grow once more. It may be negative.
	room int64
	// bytesPerThread is what each new thread maps.
	bytesPerThread int64
}

// mappingLimitKinds describes the two limits.
var mappingLimitKinds = []struct {
	limitKey       string // in /proc/self/limits
	usageKey       string // in /proc/self/status
	heapReserve    int64  // what the heap may map when it grows once
	threadOverhead int64  // what a thread maps beside its stack
}{
	// Go reserves address space 64 MiB at a time, and so does malloc for each thread. Either may briefly take twice
	// as much, to align it.
	{limitKey: "Max address space", usageKey: "VmSize:", heapReserve: 128 * mebibyte, threadOverhead: 65 * mebibyte},
	{limitKey: "Max data size", usageKey: "VmData:", heapReserve: 16 * mebibyte, threadOverhead: 1 * mebibyte},
}

// mappingLimits returns those of the two limits that are set.
func (s system) mappingLimits() (found []mappingLimit) {
	limits := s.read("proc/self/limits")
	// A new thread's stack is as large as the limit on stacks.
	stackBytes, ok := numberAfter(limits, "Max stack size")
	if !ok {
		stackBytes = defaultStackBytes
	}
	for _, kind := range mappingLimitKinds {
		limit, isSet := numberAfter(limits, kind.limitKey)
		if !isSet {
			continue
		}
		// If the figure is missing, nothing counts as mapped.
		mappedKibibytes, _ := numberAfter(s.read("proc/self/status"), kind.usageKey)
		found = append(found, mappingLimit{
			room:           limit - mappedKibibytes*kibibyte - kind.heapReserve,
			bytesPerThread: stackBytes + kind.threadOverhead,
		})
	}
	return found
}

// procsThatFit returns the largest GOMAXPROCS, from 1 up to wanted, whose new threads would take at most a quarter of
// the room under each limit. The rest is left to the heap.
func (s system) procsThatFit(used usage, wanted int64) int64 {
	procs := wanted
	for _, limit := range s.mappingLimits() {
		roomForThreads := max(0, limit.room) / 4
		newThreads := roomForThreads / limit.bytesPerThread
		// The runtime may have idleThreads more threads than GOMAXPROCS.
		procs = min(procs, used.threads+newThreads-idleThreads)
	}
	return max(1, procs)
}
