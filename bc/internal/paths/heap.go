package paths

import "math"

// Heap is a binary min-heap of vertices, whose keys must not be negative. It has no decrease-key: a caller pushes the
// vertex again, and skips the stale entry when that comes out.
type Heap []heapEntry

type heapEntry struct {
	// key has the bits of a non-negative float. Those have the order of the floats, and compare without a branch.
	key    uint64
	vertex int32
}

// Push adds an entry.
func (h *Heap) Push(key float64, vertex int32) {
	*h = append(*h, heapEntry{})
	h.siftUp(len(*h)-1, heapEntry{key: math.Float64bits(key), vertex: vertex})
}

// siftUp puts an entry into the free place hole, or as far above it as its key requires.
func (h Heap) siftUp(hole int, entry heapEntry) {
	for hole > 0 {
		parent := (hole - 1) >> 1
		if h[parent].key <= entry.key {
			break
		}
		h[hole] = h[parent]
		hole = parent
	}
	h[hole] = entry
}

// Pop removes the least entry. It moves the hole that this leaves all the way to the bottom, and only there fills it
// with the last entry, which then rarely has to move up.
func (h *Heap) Pop() (key float64, vertex int32) {
	entries := *h
	least := entries[0]
	last := len(entries) - 1
	hole := 0
	// The last entry is still in its place, so the right child always exists.
	for child := 1; child < last; child = 2*hole + 1 {
		// Keys are below 2^63, so the top bit of their difference tells without a branch which is
		// less.
		child += int((entries[child+1].key - entries[child].key) >> signBit) // 1 if the right child is less
		entries[hole] = entries[child]
		hole = child
	}
	entries.siftUp(hole, entries[last])
	*h = entries[:last]
	return math.Float64frombits(least.key), least.vertex
}
