package order

// degreeQueue is a bucket queue. It hands out a vertex of the least degree, and among those the vertex that has
// waited longest. A neighbour of an eliminated vertex goes to the back of its bucket, so elimination spreads evenly
// over the graph and the elimination tree stays shallow.
type degreeQueue struct {
	// Each bucket is a circular list. The nodes 0 to n-1 are the vertices, and the node n+d is the head of the
	// bucket for degree d.
	nodes []listNode
	n     int32
	// least is at most the least degree in the queue. After a call of front it is that degree.
	least int32
}

// listNode names its two neighbours in a circular list.
type listNode struct{ previous, next int32 }

// newDegreeQueue returns a queue that holds every vertex v, with the degree degree[v].
func newDegreeQueue(degree []int32) *degreeQueue {
	const usualBuckets = 64
	n := int32(len(degree))
	q := &degreeQueue{nodes: make([]listNode, n, n+usualBuckets), n: n}
	for v, vertexDegree := range degree {
		q.push(int32(v), vertexDegree)
	}
	return q
}

// push puts v, which must not be in the queue, at the back of the bucket for a degree.
func (q *degreeQueue) push(v, degree int32) {
	head := q.n + degree
	// Add empty buckets up to this degree. The head of an empty bucket is linked to itself.
	for newHead := int32(len(q.nodes)); newHead <= head; newHead++ {
		q.nodes = append(q.nodes, listNode{previous: newHead, next: newHead})
	}
	last := q.nodes[head].previous
	q.nodes[v] = listNode{previous: last, next: head}
	q.nodes[last].next = v
	q.nodes[head].previous = v
	q.least = min(q.least, degree)
}

// remove takes v out of the queue.
func (q *degreeQueue) remove(v int32) {
	node := q.nodes[v]
	q.nodes[node.previous].next = node.next
	q.nodes[node.next].previous = node.previous
}

// move takes v out of its bucket, and puts it at the back of the bucket for a degree.
func (q *degreeQueue) move(v, degree int32) {
	q.remove(v)
	q.push(v, degree)
}

// front returns the first vertex of the lowest bucket that has any. The queue must not be empty.
func (q *degreeQueue) front() int32 {
	for q.nodes[q.n+q.least].next >= q.n { // The head of an empty bucket is followed by itself, not by a vertex.
		q.least++
	}
	return q.nodes[q.n+q.least].next
}
