package main

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// ballast is never touched, so it takes no memory. It makes the collector, which paces itself by
// the live heap, wait until a small job is over.
var ballast []byte

// A small job starts on a cold heap, and would spend a quarter of its time in page faults and
// collections. So ask for huge pages at the bottom of the heap, where Go allocates first. The
// runtime is the library's own, which is why package bc leaves this to us.
func init() {
	const bottom, ballastBytes = 48 << 20, 12 << 20
	_ = unix.Madvise(make([]byte, bottom), unix.MADV_HUGEPAGE) // only advice
	ballast = make([]byte, ballastBytes)
	runtime.GC()
	runtime.KeepAlive(ballast)
}
