package main

// This file prepares Go's heap for a job. A job that starts on a cold heap would spend a quarter of its time in page
// faults and garbage collections. The settings affect the whole runtime, so package bc, which may live in somebody
// else's Go program, leaves them to this library, whose runtime is its own.

import (
	"runtime/debug"
	"strings"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"

	"adaptivebc/bc"
)

// init fits the runtime to the process's limits before the first collection, which starts a thread for each core.
func init() { bc.ConfineRuntime(noMemoryLimit) }

const (
	// These give a rough guess at the heap that a job uses. A wrong guess costs only speed.
	likelyBaseBytes      = 32 << 20
	likelyBytesPerVertex = 160
	likelyBytesPerEdge   = 100

	// Huge pages are filled whole, so they are asked for only if the available memory is so many times the guess.
	plentifulMultiple = 4

	ballastBytes = 12 << 20
)

// ballast is never touched, so it takes no memory. The collector paces itself by the live heap, which includes the
// ballast, and so waits until a small job is over.
var ballast []byte

// hugePages records the largest stretch of the heap for which huge pages have been asked. Its lock also guards ballast.
var hugePages struct {
	sync.Mutex
	bytes int
}

// warmHeap asks for huge pages under as much free heap as a job of this size is likely to use. To do so it allocates
// that much, advises the kernel, and drops the allocation, which the advice outlives. It does nothing unless the job
// needs over half as much again as an earlier call has covered.
func warmHeap(vertices, edges int, memoryLimit int64) {
	likelyBytes := likelyBaseBytes + likelyBytesPerVertex*vertices + likelyBytesPerEdge*edges
	hugePages.Lock()
	defer hugePages.Unlock()
	if likelyBytes <= hugePages.bytes+hugePages.bytes/2 {
		return
	}
	// This fits the runtime to the limits, and returns the bytes that are left for the heap.
	if available := bc.ConfineRuntime(memoryLimit); available < plentifulMultiple*int64(likelyBytes) {
		return
	}
	hugePages.bytes = likelyBytes
	if ballast == nil {
		ballast = allocateUntouched(ballastBytes)
	}
	_ = unix.Madvise(allocateUntouched(likelyBytes), unix.MADV_HUGEPAGE) // A refusal costs only speed.

	// Unless the untouched pages are given back, they would pass for memory that the process holds.
	debug.FreeOSMemory()
}

// allocateUntouched allocates without clearing, as a strings.Builder does. If any of the pages had been used before,
// make would write to all of them.
func allocateUntouched(bytes int) []byte {
	var builder strings.Builder
	builder.Grow(bytes)
	builder.WriteByte(0) // An empty string need not point to the buffer.
	return unsafe.Slice(unsafe.StringData(builder.String()), bytes)
}
