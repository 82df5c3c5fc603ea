//go:build !linux

package memory

// MappingIsLimited is always false here, because only Linux's limits on mappings are read.
func MappingIsLimited() bool { return false }
