package lanes

// This file plans the job for loads, lays out its sums, and takes those back to the problem. The job's
// baseJob has the renumbered graph and the sources in batches. An engine.Workload counts what single
// searches would visit, and the hub tree is the forest of shortest paths from which a layout takes its
// orders.

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// Job is the engine.LoadsJob of the lanes. It holds what all workers share. Its units are batches of sources, and
// the package comment describes the passes over each batch.
type Job struct {
	baseJob
	// maxSteps is the longest trace that the estimate of memory allows for.
	maxSteps int
	// routesHalfOfPairs is set if the job makes use of symmetry, as symmetric.go describes.
	routesHalfOfPairs bool
	// dominators are the funnels and pockets that planning has found, on the problem's own vertices.
	dominators dominators

	// Prepare sets the remaining fields, which go by the new numbers of the vertices.

	// copies is the number of twins that each vertex stands for.
	copies []float64
	// arcFactors is the result of gatherArcFactors. It is nil unless the demand has factors.
	arcFactors []float64
	// funnels and pockets are nil if planning has found none.
	funnels *funnelTable
	pockets *pocketTable
}

// New plans a job for a problem whose demand is engine.Traffic. No funnel of the job has a size above largestFunnel;
// funnel.go defines that size. The value 0 rules out pockets as well as funnels.
func New(ctx context.Context, input *engine.PlanInput, largestFunnel int, tracing Tracing) *Job {
	p := input.Problem
	if p.TieRule.HasRadius() {
		base, maxSteps := planWithinRadius(ctx, input)
		return &Job{baseJob: base, maxSteps: maxSteps}
	}
	// The hub tree is grown along the reversed arcs. The strong components tell where dominators can
	// be, and later order the vertices.
	work := input.Workload(ctx)
	backward := p.Backward(ctx, input.Graph)
	components := findStrongComponents(ctx, p, input.Graph)
	if components.nearlyAcyclic() && tracing == Cheaper {
		// Dominators are sought on the paths to and from a large strong component, and this graph has none.
		largestFunnel = 0
	}
	found := findDominators(ctx, work, backward, components, largestFunnel)
	if found.funnels != nil {
		// The sources in funnels take no lanes, since their post-dominators send for them.
		work = work.Sending(found.funnels.laneSend)
	}

	tree := growHubTree(ctx, p, backward, components)
	l := chooseLayout(ctx, tree, work.Problem, input, tracing)
	// Label correcting needs its vertices in the order of their strong components, and so must leave pockets in place.
	if found.pockets != nil && l.tracing == BreadthFirst {
		l.order = found.pockets.movedToEnd(ctx, l.order, p.Pieces)
	}
	cost, maxSteps := loadsCost(work, l, input.PlannedISA)
	// This adds the scalar searches of the funnels, takes off what pockets save, and counts the memory
	// of both.
	found.adjustCost(&cost, input.Graph)
	return &Job{
		baseJob:           newBaseJob(work.Problem, l, cost, input.ISA),
		maxSteps:          maxSteps,
		routesHalfOfPairs: l.tracing == BreadthFirst && work.Problem.Symmetric(),
		dominators:        found,
	}
}

// Method implements engine.Job.
func (j *Job) Method() (name, method string) {
	name, method = j.baseJob.Method()
	if j.dominators.funnels != nil || j.dominators.pockets != nil {
		method += ", cut at dominators"
	}
	return name, method
}

// Prepare implements engine.Job. A later call, which follows a change of factors, gathers only the factors again.
func (j *Job) Prepare(ctx context.Context) {
	if j.arcFactors == nil {
		j.prepareAllButFactors(ctx)
	}
	if j.problem.HasFactors() {
		j.arcFactors = j.gatherArcFactors()
	}
}

// prepareAllButFactors restates the graph, the numbers of twins, the funnels and the pockets under the new
// numbers of the vertices.
func (j *Job) prepareAllButFactors(ctx context.Context) {
	p := j.problem
	j.prepareGraph(ctx)
	j.copies = make([]float64, p.N)
	for v, original := range j.original {
		j.copies[v] = p.CopiesOf(original)
	}
	if j.dominators.funnels != nil {
		j.funnels = j.newFunnelTable(ctx)
	}
	if j.dominators.pockets != nil {
		j.pockets = j.newPocketTable(ctx)
	}
}

// Sums implements engine.Job. The sums are, in order: the load of each vertex, the load of each arc if edge loads
// are wanted, the lost traffic, and for each pocket the weight of the sources that have sent into it.
func (j *Job) Sums() int {
	count := j.indexOfLost() + 1
	if j.pockets != nil {
		count += len(j.pockets.dominator)
	}
	return count
}

// indexOfLost is the place of the lost traffic among the sums.
func (j *Job) indexOfLost() int {
	if j.problem.WantEdges {
		return j.problem.N + len(j.graph.Head)
	}
	return j.problem.N
}

// splitSums names the parts of the sums. The loads are those of the job's graph, so loads.Edge goes by arc.
func (j *Job) splitSums(sums []float64) (loads paths.Loads, sentIntoPockets []float64) {
	lost := j.indexOfLost()
	loads = paths.Loads{
		Vertex: sums[:j.problem.N],
		Edge:   sums[j.problem.N:lost],
		Lost:   sums[lost : lost+1],
	}
	return loads, sums[lost+1:]
}

// Pairs implements engine.LoadsJob. It tells which pairs the batches first to end-1 route, so that scalar
// search can redo them. It returns their sources, with those in their funnels, as the problem names them.
// rank is nil unless half of the pairs are routed. A source then routes only to the vertices of a higher
// rank.
func (j *Job) Pairs(first, end int) (sources, rank []int32) {
	if j.routesHalfOfPairs {
		// A source routes to the sources before it, so those get the higher ranks.
		rank = make([]int32, j.problem.N)
		for i, source := range j.sources {
			rank[j.original[source]] = int32(len(j.sources) - i)
		}
	}
	sources = j.sourcesOf(first, end)
	if j.funnels != nil {
		sources = j.funnels.withFunnelSources(sources)
	}
	return graph.Gather(j.original, sources), rank
}

// Finish implements engine.LoadsJob. It takes the sums back to the problem's vertices and edges, and routes the
// traffic that has ended at the dominators of pockets.
func (j *Job) Finish(ctx context.Context, sums []float64, loads paths.Loads) {
	summed, sentIntoPockets := j.splitSums(sums)
	for v, original := range j.original {
		loads.Vertex[original] += summed.Vertex[v]
	}
	// j.graph.Edge has the problem's edge for each arc. The two arcs of an undirected edge add to the
	// same load.
	for arc, load := range summed.Edge {
		loads.Edge[j.graph.Edge[arc]] += load
	}
	// The caller has a place for lost traffic only if the demand counts it, as trips and groups do.
	if len(loads.Lost) > 0 {
		loads.Lost[0] += summed.Lost[0]
	}
	if j.pockets != nil {
		j.routeInsidePockets(ctx, sentIntoPockets, loads)
	}
}
