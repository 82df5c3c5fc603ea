// Package bitbfs is the engine for distances in a graph without lengths: bit-parallel breadth-first search,
// in which a lane needs only one bit for each vertex (after Then et al.). A unit is a batch of
// simd.MaskLanes sources.
package bitbfs

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// Engine enters bit-parallel search in the contest.
var Engine = &engine.Engine{
	Name: name,
	Refusals: []engine.Refusal{
		{Needs: engine.Loads, Reason: "counts no paths"},
		{Needs: engine.Lengths, Reason: "takes no lengths"},
		engine.NoPaths,
	},
	Floor: func(ctx context.Context, b *engine.PlanInput) engine.Cost {
		return cost(b.Workload(ctx), 0, b.PlannedISA)
	},
	Plan: func(ctx context.Context, b *engine.PlanInput) engine.Job {
		balls := growBalls(ctx, b.Problem, b.Graph)
		return &job{problem: b.Problem, cost: cost(b.Workload(ctx), balls.radius, b.PlannedISA), isa: b.ISA, graph: b.Graph, balls: balls}
	},
}

const name = "search"

type job struct {
	problem *engine.Problem
	cost    engine.Cost
	isa     simd.ISA
	graph   *graph.Adjacency
	balls   balls

	targets simd.Targets // by their labels here
	sources []int32      // their labels, those of a batch close together
	out, in *graph.Adjacency
	labels  []int32 // all, ascending
}

func cost(work *engine.Workload, radius float64, isa simd.ISA) engine.Cost {
	p, allArcs := work.Problem, len(work.Graph.Head)
	sources := float64(max(1, len(work.Sources)))
	batches := (len(work.Sources) + simd.MaskLanes - 1) / simd.MaskLanes
	lanes := sources / float64(max(1, batches))
	// A vertex is looked at on every level at which some lane passes it.
	levels := min(lanes, 4+2.5*radius)
	reach := max(work.Vertices/sources, min(float64(p.N), lanes))
	batch := levels * reach * (8 + 0.9*float64(allArcs)/float64(p.N)) * paths.CacheMisses(64*reach)
	batch *= isa.Slowdown().BitBFS
	return engine.Cost{
		Serial:   5e3 + 30*float64(p.N) + 8*float64(allArcs),
		Parallel: float64(batches) * (batch + 3000*levels),
		Units:    batches, Sums: p.Consumer().Sums(p.N),
		SharedBytes: 60*int64(p.N) + 24*int64(allArcs), WorkerBytes: 144*int64(p.N) + 1<<18 + p.Consumer().SinkBytes(p.N, simd.MaskLanes),
	}
}

func (j *job) Method() (string, string) { return name, "breadth-first in bit masks" }
func (j *job) Cost() engine.Cost        { return j.cost }
func (j *job) Sums() int                { return j.cost.Sums }

// Prepare labels the vertices by the number of arcs that they gather from.
func (j *job) Prepare(ctx context.Context) {
	p, in := j.problem, j.problem.Backward(ctx, j.graph)
	order := in.ByFallingDegree(ctx, j.balls.order, p.Pieces)
	label := graph.Inverse(order)
	j.targets = simd.Targets{Weights: graph.Gather(p.Receive, order), Vertices: order}
	j.sources, j.labels = graph.Gather(label, j.balls.sources), graph.Gather(label, order)
	j.in = relabelled(ctx, in, order, label)
	j.out = j.in
	if p.Directed {
		j.out = relabelled(ctx, j.graph, order, label)
	}
}

// relabelled has only the starts and the heads of g's arcs.
func relabelled(ctx context.Context, g *graph.Adjacency, order, label []int32) *graph.Adjacency {
	start, heads := make([]int32, len(g.Start)), make([]int32, 0, len(g.Head))
	for i, v := range order {
		halt.PollEvery(ctx, i)
		for _, head := range g.Neighbours(v) {
			heads = append(heads, label[head])
		}
		start[i+1] = int32(len(heads))
	}
	return &graph.Adjacency{Start: start, Head: heads}
}
