package nearest

// This file has the priority queues of the backward search for nearest targets. A label is a distance
// from a vertex to one target, with the place of that target in the list of targets. Under a tie rule
// with tiers, only the search's method precedes can compare labels.

import (
	"container/heap"
	"math"
	"math/bits"
)

// queue holds the labels that have yet to be passed on, each with its vertex. The shortest comes out first, and of
// equals the one whose target is listed first. Without that second rule, each of many targets could flood a region of
// edges of length 0 in turn.
type queue interface {
	push(v int32, l label)
	pop() (v int32, l label)
	isEmpty() bool
}

// plainQueue is the queue for a tie rule without tiers. It is a binary heap that works as paths.Heap does, but for its
// wider keys.
type plainQueue []wideKey

// wideKey is a label and its vertex as one number of 128 bits, by which they are ordered. The high word has the bits of
// the distance. The low word has the place of the target, followed by the vertex.
type wideKey struct{ high, low uint64 }

const vertexBits = 32

// below is 1 if a key is less than another, and otherwise 0. It takes no branch, which would be unpredictable.
func (a wideKey) below(b wideKey) int {
	_, borrow := bits.Sub64(a.low, b.low, 0)
	_, borrow = bits.Sub64(a.high, b.high, borrow)
	return int(borrow)
}

func (q *plainQueue) isEmpty() bool { return len(*q) == 0 }

// push adds a label of the vertex v. Distances are not negative, so their bits are ordered as they are.
func (q *plainQueue) push(v int32, l label) {
	key := wideKey{high: math.Float64bits(l.distance), low: uint64(l.place)<<vertexBits | uint64(v)}
	*q = append(*q, key)
	q.siftUp(len(*q)-1, key)
}

// siftUp puts a key into the free position hole, or as far above it as the key requires.
func (q plainQueue) siftUp(hole int, key wideKey) {
	for hole > 0 && key.below(q[(hole-1)>>1]) == 1 {
		q[hole] = q[(hole-1)>>1]
		hole = (hole - 1) >> 1
	}
	q[hole] = key
}

// pop removes the least key. The hole that this leaves sinks to a leaf along the lesser children, and the heap's last
// key is sifted up from there. That takes fewer unpredictable branches than sifting the last key down.
func (q *plainQueue) pop() (v int32, l label) {
	keys := *q
	least, last := keys[0], len(keys)-1
	hole := 0
	for child := 1; child < last; child = 2*hole + 1 {
		child += keys[child+1].below(keys[child])
		keys[hole] = keys[child]
		hole = child
	}
	keys.siftUp(hole, keys[last])
	*q = keys[:last]
	return int32(least.low), label{distance: math.Float64frombits(least.high), place: int32(least.low >> vertexBits)}
}

// tieredQueue is the queue for a tie rule with tiers. Its exported methods are those of heap.Interface.
type tieredQueue struct {
	search  *search
	entries []tieredEntry
}

type tieredEntry struct {
	vertex int32
	label  label
}

func (q *tieredQueue) isEmpty() bool { return len(q.entries) == 0 }

func (q *tieredQueue) push(v int32, l label) { heap.Push(q, tieredEntry{vertex: v, label: l}) }

func (q *tieredQueue) pop() (v int32, l label) {
	entry := heap.Pop(q).(tieredEntry)
	return entry.vertex, entry.label
}

func (q *tieredQueue) Len() int { return len(q.entries) }

func (q *tieredQueue) Less(i, j int) bool {
	return q.search.precedes(q.entries[i].label, q.entries[j].label)
}

func (q *tieredQueue) Swap(i, j int) { q.entries[i], q.entries[j] = q.entries[j], q.entries[i] }

func (q *tieredQueue) Push(entry any) { q.entries = append(q.entries, entry.(tieredEntry)) }

// Pop removes and returns the last entry, where package heap has just put the least.
func (q *tieredQueue) Pop() any {
	last := len(q.entries) - 1
	entry := q.entries[last]
	q.entries = q.entries[:last]
	return entry
}
