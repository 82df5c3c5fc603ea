package main

import (
	"runtime"
	"sync"

	"golang.org/x/sys/unix"
)

// A job starts on a cold heap, and would spend a quarter of its time in page faults and
// collections. The runtime is the library's own, which is why package bc leaves this to us.

// ballast is never touched, so it takes no memory. It makes the collector, which paces itself by
// the live heap, wait until a small job is over.
var ballast = make([]byte, 12<<20)

var advised struct {
	sync.Mutex
	bytes int
}

// warmHeap asks for huge pages under as much free heap as a job of this size is likely to use. The
// advice outlives the allocation that carries it, and costs no memory by itself.
func warmHeap(vertices, edges int) {
	bytes := 32<<20 + 160*vertices + 100*edges
	advised.Lock()
	defer advised.Unlock()
	if bytes > advised.bytes+advised.bytes/2 {
		advised.bytes = bytes
		_ = unix.Madvise(make([]byte, bytes), unix.MADV_HUGEPAGE) // only advice
		runtime.GC()
		runtime.KeepAlive(ballast)
	}
}
