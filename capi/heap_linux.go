package main

import (
	"runtime/debug"
	"strings"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"

	"adaptivebc/bc"
)

// This comes before the first collection, which starts a thread for each core.
func init() { bc.ConfineRuntime(0) }

// A job starts on a cold heap, and would spend a quarter of its time in page faults and
// collections. The runtime is the library's own, which is why package bc leaves this to us.

// ballast is never touched, so it takes no memory. It makes the collector, which paces itself by
// the live heap, wait until a small job is over.
var ballast []byte

var advised struct {
	sync.Mutex
	bytes int
}

// warmHeap asks for huge pages under as much free heap as a job of this size is likely to use. The
// advice outlives the allocation that carries it. Huge pages are filled whole, so it is given only
// where memory is plentiful.
func warmHeap(vertices, edges int, limit int64) {
	bytes := 32<<20 + 160*vertices + 100*edges
	advised.Lock()
	defer advised.Unlock()
	if bytes <= advised.bytes+advised.bytes/2 || bc.ConfineRuntime(limit) < 4*int64(bytes) {
		return
	}
	advised.bytes = bytes
	if ballast == nil {
		ballast = untouched(12 << 20)
	}
	_ = unix.Madvise(untouched(bytes), unix.MADV_HUGEPAGE) // only advice
	debug.FreeOSMemory()                                   // Or the untouched pages would pass for memory that we hold.
}

// untouched allocates without clearing. If any page had been used before, make would write to all.
func untouched(bytes int) []byte {
	var b strings.Builder
	b.Grow(bytes)
	b.WriteByte(0)
	return unsafe.Slice(unsafe.StringData(b.String()), bytes)
}
