package sweep

// This file has the steps of a job for loads that come before and after its batches: planning,
// preparing and finishing. The embedded baseJob (sweep.go) has the problem, its elimination tree and
// its sources, and tree.Vertex has the problem's vertex for each rank. The program (program.go) is the
// hierarchy as the kernels take it, and its arcOfLoad tells which arc each entry of the arc loads
// belongs to.

import (
	"context"

	"adaptivebc/bc/internal/cch"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// loadsJob is the sweep's engine.LoadsJob. Its workers add up loads on the vertices and arcs of the hierarchy, and
// Finish turns those into loads on the vertices and edges of the problem.
type loadsJob struct {
	*baseJob
	// half is set for a half sweep, in which a source routes only to the targets of higher rank, and sends double.
	half  bool
	cells []cell // the subtrees at which lanes merge, or nil if lanes do not merge

	// Prepare sets these.
	metric  *cch.Metric
	counts  *cch.Counts
	program *program
}

// New plans a problem of loads. It returns nil if the job would lose the contest, or would not fit the memory.
// Only tests force a batching, which makes lanes merge at every subtree, whatever that costs.
func New(ctx context.Context, input *engine.PlanInput, forced *Batching) engine.Job {
	// newBaseJob builds the elimination tree, and gives up as soon as this estimate shows that the job
	// cannot win. The estimate's mergingGain is the factor by which merging lanes would speed the sweep
	// up.
	model := newCostModel(ctx, input)
	base := newBaseJob(ctx, input, model, func(size cch.Size) engine.Cost {
		cost := model.loadsCost(size, 0) // The number of frames is not known before the tree is.
		cost.Parallel /= model.mergingGain(size)
		return cost
	})
	if base == nil {
		return nil
	}
	j := &loadsJob{baseJob: base, half: model.half}
	// Without lengths, ties can be so common that lanes do not merge after all. Finding that out takes two searches.
	if j.problem.Lengths == nil && model.mergingGain(j.tree.Size) > 1 {
		// This share of the graph gains nothing from merging, and lowers mergingGain from now on.
		model.unmergeable = unmergeableShare(ctx, input)
	}
	// planBatching decides whether lanes merge, and sets the job's cells, frames and cost. The job then
	// withdraws if it needs more frames than the kernels can address.
	j.planBatching(model, input.Contest, forced)
	if j.tooDeep(input.Contest) {
		return nil
	}
	if selection := j.problem.SelectLink(); selection != nil {
		return newSelectLinkJob(j, selection)
	}
	return j
}

// Method implements engine.Job. It tells whether the sweep is a half sweep, and whether lanes merge.
func (j *loadsJob) Method() (string, string) {
	method := "full sweep"
	if j.half {
		method = "half sweep"
	}
	if j.cells != nil {
		method += " with merged lanes"
	}
	return name, method
}

// MayDiscount implements engine.DiscountingJob.
func (j *loadsJob) MayDiscount() bool { return cch.MayDiscount(j.problem) }

// Prepare implements engine.Job. When it is called again for other factors, it keeps the customized metric.
func (j *loadsJob) Prepare(ctx context.Context) {
	if j.metric == nil {
		j.metric = j.customize(ctx)
	}
	j.counts = j.metric.CountPaths(ctx, j.problem)
	// Compiling also tells each cell its range of ops and its boundary.
	j.program = compile(ctx, j.counts, j.isa, j.cells)
}

// output names the parts of the vector of sums to which the workers add.
type output struct {
	// vertexLoads goes by rank. It lacks the traffic that passes a vertex inside a shortcut.
	vertexLoads []float64
	// arcLoads has an entry for each arc of the program, and then the program's dummy entry.
	arcLoads []float64
	// unrouted is the total of the trips that have no route.
	unrouted *float64
}

// Sums implements engine.Job. The vector has the three parts of an output, one after another.
func (j *loadsJob) Sums() int {
	const dummyEntry, unroutedEntry = 1, 1
	return j.problem.N + len(j.program.arcOfLoad) + dummyEntry + unroutedEntry
}

// outputIn views a vector of sums as its parts.
func (j *loadsJob) outputIn(sums []float64) output {
	last := len(sums) - 1
	return output{
		vertexLoads: sums[:j.problem.N],
		arcLoads:    sums[j.problem.N:last],
		unrouted:    &sums[last],
	}
}

// Pairs implements engine.LoadsJob. It returns the units' sources as vertices of the problem. A half
// sweep routes only to targets of a higher rank, so it returns the ranks too.
func (j *loadsJob) Pairs(first, end int) (sources, rank []int32) {
	if j.half {
		rank = j.tree.Rank
	}
	return graph.Gather(j.tree.Vertex, j.sourcesOf(first, end)), rank
}

// Finish implements engine.LoadsJob. The workers have found the load of each arc of the hierarchy,
// which the arc's paths share evenly. Finish divides it by their number, and has the hierarchy unpack
// that traffic onto the vertices and edges of those paths. If only the lost traffic is wanted, it just
// sums the traffic on the paths that have an edge of factor 0.
func (j *loadsJob) Finish(ctx context.Context, sums []float64, loads paths.Loads) {
	out := j.outputIn(sums)
	j.addDirectLoads(out, loads)
	if j.counts.Overflows { // The workers have given up every unit, so the arcs carry nothing.
		return
	}
	perPath := graph.Zeroed[float64](len(j.counts.Count)) // by arc of the hierarchy, the traffic on each of its paths
	// In an undirected graph, one arc of the hierarchy has two entries: an upward and a downward one.
	for i, arc := range j.program.arcOfLoad {
		perPath[arc] += out.arcLoads[i] / j.counts.Count[arc]
	}
	if j.problem.WantsOnlyLost() {
		loads.Lost[0] += j.counts.Lost(perPath)
	} else {
		j.counts.Unpack(ctx, perPath, loads)
	}
}

// addDirectLoads adds the parts of an output that need no unpacking: the loads of the vertices, and the unrouted trips.
func (j *loadsJob) addDirectLoads(out output, loads paths.Loads) {
	for rank, vertex := range j.tree.Vertex {
		loads.Vertex[vertex] += out.vertexLoads[rank]
	}
	if j.problem.Trips() != nil {
		// Lost has a single number, which is the total of the traffic that no path carries.
		loads.Lost[0] += *out.unrouted
	}
}
