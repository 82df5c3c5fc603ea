package lanes

import (
	"context"
	"math"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// floor assumes the best of layouts.
func floor(ctx context.Context, b *engine.PlanInput) engine.Cost {
	best := layout{width: widthFor(b.Problem.TieRule, 0, 0)}
	if work := b.Workload(ctx); b.Problem.TieRule.HasCutoff() && work.Vertices > 0 {
		// A batch reaches a disc whose radius is that of its sources plus that of one search.
		radius := math.Sqrt(work.Reach()) + math.Sqrt(simd.SearchLanes)
		best.vertices = min(radius*radius, float64(b.Problem.N))
		best.arcs = best.vertices * work.Arcs / work.Vertices
	}
	if b.Problem.Consumer() != nil {
		return distancesCost(b.Workload(ctx), best, b.PlannedISA)
	}
	cost, _ := lanesCost(b.Workload(ctx), best, b.PlannedISA)
	return cost
}

// distancesCost is that of correcting labels, with no trace.
func distancesCost(work *engine.Workload, l layout, isa simd.ISA) engine.Cost {
	p := work.Problem
	cost, _ := lanesCost(work, l, isa)
	cost.Parallel, cost.Sums = 0.4*cost.Parallel, p.Consumer().Sums(p.N)
	cost.WorkerBytes = 280*int64(p.N) + p.Consumer().SinkBytes(p.N, simd.SearchLanes)
	return cost
}

// byLevels and byLabels are the times of a batch without lengths, from what was sampled.
func (l *layout) byLevels() float64 { return 5.5*l.steps + 0.7*l.scanned + 8*l.vertices }

// Labels are corrected again, and steps split, only in cycles, and less often than levels differ.
func (l *layout) byLabels() float64 {
	if l.nearlyAcyclic() {
		return 6.5*l.tight + 2*l.arcs + 12*l.vertices
	}
	return 5.5*l.tight + l.steps + 1.6*l.arcs + 0.4*l.scanned + 8*l.vertices
}

// correctingPays leaves out symmetric problems, of which breadth-first search routes only half, and cycles that
// may be too deep for simd.Hops. Without vectors, labels are corrected lane by lane.
func (l *layout) correctingPays(p *engine.Problem, isa simd.ISA) bool {
	return isa != simd.None && !p.Symmetric() && (l.nearlyAcyclic() || !l.deep()) && l.byLabels() < 0.9*l.byLevels()
}

// lanesCost also returns the length of trace that its estimate of memory allows for.
func lanesCost(work *engine.Workload, l layout, isa simd.ISA) (cost engine.Cost, maxSteps int) {
	p, allArcs := work.Problem, len(work.Graph.Head)
	sources := float64(max(1, len(work.Sources)))
	batches := (len(work.Sources) + simd.SearchLanes - 1) / simd.SearchLanes
	vertices, arcs := work.Vertices/sources, work.Arcs/sources

	// One search has about this many steps. A batch has a multiple of that: a small one if its
	// sources hang from few hubs, and up to all lanes if they are scattered over a deep graph.
	steps := vertices + arcs/5
	scatter := 1 - sources/float64(p.N)
	apart := min(simd.SearchLanes, 1.6+9*l.inner+12*l.inner*l.inner*l.inner+scatter*l.depth/2)
	batch, withoutVectors := 8*apart*steps, 70*steps
	if l.steps > 0 {
		batch, apart = l.byLevels(), max(apart, l.steps/steps, float64(l.mostSteps)/steps/2)
		if l.corrects {
			batch = l.byLabels()
		}
		vertices = l.vertices
	}
	if p.Lengths == nil && p.Symmetric() {
		batch *= 0.9
	}
	if p.Lengths != nil {
		// Labels are corrected once more for every few turns of a path, but only in cycles.
		passes := 1 + l.bulkShare()*l.turns/7
		vertices, arcs = max(vertices, l.vertices), max(arcs, l.arcs)
		batch, withoutVectors = (5*arcs+36*vertices)*passes, (150*arcs+200*vertices)*passes
		if l.width == simd.Whole {
			batch *= 0.85
		}
	}
	if p.TieRule.HasCutoff() && p.Lengths != nil { // Batches move on to rows that are in no cache, and labels spread in many short passes.
		batch *= 2
	}
	batch *= paths.CacheMisses(384 * max(vertices, l.rows))
	batch *= isa.Slowdown().Search
	if isa == simd.None {
		batch += withoutVectors
	}
	maxSteps = 2*allArcs + int(min(simd.SearchLanes*float64(allArcs), 4*apart*steps+(1<<16))) + 2*simd.StepPadding
	cost = engine.Cost{
		Serial:   5e3 + 100*float64(p.N) + 8*float64(allArcs),
		Parallel: float64(batches) * batch,
		Units:    batches, Sums: p.N,
		SharedBytes: 80*int64(p.N) + 48*int64(allArcs),
		// A growing trace leaves its shorter copies behind.
		WorkerBytes: 700*int64(p.N) + 3*16*int64(maxSteps),
	}
	if l.corrects || p.Lengths != nil {
		// Each batch passes over the strips of its piece, and each thread has more rows to set up.
		cost.Parallel += 4 * float64(batches) * float64(strips(p.N/(len(p.Pieces)-1)))
		cost.Serial += 120 * float64(p.N)
		cost.WorkerBytes += 140*int64(p.N) + 2*16*int64(allArcs)
	}
	if p.WantEdges {
		cost.Parallel, cost.Sums = 1.4*cost.Parallel, p.N+allArcs
	}
	if p.HasFactors() {
		cost.SharedBytes += 8 * int64(allArcs)
	}
	if weighs(p) {
		cost.Parallel, cost.WorkerBytes = 1.4*cost.Parallel, cost.WorkerBytes+256*int64(p.N)
	} else if p.WantsOnlyLost() { // for the steps that meet the group
		cost.WorkerBytes += 16 * int64(maxSteps)
	}
	return cost, maxSteps
}
