package memory

import (
	"os"

	"golang.org/x/sys/unix"
)

// host asks the kernel of macOS how much memory is free now.
func host() system {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		total = unlimited
	}
	return system{freeBytes: freeOnMacOS(unix.SysctlUint32, os.Getpagesize(), int64(total))}
}
