package bitbfs

// This file plans and prepares the job of the bit-parallel search, and worker.go runs it. Planning
// orders the sources in balls (balls.go), which are small neighbourhoods, so that the sources of a
// batch are close together. The smaller the mean radius of the balls, the fewer times a batch passes
// each vertex.

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// Engine enters bit-parallel search in the planner's contest.
var Engine = &engine.Engine{
	Name: engineName,
	Refusals: []engine.Refusal{
		{Needs: engine.Loads, Reason: "counts no paths"},
		{Needs: engine.Lengths, Reason: "takes no lengths"},
		engine.NoPaths,
		engine.NoSumsAlong,
	},
	Times: &times,
	Floor: leastCost,
	Plan:  planJob,
}

// engineName is the name by which users force the engine. All the searching engines share it.
const engineName = "search"

// job holds what the workers of one problem share.
type job struct {
	problem *engine.Problem
	cost    engine.Cost
	isa     simd.ISA
	// graph and balls name vertices as the problem does.
	graph *graph.Adjacency
	balls balls

	// Prepare renumbers the vertices, and sets the remaining fields under the new numbers.

	// targets has the weight of each vertex as a target, and its vertex in the problem.
	targets simd.Targets
	// sources lists the sources, batch after batch.
	sources []int32
	// forward lists the arcs by tail, and backward lists them by head. Both have only the fields Start and Head.
	forward, backward *graph.Adjacency
	// allVertices lists the numbers from 0 up.
	allVertices []int32
}

// planJob returns the job for a problem of distances without lengths. It grows the balls at once,
// because the cost depends on their radius.
func planJob(ctx context.Context, input *engine.PlanInput) engine.Job {
	balls := growBalls(ctx, input.Problem, input.Graph)
	return &job{
		problem: input.Problem,
		cost:    estimateCost(input.Workload(ctx), balls.meanRadius, input.PlannedISA),
		isa:     input.ISA,
		graph:   input.Graph,
		balls:   balls,
	}
}

// Method implements engine.Job.
func (j *job) Method() (name, method string) { return engineName, "breadth-first in bit masks" }

// Cost implements engine.Job.
func (j *job) Cost() engine.Cost { return j.cost }

// Sums implements engine.Job.
func (j *job) Sums() int { return j.cost.Sums }

// Prepare implements engine.Job. It numbers the vertices by falling in-degree. The loops in which
// successive vertices gather from their in-neighbours then have lengths that the processor can predict.
// Each piece keeps its range of numbers, and vertices of the same degree stay in the order of the
// balls.
func (j *job) Prepare(ctx context.Context) {
	p := j.problem
	// Backward lists the arcs by head. In an undirected graph that is j.graph itself.
	backward := p.Backward(ctx, j.graph)
	// original has the problem's vertex for each new number, and number is its inverse.
	original := backward.ByFallingDegree(ctx, j.balls.order, p.Pieces)
	number := graph.Inverse(original)

	j.targets = simd.Targets{Weights: graph.Gather(p.Receive, original), Vertices: original}
	j.sources = graph.Gather(number, j.balls.sources)
	j.allVertices = graph.Ascending(p.N)
	j.backward = renumbered(ctx, backward, original, number)
	j.forward = j.backward
	if p.Directed {
		j.forward = renumbered(ctx, j.graph, original, number)
	}
}

// renumbered returns the arcs of g, without edge numbers or lengths, after each vertex v has become number[v].
// The permutation original is the inverse of number.
func renumbered(ctx context.Context, g *graph.Adjacency, original, number []int32) *graph.Adjacency {
	start := make([]int32, len(g.Start))
	heads := make([]int32, 0, len(g.Head))
	for i, v := range original {
		halt.PollEvery(ctx, i)
		for _, head := range g.Neighbours(v) {
			heads = append(heads, number[head])
		}
		start[i+1] = int32(len(heads))
	}
	return &graph.Adjacency{Start: start, Head: heads}
}
