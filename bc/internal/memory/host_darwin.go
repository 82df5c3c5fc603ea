package memory

import (
	"os"

	"golang.org/x/sys/unix"
)

// host asks the kernel of macOS how much memory is free now.
func host() system {
	// freeOnMacOS adds up the kernel's counts of free and droppable pages. It falls back on the size
	// of the machine's memory if it cannot read them.
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		total = unlimited
	}
	return system{freeBytes: freeOnMacOS(unix.SysctlUint32, os.Getpagesize(), int64(total))}
}
