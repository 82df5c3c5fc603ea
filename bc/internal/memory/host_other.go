//go:build !linux && !darwin && !windows

package memory

// host reports no limit, since this package cannot ask this system.
func host() system { return system{freeBytes: unlimited} }
