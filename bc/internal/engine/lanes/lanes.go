// Package lanes is the engine that runs Brandes' algorithm from simd.SearchLanes sources at once (after
// Then et al. 2017): breadth-first, or with lengths by correcting labels. A unit is a batch of sources.
package lanes

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// Engine enters search in lanes in the contest.
var Engine = &engine.Engine{
	Name: name,
	Refusals: []engine.Refusal{
		engine.NoOutward, engine.NoTiers,
		{Needs: engine.Distances | engine.NoLengths, Reason: "leaves distances without lengths to bit masks"},
	},
	Floor: floor,
	Plan: func(ctx context.Context, b *engine.Brief) engine.Job {
		if b.Problem.Consumer != nil {
			return newDistancesJob(ctx, b)
		}
		return New(ctx, b, largestFunnel(b.Workload(ctx)))
	},
}

const name = "search"

// batches are what both kinds of job have in common.
type batches struct {
	problem *engine.Problem
	cost    engine.Cost
	level   simd.Level
	order   []int32 // the vertices, by their labels here
	sources []int32 // their labels, those of a batch close together

	// relabel sets the rest.
	label   []int32 // of each vertex
	graph   *graph.Adjacency
	arcs    simd.Arcs // the same for the kernels, if there are lengths
	receive []float64
}

func newBatches(p *engine.Problem, l layout, cost engine.Cost, level simd.Level) batches {
	b := batches{problem: p, cost: cost, level: level, order: l.order, sources: l.sources}
	if level != simd.None {
		b.arcs.Width = l.width
	}
	return b
}

func (b *batches) Cost() engine.Cost { return b.cost }

func (b *batches) Method() (string, string) {
	if b.problem.Lengths != nil {
		return name, "label-correcting in lanes"
	}
	return name, "breadth-first in lanes"
}

func (b *batches) relabel(ctx context.Context) {
	b.label, b.receive = graph.Inverse(b.order), graph.Gather(b.problem.Receive, b.order)
	b.graph = b.problem.Relabelled(b.label).Adjacency(ctx)
	b.graph.Head = simd.Padded(b.graph.Head)
	b.arcs.Start, b.arcs.Heads, b.arcs.Lengths = b.graph.Start, b.graph.Head, b.graph.Length
	if b.arcs.Width != simd.Float {
		b.arcs.WholeLengths = make([]int32, len(b.graph.Length))
		for arc, length := range b.graph.Length {
			b.arcs.WholeLengths[arc] = int32(length)
		}
	}
}

func (b *batches) sourcesOf(first, end int) []int32 {
	return b.sources[first*simd.SearchLanes : min(end*simd.SearchLanes, len(b.sources))]
}
