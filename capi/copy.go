package main

// This file copies structs and arrays from the caller's memory into Go's, so that the caller may free them as soon as
// a start function has returned.

import (
	"slices"
	"unsafe"
)

const (
	// A struct's size must be a multiple of structAlignment and at most maxStructBytes. Any other value is taken for a
	// field that the caller forgot to set, and no memory is read on its word.
	structAlignment = 8
	maxStructBytes  = 4096

	// maxListItems is the length of the longest list of trips, vertices or groups.
	maxListItems = 1<<30 - 1
	// So many items of such a list take less memory than a job needs for one edge.
	listItemsPerEdge = 4
)

// copyStruct copies a struct of the header that begins with its own size, and had firstReleasedSize bytes when it was
// first released. The name is that of the struct without "adaptivebc_".
//
// The caller may have been built with another revision of the header. If its struct is shorter than the library's,
// the missing fields are zero in the copy. If its struct is longer, the extra fields must be zero.
func copyStruct[T any](name string, given *T, firstReleasedSize uintptr) *T {
	check(given != nil, "%s is NULL", name)
	copied := new(T)
	knownSize := unsafe.Sizeof(*copied)
	// The size is the struct's first field in every revision.
	givenSize := *(*uint64)(unsafe.Pointer(given))
	isPlausible := givenSize >= uint64(firstReleasedSize) && givenSize <= maxStructBytes
	check(isPlausible && givenSize%structAlignment == 0,
		"the %s's size is %d; set it to sizeof(adaptivebc_%s), which is %d", name, givenSize, name, knownSize)

	givenBytes := unsafe.Slice((*byte)(unsafe.Pointer(given)), givenSize)
	copiedBytes := unsafe.Slice((*byte)(unsafe.Pointer(copied)), knownSize)
	commonSize := copy(copiedBytes, givenBytes)
	setsUnknownField := slices.ContainsFunc(givenBytes[commonSize:], func(b byte) bool { return b != 0 })
	check(!setsUnknownField, "the %s sets a field that is unknown to this version of the library", name)
	return copied
}

// checkList fails unless a list of count items can be copied: the count is in range, the list's arrays are present
// unless it is empty, and there is enough memory. The name is a plural noun for the messages.
func checkList(name string, count int64, hasArrays bool) {
	check(0 <= count && count <= maxListItems, "there are %d %s; there must be from 0 to %d", count, name, maxListItems)
	check(count == 0 || hasArrays, "there are %d %s, but an array of theirs is NULL", count, name)
	// The list is taken to fit if a graph of so many edges would. checkSize fails otherwise.
	checkSize(0, count/listItemsPerEdge)
}

// copyArray copies the C array that begins at first. A NULL array becomes nil, whatever the length.
func copyArray[T any](first *T, length int) []T {
	if first == nil {
		return nil
	}
	return slices.Clone(unsafe.Slice(first, length))
}
