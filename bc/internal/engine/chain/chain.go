package chain

// This file has the chain engine's job. Its embedded skeleton (skeleton.go) numbers the junctions, and
// has the problem's vertex for each in vertexOf. Junction u owns the chains from firstOwned[u] to
// firstOwned[u+1]-1, and innerOf lists the inner vertices of a chain.

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
)

const name = "chain"

// Engine enters the paper's algorithm in the contest of engines.
var Engine = &engine.Engine{
	Name: name,
	Refusals: []engine.Refusal{
		{Needs: engine.Expanded, Reason: "serves no zones or lines"},
		{Needs: engine.Directed, Reason: "needs an undirected graph, and this one is directed"},
		{Needs: engine.Cutoff, Reason: "cannot apply a cutoff"},
		{Needs: engine.TripTable, Reason: "serves no trips, decay or groups"},
		{Needs: engine.Factors, Reason: "serves no trips, decay or groups"},
		{Needs: engine.DistanceRows, Reason: "does not total distances"},
		{Needs: engine.Twins, Reason: "takes no merged twins"},
		engine.NoPaths,
		engine.NoSumsAlong,
		{Needs: engine.Optimistic, Reason: "does not notice every tie"},
		engine.NoOutward, engine.NoTiers,
	},
	Times: &times,
	Plan: func(_ context.Context, input *engine.PlanInput) engine.Job {
		return &job{problem: input.Problem, graph: input.Graph, cost: estimateCost(input.Problem, input.Graph)}
	},
}

// job implements engine.LoadsJob. A unit of its work is about one junction. The unit's sources are that junction and
// the inner vertices of the chains that the junction owns, which are the chains that have it as their left end.
type job struct {
	problem  *engine.Problem
	graph    *graph.Adjacency // of the problem
	cost     engine.Cost
	skeleton // empty until Prepare
}

// Method implements engine.Job. Blocks that have as many edges as vertices are cycles.
func (j *job) Method() (string, string) {
	if j.problem.M() == j.problem.N {
		return name, "cycles"
	}
	return name, "chains between junctions"
}

// Cost implements engine.Job.
func (j *job) Cost() engine.Cost { return j.cost }

// Prepare implements engine.Job.
func (j *job) Prepare(ctx context.Context) { j.skeleton = *newSkeleton(ctx, j.problem, j.graph) }

// junctionsOf returns the range of junctions that a range of units covers. The units were counted before the
// skeleton was built, which may add a few junctions, so the junctions are spread evenly over the units.
func (j *job) junctionsOf(firstUnit, endUnit int) (first, end int32) {
	junctions, units := j.junctionCount(), j.cost.Units
	return int32(firstUnit * junctions / units), int32(endUnit * junctions / units)
}

// Pairs implements engine.LoadsJob. The sources of some units are their junctions, and the inner
// vertices of the chains that those own. Each source routes to all targets, so there is no rank.
func (j *job) Pairs(firstUnit, endUnit int) (sources, rank []int32) {
	first, end := j.junctionsOf(firstUnit, endUnit)
	sources = append(sources, j.vertexOf[first:end]...)
	for _, c := range j.chains[j.firstOwned[first]:j.firstOwned[end]] {
		for _, inner := range j.innerOf(c) {
			sources = append(sources, inner.vertex)
		}
	}
	return sources, nil
}
