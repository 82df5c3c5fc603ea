package lanes

// This file estimates the time and memory of a job within a radius. The time is in proportion to the
// vertices that the batches reach, with the fitted constants of times.go. An engine.Workload has the
// problem, its graph and its sources. In an engine.Cost, Serial is the time to prepare the job and
// Parallel is that of all batches, in nanoseconds. The first offers of a batch are those that come
// straight from its sources.

import (
	"math"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// These constants bound the memory of a radiusGraph, and that which a labelPuller takes beside its labels.
const (
	radiusGraphBytesPerVertex = 96
	radiusGraphBytesPerArc    = 56
	pullerBytesPerVertex      = 40
	// A batch has a row of first offers for each head of its sources' arcs, in a slice that grows.
	bytesPerFirstOffers = 1024
)

// radiusCost is the cost of a job whose average batch reaches so many vertices. It also returns the longest trace that
// the estimate of memory allows for.
func radiusCost(work *engine.Workload, batchReach float64, isa simd.ISA) (cost engine.Cost, maxSteps int) {
	p := work.Problem
	vertices, arcs := int64(p.N), int64(len(work.Graph.Head))
	batches := (len(work.Sources) + simd.SearchLanes - 1) / simd.SearchLanes
	// The highest degree of a source bounds how many vertices get first offers in one batch.
	mostFirstArcs := int64(0)
	for _, source := range work.Sources {
		mostFirstArcs = max(mostFirstArcs, int64(work.Graph.Degree(source)))
	}
	cost = engine.Cost{
		Serial: times.Setup + times.RadiusSetupPerVertex*float64(vertices),
		Units:  batches,
		SharedBytes: (sharedBytesPerVertex+radiusGraphBytesPerVertex)*vertices +
			(sharedBytesPerArc+radiusGraphBytesPerArc+factorBytesPerArc)*arcs,
		// The search is that of labelPuller.searchInOrder.
		WorkerBytes: pullerBytesPerVertex*vertices + paths.Bytes(p.TieRule, p.N, int(arcs)) +
			bytesPerFirstOffers*min(vertices, simd.SearchLanes*mostFirstArcs),
	}
	timePerVertex := times.RadiusLabelsPerVertex
	// A problem with a consumer wants only distances. Its job writes no trace, so maxSteps stays 0.
	if consumer := p.Consumer(); consumer != nil {
		cost.Sums = consumer.Sums(p.N)
		cost.WorkerBytes += distancesBytesPerVertex*vertices + consumer.SinkBytes(p.N, simd.SearchLanes)
	} else {
		timePerVertex += times.RadiusLoadsPerVertex
		maxSteps = radiusMaxSteps(work, batchReach)
		cost.Sums = p.LoadCount()
		cost.WorkerBytes += radiusLoadsBytes(work, maxSteps)
	}
	// The times were fitted for AVX-512. The slowdown of plain Go leaves out that it works lane by
	// lane.
	timePerVertex *= isa.Slowdown().Search
	if isa == simd.None {
		timePerVertex *= times.PlainGoRadiusRatio
	}
	// Labels are corrected near the frontier, so few rows are busy at a time, and a large batch is hardly slower.
	cost.Parallel = float64(batches) * batchReach * timePerVertex
	return cost, maxSteps
}

// radiusMaxSteps is the capacity to which a trace may grow. No trace has more than one step for each arc and lane.
func radiusMaxSteps(work *engine.Workload, batchReach float64) int {
	arcs := float64(len(work.Graph.Head))
	batchArcs := batchReach * arcs / float64(work.Problem.N)
	// A trace is expected to have about one step for each arc that the batch reaches, and gets some
	// headroom.
	longest := math.Min(simd.SearchLanes*arcs, traceHeadroom*batchArcs+spareSteps)
	// The sorter reserves room for all tight arcs ahead of its writing.
	return int(arcs + longest)
}

// radiusLoadsBytes is the memory that a worker for loads takes beyond its labelPuller.
func radiusLoadsBytes(work *engine.Workload, maxSteps int) int64 {
	p := work.Problem
	bytes := (workerBytesPerVertex + labelBytesPerVertex) * int64(p.N)
	bytes += growingTraceBytes(p, maxSteps) + sorterBytes(p, len(work.Graph.Head))
	if p.HasFactors() {
		bytes += factorBytesPerVertex * int64(p.N)
	}
	return bytes
}
