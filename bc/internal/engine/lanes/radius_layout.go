package lanes

// This file plans the jobs for a tie rule with a radius, for loads and for distances alike. Every lane of a batch pays
// for all that any of them reaches, so the sources of a batch must lie close together.

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// planWithinRadius returns the job for a problem whose tie rule has a radius, and the longest trace that the job's
// estimate of memory allows for.
func planWithinRadius(ctx context.Context, input *engine.PlanInput) (job baseJob, maxSteps int) {
	p := input.Problem
	work := input.Workload(ctx)
	l := layoutInClusters(ctx, p, input.Graph)
	// The time goes by the number of vertices that the average batch reaches, which a few searches
	// estimate.
	cost, maxSteps := radiusCost(work, sampleBatchReach(ctx, work, l.sources), input.PlannedISA)
	return newBaseJob(p, l, cost, input.ISA), maxSteps
}

// mostScans is how many clusters may scan the arcs of one vertex. The last sources of a region would otherwise search
// far for company, over vertices that are all taken, and the time would not be linear.
const mostScans = 8

// clustering puts the sources into batches. Each batch is a cluster: the sources that no earlier batch has taken, and
// that a breadth-first search from one of them finds first. The search ignores the directions of the arcs.
type clustering struct {
	forward, backward *graph.Adjacency
	// isWaiting marks the sources that no batch has taken yet.
	isWaiting []bool
	// sources lists the sources that have been taken, batch after batch.
	sources []int32
	// found lists the vertices in the order in which any search first found them.
	found []int32
	// foundBy has the number of the latest search that found each vertex. The searches count from 1.
	foundBy  []int32
	searches int32
	// scans counts the searches that have scanned each vertex.
	scans []uint8
	queue []int32
}

// layoutInClusters makes each batch a cluster. It numbers the vertices as they are found, which keeps the rows of one
// neighbourhood close together in memory.
func layoutInClusters(ctx context.Context, p *engine.Problem, g *graph.Adjacency) layout {
	c := clustering{
		forward:   g,
		backward:  p.Backward(ctx, g),
		isWaiting: graph.Marked(p.N, p.Sources(g)),
		found:     make([]int32, 0, p.N),
		foundBy:   make([]int32, p.N),
		scans:     make([]uint8, p.N),
	}
	// Each cluster starts at the waiting source that was found earliest, and so borders on the clusters before it.
	next := 0
	for v := range int32(p.N) {
		// No search has come to v, so it is added to the found vertices by itself, under the number of
		// a new search.
		if c.foundBy[v] == 0 {
			c.searches++
			c.find(v)
		}
		for ; next < len(c.found); next++ {
			if start := c.found[next]; c.isWaiting[start] {
				c.fillBatchFrom(ctx, start)
			}
		}
	}
	return layout{tracing: Pulling, order: c.found, sources: c.sources, width: simd.Float}
}

// fillBatchFrom takes a waiting source, and then the nearest others until the current batch is full. If the search
// finds too few, the next search goes on with the same batch.
func (c *clustering) fillBatchFrom(ctx context.Context, start int32) {
	c.searches++
	c.queue = c.queue[:0]
	c.find(start)
	for i := 0; i < len(c.queue); i++ {
		halt.PollEvery(ctx, i)
		v := c.queue[i]
		if c.isWaiting[v] {
			c.isWaiting[v] = false
			c.sources = append(c.sources, v)
			if len(c.sources)%simd.SearchLanes == 0 {
				return
			}
		}
		if c.scans[v] == mostScans {
			continue
		}
		c.scans[v]++
		for _, w := range c.forward.Neighbours(v) {
			c.find(w)
		}
		for _, w := range c.backward.Neighbours(v) {
			c.find(w)
		}
	}
}

// find puts v into the queue of the current search, unless that search has found v before.
func (c *clustering) find(v int32) {
	if c.foundBy[v] == c.searches {
		return
	}
	if c.foundBy[v] == 0 {
		c.found = append(c.found, v)
	}
	c.foundBy[v] = c.searches
	c.queue = append(c.queue, v)
}

// sampleBatchReach estimates how many vertices a batch reaches, by one search from all sources of each of a few
// batches. That is many times the reach of one source if the sources are scattered.
func sampleBatchReach(ctx context.Context, work *engine.Workload, sources []int32) float64 {
	const batchesPerSample, mostSamples = 16, 8
	batches := (len(sources) + simd.SearchLanes - 1) / simd.SearchLanes
	samples := min((batches+batchesPerSample-1)/batchesPerSample, mostSamples)
	search := paths.NewSearch(ctx, work.Graph, work.Problem.TieRule, nil)
	reach := 0.0
	for i := range samples {
		// The batches are cut into equal intervals, and this is the first source of the middle batch of
		// one.
		first := (2*i + 1) * batches / (2 * samples) * simd.SearchLanes
		batch := sources[first:min(first+simd.SearchLanes, len(sources))]
		// Around returns the vertices within the radius of any source of the batch.
		reach += float64(len(search.Around(batch))) / float64(samples)
	}
	// If the samples have missed the dense parts of the map, those of the workload may have met them.
	return max(reach, work.Reach())
}
