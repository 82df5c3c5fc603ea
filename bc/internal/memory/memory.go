// Package memory tells how much more memory the process may allocate, which is called its room. Go cannot recover
// from running out of memory, so the library asks before it allocates much.
//
// Three things can limit the room: the machine's free memory, the process's control groups (cgroups.go), and its
// limits on mapped memory (mappings.go). The last two are read only on Linux.
package memory

import (
	"io/fs"
	"math"
	"runtime"
	"runtime/metrics"
	"strconv"
	"strings"
)

const (
	kibibyte = 1 << 10
	mebibyte = 1 << 20
	// unlimited is the room where no limit is known. It is small enough that adding to it cannot overflow.
	unlimited = math.MaxInt64 / 2
)

// Available returns how many more bytes the process may allocate, under the tightest of its limits. A limit that the
// system does not tell of counts as no limit.
func Available() int64 { return host().available(readUsage()) }

// system is what the operating system tells of memory. Linux describes the process in files, and the other systems
// answer a call with one figure. Each system's function host returns the real one, and tests make up their own.
type system struct {
	// root is the file system that has /proc and /sys. It is nil except on Linux.
	root fs.FS
	// freeBytes is the one figure of the other systems. It is unlimited on Linux.
	freeBytes int64
}

// usage is what Go's runtime has taken from the system.
type usage struct {
	// held is the bytes that count against the runtime's soft memory limit.
	held int64
	// freeHeap is the part of held that is free for new allocations.
	freeHeap int64
	// released is the bytes that have been given back to the system, but are still mapped.
	released int64
	// threads is the number of the runtime's threads, and procs is GOMAXPROCS.
	threads, procs int64
}

// readUsage asks Go's runtime how much memory and how many threads it has at present.
func readUsage() usage {
	const totalSample, freeHeapSample, releasedSample, threadsSample = 0, 1, 2, 3
	samples := []metrics.Sample{
		totalSample:    {Name: "/memory/classes/total:bytes"},
		freeHeapSample: {Name: "/memory/classes/heap/free:bytes"},
		releasedSample: {Name: "/memory/classes/heap/released:bytes"},
		threadsSample:  {Name: "/sched/threads/total:threads"},
	}
	metrics.Read(samples)
	value := func(sample int) int64 { return int64(samples[sample].Value.Uint64()) }
	return usage{
		held:     value(totalSample) - value(releasedSample),
		freeHeap: value(freeHeapSample),
		released: value(releasedSample),
		threads:  value(threadsSample),
		procs:    int64(runtime.GOMAXPROCS(0)),
	}
}

// available returns the room under the tightest limit of the system, plus the free heap that the runtime has already.
func (s system) available(used usage) int64 {
	room := min(s.freeBytes, s.cgroupRoom())
	if kibibytes, ok := numberAfter(s.read("proc/meminfo"), "MemAvailable:"); ok {
		room = min(room, kibibytes*kibibyte)
	}
	// Under a limit on mappings, the threads that the runtime may yet start need their share first.
	// The runtime may have idleThreads threads beside those that run Go code. mappingLimits lists the
	// limits that are set, each with the bytes that it still allows and the bytes that a new thread
	// maps.
	futureThreads := max(0, used.procs+idleThreads-used.threads)
	for _, limit := range s.mappingLimits() {
		roomAfterThreads := limit.room - futureThreads*limit.bytesPerThread
		if roomAfterThreads < 0 {
			return 0 // The free heap is no help, since it cannot serve as a thread's stack.
		}
		// Released memory is mapped already, so using it again does not count against this kind of limit.
		room = min(room, roomAfterThreads+used.released)
	}
	return max(0, room) + used.freeHeap
}

// read returns the text of one of the system's files. A file that cannot be read counts as empty, and so sets no limit.
func (s system) read(name string) string {
	if s.root == nil {
		return ""
	}
	text, _ := fs.ReadFile(s.root, name)
	return string(text)
}

// numberAfter finds the first line of text that begins with key, and parses the next word on that line. It returns
// false if there is no such line, or if the word is no number, as "max" and "unlimited" are not.
func numberAfter(text, key string) (number int64, ok bool) {
	for line := range strings.Lines(text) {
		if rest, found := strings.CutPrefix(line, key); found {
			word, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
			number, err := strconv.ParseInt(word, 10, 64)
			return number, err == nil
		}
	}
	return 0, false
}
