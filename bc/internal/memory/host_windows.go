package memory

import (
	"syscall"
	"unsafe"
)

// globalMemoryStatusEx is loaded by hand, because golang.org/x/sys/windows lacks it.
var globalMemoryStatusEx = syscall.NewLazyDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")

// memoryStatusEx is the structure MEMORYSTATUSEX of the Windows API, with names only for the fields in use.
type memoryStatusEx struct {
	length, _            uint32
	_, availablePhysical uint64
	_, availableCommit   uint64
	_                    [3]uint64
}

// host asks Windows how much physical memory is free, and how much more the process may commit. The lesser figure
// counts, since Windows refuses to commit any more.
func host() system {
	// Windows requires the structure's size in its first field. If the call fails, no limit is known.
	status := memoryStatusEx{length: uint32(unsafe.Sizeof(memoryStatusEx{}))}
	if ok, _, _ := globalMemoryStatusEx.Call(uintptr(unsafe.Pointer(&status))); ok == 0 {
		return system{freeBytes: unlimited}
	}
	return system{freeBytes: int64(min(status.availablePhysical, status.availableCommit))}
}
