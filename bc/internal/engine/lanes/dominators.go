package lanes

// The size of a funnel is the work of one scalar search in it: its arcs, and arcsPerVertex more for each
// vertex. The region of a dominator is all that it dominates, and holds its pocket. While a pocket is
// closed, the lanes stay out and the dominator receives for it. A batch that starts in the region must
// open the pocket.

// A directed graph has cut vertices that hold in one direction only, and that its blocks do not show. For example,
// links may lead into a web site from everywhere, but out of it only by way of its home page. The engine uses such
// vertices in two ways. A post-dominator searches for the sources in its funnel (funnel.go), and a dominator receives
// for the targets in its pocket (pocket.go). This file ties both to planning and to the workers.

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/pool"
	"adaptivebc/bc/internal/simd"
)

const (
	// leastSourcesForDominators is the number of sources whose searches hide the cost of looking for dominators.
	leastSourcesForDominators = 4096
	// Pockets are used only if they hold more than one in verticesPerPocketVertex of all vertices.
	verticesPerPocketVertex = 50
)

// dominators are the funnels and the pockets that planning has found. Either field may be nil.
type dominators struct {
	funnels *funnels
	pockets *pockets
}

// largestUsefulFunnel is the size of a funnel whose scalar search takes about as long as a lane would. It is 0 if the
// sources are too few to look for dominators.
func largestUsefulFunnel(work *engine.Workload) int {
	if len(work.Sources) < leastSourcesForDominators {
		return 0
	}
	graphSize := arcsPerVertex*work.Graph.N() + len(work.Graph.Head)
	// A lane is about laneSpeedup times as quick as a scalar search of the whole graph.
	return graphSize / laneSpeedup
}

// findDominators looks for funnels on the paths to a hub of the largest strong component, and for pockets on the paths
// from that hub. It finds neither if largestFunnel is 0. The adjacency backward has the reversed arcs.
func findDominators(
	ctx context.Context, work *engine.Workload, backward *graph.Adjacency, c strongComponents, largestFunnel int,
) dominators {
	p, g := work.Problem, work.Graph
	// Paths are cut in two at a dominator. So the parts' lengths must add up exactly, and the traffic of a pair must
	// not depend on the whole path.
	canCutPaths := p.Lengths == nil && !p.TieRule.HasCutoff() && p.AllPairs()
	if largestFunnel == 0 || !p.Directed || !canCutPaths {
		return dominators{}
	}
	hub := c.hubOfLargest(backward)
	var d dominators
	pool.All(ctx,
		func() { d.funnels = findFunnels(ctx, p, g, backward, hub, largestFunnel) },
		// A region may have only as many vertices as the average search reaches, or opening its pocket
		// would cost more than a search.
		func() { d.pockets = findPockets(ctx, g, backward, hub, int(work.Reach())) })
	if d.pockets.vertexCount <= p.N/verticesPerPocketVertex {
		d.pockets = nil
	}
	return d
}

// adjustCost corrects an estimate in which the sources of funnels cost nothing, and the lanes search all of g.
func (d dominators) adjustCost(cost *engine.Cost, g *graph.Adjacency) {
	n := int64(g.N())
	// Pockets and funnels are each routed by scalar search, in a subgraph of their own. Pockets need
	// one such search at the end of the job, and funnels need one in each worker.
	subgraphBytes := subgraphBytesPerArc * int64(len(g.Head))
	scalarSearchBytes := paths.Bytes(paths.Exactly(), g.N(), len(g.Head))
	if d.pockets != nil {
		// The lanes save the share of the vertices that lie in pockets.
		cost.Parallel *= 1 - float64(d.pockets.vertexCount)/float64(n)
		cost.SharedBytes += pocketBytesPerVertex*n + subgraphBytes + scalarSearchBytes
	}
	if d.funnels != nil {
		// Each source in a funnel takes a scalar search, and searchedSize sums the sizes of those.
		cost.Parallel += funnelTimePerArc * d.funnels.searchedSize
		cost.SharedBytes += funnelBytesPerVertex*n + subgraphBytes
		cost.WorkerBytes += scalarSearchBytes + funnelWorkerBytesPerVertex*n
		cost.WorkerBytes += bytesPerVertexInFunnel * simd.SearchLanes * int64(d.funnels.mostVertices)
	}
}

