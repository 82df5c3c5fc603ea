package graph

// This file sorts by small whole keys in linear time, with a counting sort.

import (
	"context"

	"adaptivebc/bc/internal/halt"
)

// GroupBy sorts the indices of keys by their keys, which must be below keyCount or None. The indices i with
// keys[i] == k are items[start[k]:start[k+1]], in ascending order. The indices whose key is None are left out.
func GroupBy(ctx context.Context, keys []int32, keyCount int) (start, items []int32) {
	start = Zeroed[int32](keyCount + sizeOffset)
	for _, key := range keys {
		if key != None {
			start[key+sizeOffset]++
		}
	}
	next := sizesToCursors(start)
	items = make([]int32, start[keyCount+1])
	// Spans cuts the indices into ranges and polls between them, which keeps calls out of the inner
	// loop.
	for first, end := range halt.Spans(ctx, len(keys)) {
		for i, key := range keys[first:end] {
			if key != None {
				position := next[key]
				items[position] = int32(first + i)
				next[key] = position + 1
			}
		}
	}
	return start[:keyCount+1], items
}

// SortedBy returns the vertices sorted stably by keys[v]. The keys must be below keyCount.
func SortedBy(ctx context.Context, vertices, keys []int32, keyCount int) []int32 {
	_, sorted := GroupBy(ctx, Gather(keys, vertices), keyCount)
	return Gather(vertices, sorted)
}

// A counting sort counts the items with key k in start[k+sizeOffset]. The offset lets one slice serve in turn for the
// counts, the cursors and the result; see sizesToCursors.
const sizeOffset = 2

// sizesToCursors turns the counts in start into running sums, and returns a view of them in which entry k is the
// position of the first item with key k. The caller advances that cursor for each item that it places. Each cursor
// then ends where the next key begins, which leaves the position of the first item with key k in start[k].
func sizesToCursors(start []int32) (cursors []int32) {
	sum := int32(0)
	for i, size := range start {
		sum += size
		start[i] = sum
	}
	return start[1:]
}
