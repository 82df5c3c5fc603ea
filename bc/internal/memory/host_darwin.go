package memory

import (
	"os"

	"golang.org/x/sys/unix"
)

func host() system {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		total = unlimited
	}
	return system{free: freeOnMacOS(unix.SysctlUint32, os.Getpagesize(), int64(total))}
}
