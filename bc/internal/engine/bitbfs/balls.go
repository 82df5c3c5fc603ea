package bitbfs

// This file plans the batches of the bit-parallel search. A batch has simd.MaskLanes sources, and a
// level is the vertices that it reaches at one distance. The problem's Pieces hold 0 and then the end
// of each piece's range of vertices. A vertex is a source if it sends anything and has an arc to leave
// by.

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// balls is an order of the vertices in which the sources of a batch are close together. Such a batch passes each vertex
// within a few levels. A ball is what a breadth-first search from a centre takes of the vertices that earlier balls
// have left. It ends when its sources have filled a batch, or when earlier balls hem it in.
type balls struct {
	// order lists all vertices, ball after ball, and sources lists those of them that need a search.
	order   []int32
	sources []int32
	// meanRadius is the mean number of arcs from the centre of a ball to a source in the ball.
	meanRadius float64
}

// growBalls covers each piece of a problem with balls, beginning at its vertex of the highest degree.
// It returns the vertices and the sources in the order in which the balls have taken them.
func growBalls(ctx context.Context, p *engine.Problem, g *graph.Adjacency) balls {
	grower := ballGrower{
		ctx:      ctx,
		problem:  p,
		graph:    g,
		order:    make([]int32, 0, p.N),
		sources:  make([]int32, 0, p.N),
		queuedBy: graph.Zeroed[int32](p.N),
		depth:    make([]int32, p.N),
	}
	for i, end := range p.Pieces[1:] {
		first := p.Pieces[i]
		grower.coverFrom(g.Hub(first, end))
		// In a directed graph, or in a piece of several components, the hub does not reach every vertex.
		for v := first; v < end; v++ {
			grower.coverFrom(v)
		}
	}
	return balls{
		order:      grower.order,
		sources:    grower.sources,
		meanRadius: grower.totalDepth / float64(max(1, len(grower.sources))),
	}
}

// ballGrower is the state of growBalls.
type ballGrower struct {
	ctx     context.Context
	problem *engine.Problem
	graph   *graph.Adjacency

	// order and sources are those of the result, so far. The depths of the sources add up to totalDepth.
	order      []int32
	sources    []int32
	totalDepth float64

	// ball is the number of the current ball, counted from 1, and queue is the queue of its search.
	ball  int32
	queue []int32
	// queuedBy has, for each vertex, the last ball that has put the vertex in its queue, or one of the two constants
	// below. The vertex's distance from the centre of that ball is in depth.
	queuedBy []int32
	depth    []int32
	// centres lists the vertices in the order in which they were first queued. Those that are still in no ball lie at
	// the edge of the earlier balls, and later balls grow from them.
	centres []int32
}

// These values of queuedBy are no ball's number.
const (
	neverQueued = 0
	inBall      = -1
)

// coverFrom grows balls until they cover all that a vertex reaches without passing an earlier ball.
func (b *ballGrower) coverFrom(v int32) {
	b.centres = append(b.centres[:0], v)
	for next := 0; next < len(b.centres); next++ {
		if centre := b.centres[next]; b.queuedBy[centre] != inBall {
			b.growBall(centre)
		}
	}
}

// growBall adds vertices to the order, breadth-first from a centre, until a batch is full or the queue is empty.
func (b *ballGrower) growBall(centre int32) {
	b.ball++
	b.queue = append(b.queue[:0], centre)
	b.depth[centre] = 0
	for next := 0; next < len(b.queue); next++ {
		halt.PollEvery(b.ctx, len(b.order))
		v := b.queue[next]
		b.queuedBy[v] = inBall
		b.order = append(b.order, v)
		b.queueNeighbours(v)
		if b.problem.IsSource(b.graph, v) {
			b.sources = append(b.sources, v)
			b.totalDepth += float64(b.depth[v])
			if len(b.sources)%simd.MaskLanes == 0 {
				return
			}
		}
	}
}

// queueNeighbours queues the out-neighbours of v that are neither in a ball nor in the current queue.
func (b *ballGrower) queueNeighbours(v int32) {
	for _, w := range b.graph.Neighbours(v) {
		if b.queuedBy[w] == inBall || b.queuedBy[w] == b.ball {
			continue
		}
		if b.queuedBy[w] == neverQueued {
			b.centres = append(b.centres, w)
		}
		b.queuedBy[w] = b.ball
		b.depth[w] = b.depth[v] + 1
		b.queue = append(b.queue, w)
	}
}
