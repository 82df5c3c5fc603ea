package lanes

// This file decides in which order vertices are pulled under a radius. It is a bucket queue, as in Dial's
// algorithm, but a vertex may return to it any number of times. The radiusGraph has the arcs with their
// efforts, and the entries with which the queue starts.

import "slices"

// Each arc has an effort: its turning in hundredths of a degree, and something more for its length. The priority of a
// vertex is the least effort by which any lane has approached it. Priorities only order the work, and have no effect on
// the labels.
const (
	// radiusEffort is the effort of an arc that is as long as the radius. Without it the search would run far down each
	// straight street alone, and give the kernel few vertices at a time. From 500 to 1,000 degrees served street maps.
	radiusEffort = 1000 * 100
	// Priorities that differ by less than a bucket's width, about a right angle, count as equal.
	bucketWidth = 1 << 13
	bucketCount = 1 << 10
	// lastPriority stands for all priorities from there on, and unapproached is that of a vertex that has none yet.
	lastPriority = bucketCount*bucketWidth - 1
	unapproached = lastPriority + 1
	// No arc has a greater effort than this, so that a few costly turns do not use up the buckets.
	greatestEffort = 360 * 100
)

// mostPullsPerVertex bounds the work of a batch. On street maps a vertex is pulled two or three times. But a label
// that has lost its route can feed itself round a loop, and rise with each lap until it has used up the radius. Once
// the mean passes this bound, a search in order from each source is no longer much slower.
const mostPullsPerVertex = 32

// pullQueue holds the vertices that must be pulled, because a vertex with an arc to them has changed. Dead ends do not
// wait in it.
//
// The vertices that took the least effort go first. So when a second lane arrives at a vertex, its labels spread before
// the first lane's go any further. They soon catch up with those, and from there on one pull serves both lanes.
type pullQueue struct {
	graph   *radiusGraph
	entries []queueEntry // by vertex
	// touched lists the vertices whose entries must be reset.
	touched []int32
	// buckets lists the waiting vertices by priority. A vertex whose priority has improved is in several buckets.
	buckets [bucketCount][]int32
	// No bucket before the one of the index earliest has a vertex.
	earliest int
	// workLeft grows by an allowance for each vertex that gets a priority, and shrinks with each vertex that is taken.
	workLeft int
}

// queueEntry is all that a pullQueue reads of one vertex, kept together to spare cache misses.
type queueEntry struct {
	priority  int32
	isWaiting bool
	// isListed is set once the vertex is in the batch's list of reached vertices.
	isListed bool

	// The remaining fields never change.

	// pullWork is the work of one pull: 1 for the vertex, and 1 for each of its arcs in and out.
	pullWork uint16
	// The vertex's arcs in radiusGraph.queueArcs begin at firstArc, and those into dead ends at firstDeadArc.
	firstArc, firstDeadArc int32
}

// queueArc is an arc, with its effort.
type queueArc struct{ head, effort int32 }

func newPullQueue(g *radiusGraph) pullQueue {
	return pullQueue{graph: g, entries: slices.Clone(g.entries)}
}

// start gives a source the first priority.
func (q *pullQueue) start(source int32) {
	q.entries[source].priority = 0
	q.touched = append(q.touched, source)
}

// noteChanges queues the heads of the arcs from some vertices whose labels have changed. It appends those of the
// vertices that had not changed before to reached.
func (q *pullQueue) noteChanges(changed, reached []int32) []int32 {
	arcs, entries := q.graph.queueArcs, q.entries
	for _, v := range changed {
		tail := &entries[v]
		if !tail.isListed {
			tail.isListed = true
			reached = append(reached, v)
		}
		for _, arc := range arcs[tail.firstArc:tail.firstDeadArc] {
			head := &entries[arc.head]
			oldPriority := head.priority
			head.priority = min(oldPriority, tail.priority+arc.effort, lastPriority)
			if oldPriority == unapproached {
				q.touched = append(q.touched, arc.head)
				q.workLeft += q.graph.mostPulls * int(head.pullWork)
			}
			bucket := bucketOf(head.priority)
			// A head that waits already is listed again only if it moves to an earlier bucket.
			if !head.isWaiting || bucket < bucketOf(oldPriority) {
				head.isWaiting = true
				q.buckets[bucket] = append(q.buckets[bucket], arc.head)
				q.earliest = min(q.earliest, bucket)
			}
		}
	}
	return reached
}

func bucketOf(priority int32) int { return int(uint32(priority) / bucketWidth) }

// takeEarliest removes up to itemsPerCall waiting vertices from the earliest bucket that has any, and appends them to
// the empty slice taken. The result is empty only if no vertex is waiting.
func (q *pullQueue) takeEarliest(taken []int32) []int32 {
	for len(taken) == 0 && q.earliest < bucketCount {
		bucket := q.buckets[q.earliest]
		left := max(0, len(bucket)-itemsPerCall)
		for _, v := range bucket[left:] {
			// A vertex that no longer waits has been taken from another bucket, and is dropped from
			// this one.
			if entry := &q.entries[v]; entry.isWaiting {
				entry.isWaiting = false
				taken = append(taken, v)
				q.workLeft -= int(entry.pullWork)
			}
		}
		q.buckets[q.earliest] = bucket[:left]
		if left == 0 {
			q.earliest++
		}
	}
	return taken
}

// isOverworked reports whether the vertices have been taken too often, on average and weighted by their arcs.
func (q *pullQueue) isOverworked() bool { return q.workLeft < 0 }

// appendDeadEnds extends a batch's list of reached vertices by the dead ends that their arcs lead to.
func (q *pullQueue) appendDeadEnds(reached []int32) []int32 {
	g, firstNew := q.graph, len(reached)
	for _, v := range reached[:firstNew] {
		for _, arc := range g.queueArcs[q.entries[v].firstDeadArc:g.out.Start[v+1]] {
			if deadEnd := &q.entries[arc.head]; !deadEnd.isListed {
				deadEnd.isListed = true
				reached = append(reached, arc.head)
			}
		}
	}
	q.touched = append(q.touched, reached[firstNew:]...)
	return reached
}

// reset readies the queue for the next batch.
func (q *pullQueue) reset() {
	for _, v := range q.touched {
		entry := &q.entries[v]
		entry.priority = unapproached
		entry.isWaiting = false
		entry.isListed = false
	}
	q.touched = q.touched[:0]
	for ; q.earliest < bucketCount; q.earliest++ {
		q.buckets[q.earliest] = q.buckets[q.earliest][:0]
	}
	q.workLeft = 0
}
