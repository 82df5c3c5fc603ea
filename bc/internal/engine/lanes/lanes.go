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
		engine.NoOutward, engine.NoTiers, engine.NoPaths,
		{Needs: engine.DistanceRows | engine.NoLengths, Reason: "leaves distances without lengths to bit masks"},
	},
	Floor: floor,
	Plan: func(ctx context.Context, b *engine.PlanInput) engine.Job {
		if b.Problem.Consumer() != nil {
			return newDistancesJob(ctx, b)
		}
		return New(ctx, b, largestFunnel(b.Workload(ctx)), Cheaper)
	},
}

const name = "search"

// batches are what both kinds of job have in common.
type batches struct {
	problem  *engine.Problem
	cost     engine.Cost
	isa      simd.ISA
	order    []int32 // the vertices, by their labels here
	sources  []int32 // their labels, those of a batch close together
	corrects bool    // whether labels are corrected, as they must be if there are lengths

	// relabel sets the rest.
	label   []int32 // of each vertex
	graph   *graph.Adjacency
	arcs    simd.Arcs // the same for the kernels that correct labels
	band    []int32   // by strip, if labels are corrected
	receive []float64
}

func newBatches(p *engine.Problem, l layout, cost engine.Cost, isa simd.ISA) batches {
	b := batches{problem: p, cost: cost, isa: isa, order: l.order, sources: graph.Gather(graph.Inverse(l.order), l.sources), corrects: l.corrects}
	if isa != simd.None || l.width == simd.Hops {
		b.arcs.Width = l.width
	}
	return b
}

func (b *batches) Cost() engine.Cost { return b.cost }

func (b *batches) Method() (string, string) {
	if b.corrects {
		return name, "label-correcting in lanes"
	}
	return name, "breadth-first in lanes"
}

func (b *batches) relabel(ctx context.Context) {
	b.label, b.receive = graph.Inverse(b.order), graph.Gather(b.problem.Receive, b.order)
	b.graph = b.problem.Relabelled(b.label).Adjacency(ctx)
	b.graph.Head = simd.Padded(b.graph.Head)
	b.arcs.Start, b.arcs.Heads, b.arcs.Lengths = b.graph.Start, b.graph.Head, b.graph.Length
	if !b.corrects {
		return
	}
	b.band = bandsOf(b.graph)
	if b.arcs.Lengths == nil && b.arcs.Width != simd.Hops {
		b.arcs.Lengths = graph.Filled(len(b.arcs.Heads), 1.0)
	}
	if b.arcs.Width == simd.Whole {
		b.arcs.WholeLengths = make([]int32, len(b.arcs.Lengths))
		for arc, length := range b.arcs.Lengths {
			b.arcs.WholeLengths[arc] = int32(length)
		}
	}
}

func (b *batches) sourcesOf(first, end int) []int32 {
	return b.sources[first*simd.SearchLanes : min(end*simd.SearchLanes, len(b.sources))]
}
