package sweep

import (
	"context"

	"adaptivebc/bc/internal/cch"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// loadsJob carries counts of paths up and down the hierarchy, and Brandes' dependencies back.
type loadsJob struct {
	*batches
	half  bool   // by symmetry, only targets that rank above the source are visited
	cells []cell // nil if lanes do not merge

	metric    *cch.Metric
	hierarchy *cch.Counts
	program   *program
}

// New plans a problem of loads, or returns nil if the referee ends that. Only tests force a batching,
// which makes lanes merge at every subtree, whatever that costs.
func New(ctx context.Context, b *engine.PlanInput, forced *Batching) engine.Job {
	model := newCostModel(ctx, b)
	j := &loadsJob{half: model.half, batches: newBatches(ctx, b, model, func(s cch.Size) engine.Cost {
		cost := model.cost(s, 0)
		cost.Parallel /= model.mergingGain(s)
		return cost
	})}
	if j.batches == nil {
		return nil
	}
	if b.Problem.Lengths == nil && model.mergingGain(j.tree.Size) > 1 {
		model.unlike = unlikeShare(ctx, b)
	}
	j.planBatches(model, b.Contest, forced)
	if j.tooDeep(b.Contest) {
		return nil
	}
	return j
}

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

func (j *loadsJob) Prepare(ctx context.Context) {
	if j.metric == nil {
		j.metric = j.customize(ctx)
	}
	j.hierarchy = j.metric.CountPaths(ctx, j.problem)
	j.program = compile(ctx, j.hierarchy, j.isa, j.cells)
}

// Sums are the traffic through each vertex, the flows with the one that nobody reads, and the trips that are lost.
func (j *loadsJob) Sums() int { return j.problem.N + len(j.program.flowArc) + 2 }

func (j *loadsJob) Pairs(first, end int) (sources, rank []int32) {
	if j.half {
		rank = j.tree.Rank
	}
	return graph.Gather(j.tree.Vertex, j.sourcesOf(first, end)), rank
}

func (j *loadsJob) Finish(ctx context.Context, sums []float64, loads paths.Loads) {
	for v, vertex := range j.tree.Vertex {
		loads.Vertex[vertex] += sums[v]
	}
	if h := j.hierarchy; !h.Overflows {
		perPath := graph.Zeroed[float64](len(h.Length))
		for i, arc := range j.program.flowArc {
			perPath[arc] += sums[j.problem.N+i] / h.Count[arc]
		}
		if h.Loss != nil {
			loads.Lost[0] += h.Lost(perPath)
		} else {
			h.Unpack(ctx, perPath, loads)
		}
	}
	if j.problem.Trips() != nil {
		loads.Lost[0] += sums[len(sums)-1]
	}
}
