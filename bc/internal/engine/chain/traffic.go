package chain

// This file has the output of the chain engine's workers, and the last pass, which turns it into loads.
// The job's skeleton has the problem's vertex for each junction in vertexOf, and the inner vertices by
// position in inner. An inner vertex has the total weights sent and received by the inner vertices from
// each end of its chain up to and including itself. Its leftEdge leads towards the left end, and the
// chain's lastEdge is the edge at the right end.

import (
	"context"

	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
)

// traffic is a view of the vector of sums to which the workers add.
//
// Adding a path's traffic to every inner vertex that it passes would take too long. So a path that covers part of a
// chain is noted only at the inner vertex where it starts or stops, and Finish adds it to the vertices in between.
type traffic struct {
	// skeleton has the load of each junction, and the traffic that runs along each chain from end to end.
	skeleton paths.Loads
	// terminal[end][position] is the traffic, in either direction, between that end of a chain and the inner vertex
	// at that position, which is its source or its target.
	terminal [2][]float64
	// bulk[end][position] is the weight of the sources that enter a chain by that end, and send to every inner
	// vertex from there up to and including that position.
	bulk [2][]float64
	// sourcesRouted is 1 for each chain whose inner vertices have been routed as sources, and otherwise 0. Finish
	// multiplies the pairs within the chain by it, so that they count once over all shards and redone tasks.
	sourcesRouted []float64
}

// Sums implements engine.Job. It is the total length of the slices of a traffic.
func (j *job) Sums() int {
	return j.junctionCount() + 2*len(j.chains) + sumsPerInnerVertex*len(j.inner)
}

// viewTraffic cuts a vector of sums into the slices of a traffic.
func (j *job) viewTraffic(sums []float64) (t traffic) {
	take := func(count int) []float64 {
		taken := sums[:count]
		sums = sums[count:]
		return taken
	}
	t.skeleton.Vertex = take(j.junctionCount())
	t.skeleton.Edge = take(len(j.chains))
	t.sourcesRouted = take(len(j.chains))
	for _, end := range [2]int{leftEnd, rightEnd} {
		t.terminal[end] = take(len(j.inner))
		t.bulk[end] = take(len(j.inner))
	}
	return t
}

// Finish implements engine.LoadsJob. Two passes along each chain turn the traffic into loads by running sums.
func (j *job) Finish(ctx context.Context, sums []float64, loads paths.Loads) {
	t := j.viewTraffic(sums)
	for junction, v := range j.vertexOf {
		loads.Vertex[v] += t.skeleton.Vertex[junction]
	}
	for i := range j.chains {
		halt.PollEvery(ctx, i)
		j.addLoadsLeftward(&t, i, loads)
		j.addLoadsRightward(&t, i, loads)
	}
}

// addLoadsLeftward walks along a chain from right to left, and adds three kinds of traffic to its vertices and edges:
// the traffic from end to end, the traffic between the left end and an inner vertex (Lemmas 7 and 8), and the traffic
// from an inner vertex to another on its left (Lemma 9).
func (j *job) addLoadsLeftward(t *traffic, chainIndex int, loads paths.Loads) {
	c := j.chains[chainIndex]
	// passing is the traffic of the first two kinds that has been met so far, all of which goes on to the left end.
	passing := t.skeleton.Edge[chainIndex]
	j.addEdgeLoad(loads, c.lastEdge, passing)
	bulkSenders := 0.0 // the weight of the sources that send to the current vertex in bulk
	sentBehind := 0.0  // by the inner vertices that the walk has passed
	for position := c.endInner - 1; position >= c.firstInner; position-- {
		inner := &j.inner[position]
		// Each inner vertex behind this one sends to each that is still ahead, which is the third kind.
		receivedAhead := 0.0
		if position > c.firstInner {
			receivedAhead = t.sourcesRouted[chainIndex] * j.inner[position-1].received[leftEnd]
		}
		loads.Vertex[inner.vertex] += passing + sentBehind*receivedAhead

		// The vertex's own traffic does not count for the vertex, but does for all that follows.
		bulkSenders += t.bulk[leftEnd][position]
		passing += t.terminal[leftEnd][position] + bulkSenders*j.problem.Receive[inner.vertex]
		sentBehind = inner.sent[rightEnd]
		j.addEdgeLoad(loads, inner.leftEdge, passing+sentBehind*receivedAhead)
	}
}

// addLoadsRightward is the mirror image of addLoadsLeftward, but leaves out the traffic from end to end, which must
// be added only once.
func (j *job) addLoadsRightward(t *traffic, chainIndex int, loads paths.Loads) {
	c := j.chains[chainIndex]
	var passing, bulkSenders, sentBehind float64
	for position := c.firstInner; position < c.endInner; position++ {
		inner := &j.inner[position]
		receivedAhead := 0.0
		rightEdge := c.lastEdge
		if position+1 < c.endInner {
			next := &j.inner[position+1]
			receivedAhead = t.sourcesRouted[chainIndex] * next.received[rightEnd]
			rightEdge = next.leftEdge
		}
		loads.Vertex[inner.vertex] += passing + sentBehind*receivedAhead

		bulkSenders += t.bulk[rightEnd][position]
		passing += t.terminal[rightEnd][position] + bulkSenders*j.problem.Receive[inner.vertex]
		sentBehind = inner.sent[leftEnd]
		j.addEdgeLoad(loads, rightEdge, passing+sentBehind*receivedAhead)
	}
}

// addEdgeLoad adds to the load of one of the problem's edges, if edge loads are wanted.
func (j *job) addEdgeLoad(loads paths.Loads, edge int32, load float64) {
	if j.problem.WantEdges {
		loads.Edge[edge] += load
	}
}
