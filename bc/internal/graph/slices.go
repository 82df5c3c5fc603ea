package graph

// This file has helpers for the flat slices in which graphs and their values are kept.

import (
	"iter"
	"math/bits"
	"slices"
)

// Filled returns n copies of value.
func Filled[T any](n int, value T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = value
	}
	return values
}

// Zeroed returns n zeros, as make does. Use it for a slice that is read before it is written, such as a vector of sums.
//
// If a fresh page of memory is read first, the system maps a shared page of zeros there. The first write then causes a
// second page fault, which stalls every thread. Zeroed avoids that by writing the zeros at once. The gain shows only
// on a heap that has not been used before, as in a large call from C.
func Zeroed[T any](n int) []T {
	values := make([]T, n)
	clear(values)
	return values
}

// Ascending returns the numbers 0 to n-1.
func Ascending(n int) []int32 {
	numbers := make([]int32, n)
	for i := range numbers {
		numbers[i] = int32(i)
	}
	return numbers
}

// Marked returns, for each of the vertices 0 to n-1, whether that vertex is listed.
func Marked(n int, listed []int32) []bool {
	marks := make([]bool, n)
	for _, v := range listed {
		marks[v] = true
	}
	return marks
}

// Resized returns a slice of the given size, in the memory of items if that has room. The values are not cleared.
func Resized[T any](items []T, size int) []T { return slices.Grow(items[:0], size)[:size] }

// Gather returns values[i] for each i in indices, or nil if values is nil.
func Gather[T any](values []T, indices []int32) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(indices))
	for position, i := range indices {
		picked[position] = values[i]
	}
	return picked
}

// Sum adds the values up.
func Sum(values []float64) (sum float64) {
	for _, value := range values {
		sum += value
	}
	return sum
}

// Positives counts the values above 0.
func Positives(values []float64) (count int) {
	for _, value := range values {
		if value > 0 {
			count++
		}
	}
	return count
}

// Inverse returns the position of each vertex in order, which must list every vertex once.
func Inverse(order []int32) []int32 {
	position := make([]int32, len(order))
	for i, v := range order {
		position[v] = int32(i)
	}
	return position
}

// Scattered yields each of the numbers 0 to n-1 once, in an order that keeps the numbers so far spread evenly over
// that range. So a caller who stops early has an even sample. It counts upward and reverses the bits of each number,
// as the van der Corput sequence does.
func Scattered(n int) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		width := bits.Len(uint(n))
		for i := range uint32(1) << width {
			reversed := int32(bits.Reverse32(i) >> (32 - width))
			if int(reversed) < n && !yield(reversed) {
				return
			}
		}
	}
}