// dominatorWorker is one thread's scratch memory for the funnels and pockets of a job. Every worker has one, and
// its methods do nothing in a job that has neither.
type dominatorWorker struct {
	// search has the weights of the lanes' sources.
	search *simd.Search
	// funnels and pockets are nil if the job has none.
	funnels *funnelWorker
	pockets *pocketWorker
}

// newDominatorWorker takes a worker's batch value and search. The slice batchReceive has the weights of the targets
// that the search reads. If the job has pockets, those weights are changed and must be the worker's own.
func (j *Job) newDominatorWorker(b *batch, search *simd.Search, batchReceive []float64) *dominatorWorker {
	d := &dominatorWorker{search: search}
	if j.funnels != nil {
		d.funnels = j.newFunnelWorker(b.ctx, search, batchReceive)
	}
	if j.pockets != nil {
		// This closes all pockets. It marks their vertices as seen in b.seen, and adds their weights
		// to those of their dominators in batchReceive.
		d.pockets = newPocketWorker(j.pockets, b.seen, j.receive, batchReceive)
	}
	return d
}

// keepLabelsOutOfPockets must be called before the first batch, by a worker that corrects labels.
func (d *dominatorWorker) keepLabelsOutOfPockets(labels *simd.Labels) {
	if d.pockets != nil {
		d.pockets.useLabels(labels)
	}
}

// beginBatch lists the funnels of a batch's sources. It opens the pockets that the batch might enter other than by
// their dominators: those whose regions hold a source, or a vertex of one of the funnels.
func (d *dominatorWorker) beginBatch(sources []int32) {
	if d.funnels != nil {
		d.funnels.beginBatch(sources)
	}
	if d.pockets == nil {
		return
	}
	d.pockets.openAround(sources)
	if d.funnels != nil {
		for _, funnel := range d.funnels.funnelOfLane {
			d.pockets.openAround(funnel)
		}
	}
}

// noteFrontier must be called by a breadth-first tracer for the frontier at each depth from 1 on.
func (d *dominatorWorker) noteFrontier(frontier []simd.Visit, depth int) {
	if d.funnels != nil {
		d.funnels.noteFrontier(frontier, depth)
	}
}

// noteDistances takes the place of noteFrontier for a tracer that has all distances of a batch at once.
func (d *dominatorWorker) noteDistances(distances *simd.Labels, m *marks) {
	if d.funnels != nil {
		d.funnels.noteDistances(distances, m)
	}
}

// noteSentIntoPockets adds to sentIntoPockets what a batch, which has been traced, sends to the closed pockets.
func (d *dominatorWorker) noteSentIntoPockets(b *batch, sentIntoPockets []float64) {
	if d.pockets != nil {
		d.pockets.addSent(b.reached, &d.search.Send, sentIntoPockets)
	}
}

// routeFunnels runs between the counting of paths and the backward pass. It routes the sources of the batch's funnels,
// and returns false if those have too many paths.
func (d *dominatorWorker) routeFunnels(b *batch, loads paths.Loads) bool {
	return d.funnels == nil || d.funnels.route(b, loads)
}

// correctEndings must follow the start of each backward pass, which serves half of the lanes from firstLane on. It sets
// the traffic that those lanes send back into their own funnels to what routeFunnels has found.
func (d *dominatorWorker) correctEndings(firstLane int) {
	if d.funnels != nil {
		d.funnels.correctEndings(firstLane)
	}
}

// endBatch closes the pockets that beginBatch has opened. It must follow the clearing of the batch's marks and labels.
func (d *dominatorWorker) endBatch() {
	if d.pockets != nil {
		d.pockets.closeOpened()
	}
}
