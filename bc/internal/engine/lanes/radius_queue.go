package lanes

// The rank of a vertex is the least turning, in hundredths of a degree, by which any lane has approached it. Ranks only
// order the work, and have no effect on the labels.
const (
	// Ranks that differ by less than a bucket's width, about 20 degrees, count as equal. Widths from 3 to 30 degrees
	// took about as many pulls on street maps.
	bucketWidth = 1 << 11
	bucketCount = 1 << 10
	// lastRank stands for all ranks from there on. unranked is that of a vertex that no lane has approached.
	lastRank = bucketCount*bucketWidth - 1
	unranked = lastRank + 1
	// longestDelay is the most that one turn adds to a rank, so that a few costly turns do not use up the buckets.
	longestDelay = 360 * 100
)

// pullQueue holds the vertices that must be pulled, because a vertex with an arc to them has changed.
//
// The vertices of the lowest rank go first. So when a second lane arrives at a vertex, its labels spread before the
// first lane's go any further. They soon catch up with those, and from there on one pull serves both lanes.
type pullQueue struct {
	graph   *radiusGraph
	entries []queueEntry // by vertex
	// ranked lists the vertices that have a rank.
	ranked []int32
	// buckets lists the waiting vertices by rank. A vertex whose rank has fallen is in several buckets.
	buckets [bucketCount][]int32
	// No bucket before the one of the index earliest has a vertex.
	earliest int
	// taken is the memory for the result of takeEarliest.
	taken []int32
	// workLeft grows by an allowance for each vertex that gets a rank, and shrinks with each vertex that is taken.
	workLeft int
}

// queueEntry is what a pullQueue knows of one vertex.
type queueEntry struct {
	rank       int32
	isWaiting  bool
	hasChanged bool
}

func newPullQueue(g *radiusGraph) pullQueue {
	entries := make([]queueEntry, g.out.N())
	for v := range entries {
		entries[v].rank = unranked
	}
	return pullQueue{graph: g, entries: entries}
}

// start gives a source the first rank.
func (q *pullQueue) start(source int32) {
	q.entries[source].rank = 0
	q.ranked = append(q.ranked, source)
}

// noteChanges queues the heads of the arcs from some vertices whose labels have changed. Those of the vertices that
// had not changed before are appended to reached.
func (q *pullQueue) noteChanges(changed, reached []int32) []int32 {
	out, delay, entries := q.graph.out, q.graph.delay, q.entries
	for _, v := range changed {
		tail := &entries[v]
		if !tail.hasChanged {
			tail.hasChanged = true
			reached = append(reached, v)
		}
		for arc, end := out.Start[v], out.Start[v+1]; arc < end; arc++ {
			w := out.Head[arc]
			head := &entries[w]
			oldRank := head.rank
			head.rank = min(oldRank, tail.rank+delay[arc], lastRank)
			if oldRank == unranked {
				q.ranked = append(q.ranked, w)
				q.workLeft += q.graph.mostPulls * int(q.graph.pullWork[w])
			}
			bucket := bucketOf(head.rank)
			if !head.isWaiting || bucket < bucketOf(oldRank) {
				head.isWaiting = true
				q.buckets[bucket] = append(q.buckets[bucket], w)
				q.earliest = min(q.earliest, bucket)
			}
		}
	}
	return reached
}

func bucketOf(rank int32) int { return int(uint32(rank) / bucketWidth) }

// takeEarliest removes the waiting vertices of the earliest bucket that has any, and returns them. The result is empty
// only if no vertex is waiting. The caller may overwrite it, and the next call does.
func (q *pullQueue) takeEarliest() []int32 {
	taken := q.taken[:0]
	for ; q.earliest < bucketCount; q.earliest++ {
		bucket := &q.buckets[q.earliest]
		for _, v := range *bucket {
			if entry := &q.entries[v]; entry.isWaiting {
				entry.isWaiting = false
				taken = append(taken, v)
				q.workLeft -= int(q.graph.pullWork[v])
			}
		}
		*bucket = (*bucket)[:0]
		if len(taken) > 0 {
			break
		}
	}
	q.taken = taken
	return taken
}

// isOverworked reports whether the vertices have been taken too often, on average and weighted by their arcs.
func (q *pullQueue) isOverworked() bool { return q.workLeft < 0 }

// reset readies the queue for the next batch.
func (q *pullQueue) reset() {
	for _, v := range q.ranked {
		q.entries[v] = queueEntry{rank: unranked}
	}
	q.ranked = q.ranked[:0]
	for ; q.earliest < bucketCount; q.earliest++ {
		q.buckets[q.earliest] = q.buckets[q.earliest][:0]
	}
	q.workLeft = 0
}
