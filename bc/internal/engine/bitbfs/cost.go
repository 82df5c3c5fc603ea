package bitbfs

// This file estimates the time and memory of a job, for the contest. A batch is simd.MaskLanes
// breadth-first searches, with one bit for each at every vertex. Its sources are taken from balls, which
// are sets of vertices around a centre, so that its lanes reach a vertex at only a few different depths.
// The batch works on the vertex once at each of those depths.
//
// The fitted constants are in times.go. An engine.Workload counts what single searches from all sources
// would visit together. In an engine.Cost, Serial is the time to prepare the job and Parallel is that of
// all batches, in nanoseconds.

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// These constants bound the memory of a job, in bytes.
const (
	maskBytes = simd.MaskLanes / 8
	// The workers share the renumbered graph and the orders of its vertices.
	sharedBytesPerVertex = 60
	sharedBytesPerArc    = 24
	// A worker has two masks for each vertex, and a few lists of vertices.
	workerBytesPerVertex = 2*maskBytes + 16
	fixedWorkerBytes     = 1 << 18
)

// leastCost is the engine's Floor: a quick lower bound on the cost, by which the contest can skip
// planning. It supposes that the sources of each batch are all in one place.
func leastCost(ctx context.Context, input *engine.PlanInput) engine.Cost {
	return estimateCost(input.Workload(ctx), 0, input.PlannedISA)
}

// estimateCost is the cost of a job whose sources lie, on average, radius arcs from the centres of their balls.
func estimateCost(work *engine.Workload, radius float64, isa simd.ISA) engine.Cost {
	p := work.Problem
	arcs := len(work.Graph.Head)
	sources := float64(max(1, len(work.Sources)))
	batches := (len(work.Sources) + simd.MaskLanes - 1) / simd.MaskLanes
	lanesPerBatch := sources / float64(max(1, batches))

	// This is the number of different depths at which a batch's lanes reach one vertex. It is fitted as
	// a straight line in the radius.
	spreadOfDepths := times.LeastLevels + times.LevelsPerRadius*radius
	// Each lane puts a vertex on the frontier only once. The batch as a whole still goes through every depth, which is
	// what counts if a few sources lie far apart.
	levels := min(lanesPerBatch, spreadOfDepths)
	levelsOfBatch := max(levels, min(spreadOfDepths, p.TieRule.Cutoff))
	// A batch reaches at least what one search does, and at least its own sources.
	reached := max(work.Vertices/sources, min(float64(p.N), lanesPerBatch))
	visitTime := times.PerVertex + times.PerArc*float64(arcs)/float64(p.N)
	// CacheMisses is the slowdown of scattered access to so many bytes, here one mask for each vertex.
	batchTime := levels * reached * visitTime * paths.CacheMisses(maskBytes*reached)
	// The times were fitted for AVX-512, and other instruction sets take so many times as long.
	batchTime *= isa.Slowdown().BitBFS

	return engine.Cost{
		Serial:      times.Setup + times.SetupPerVertex*float64(p.N) + times.SetupPerArc*float64(arcs),
		Parallel:    float64(batches) * (batchTime + times.PerLevel*levelsOfBatch),
		Units:       batches,
		Sums:        p.Consumer().Sums(p.N),
		SharedBytes: sharedBytesPerVertex*int64(p.N) + sharedBytesPerArc*int64(arcs),
		WorkerBytes: workerBytesPerVertex*int64(p.N) + fixedWorkerBytes + p.Consumer().SinkBytes(p.N, simd.MaskLanes),
	}
}
