package graph

import (
	"context"
	"iter"
	"math/bits"
	"slices"

	"adaptivebc/bc/internal/halt"
)

// Filled returns n copies of value.
func Filled[T any](n int, value T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = value
	}
	return values
}

// Zeroed is make for a slice that is read before it is written, such as sums. Reading a fresh page
// first maps a shared page of zeros, and replacing that costs a second fault that stalls every
// thread. So it writes the zeros. That shows only on a cold heap, as a large call from C has.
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

// Marked tells, for each of n vertices, whether it is listed.
func Marked(n int, listed []int32) []bool {
	marks := make([]bool, n)
	for _, v := range listed {
		marks[v] = true
	}
	return marks
}

// Resized returns so many items, in the same memory if that has room. Their values may be any.
func Resized[T any](items []T, size int) []T { return slices.Grow(items[:0], size)[:size] }

// Gather returns values[i] for each i in indices, or nil if values is nil.
func Gather[T any](values []T, indices []int32) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(indices))
	for at, i := range indices {
		picked[at] = values[i]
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

// Inverse returns the position of each vertex in order, which lists every vertex once.
func Inverse(order []int32) []int32 {
	position := make([]int32, len(order))
	for i, v := range order {
		position[v] = int32(i)
	}
	return position
}

// GroupBy is a stable counting sort: items[start[k]:start[k+1]] are the indices i with keys[i] == k,
// for k below groups. Indices whose key is None are left out.
func GroupBy(ctx context.Context, keys []int32, groups int) (start, items []int32) {
	start = Zeroed[int32](groups + 2)
	for _, key := range keys {
		if key != None {
			start[key+2]++
		}
	}
	next := cursors(start)
	items = make([]int32, start[groups+1])
	for first, end := range halt.Spans(ctx, len(keys)) {
		for i, key := range keys[first:end] {
			if key != None {
				at := next[key]
				items[at], next[key] = int32(first+i), at+1
			}
		}
	}
	return start[:groups+1], items
}

// SortedBy sorts vertices stably by their keys, which are below a bound.
func SortedBy(ctx context.Context, vertices, keys []int32, bound int) []int32 {
	_, sorted := GroupBy(ctx, Gather(keys, vertices), bound)
	return Gather(vertices, sorted)
}

// cursors takes the size of group k in start[k+2] and returns where each group begins. Advancing
// every cursor past its group leaves the group's beginning in start[k].
func cursors(start []int32) []int32 {
	sum := int32(0)
	for k, size := range start {
		sum += size
		start[k] = sum
	}
	return start[1:]
}

// Scattered yields the numbers 0 to n-1 in an order of which every beginning is spread evenly.
func Scattered(n int) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		width := bits.Len(uint(n))
		for i := range uint32(1) << width {
			if v := int32(bits.Reverse32(i) >> (32 - width)); int(v) < n && !yield(v) {
				return
			}
		}
	}
}
