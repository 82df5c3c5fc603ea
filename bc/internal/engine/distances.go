package engine

import (
	"context"

	"adaptivebc/bc/internal/simd"
)

// Distances is the Demand for the distances of the pairs that would send anything under AllPairs. They go to a
// measure's Consumer, for which target t counts Receive[t] times.
type Distances struct{ Consumer Consumer }

// Needs implements Demand.
func (Distances) Needs() Needs { return DistanceRows }

// Consumer returns the consumer of a demand for Distances, or nil if the demand is of another kind.
func (p *Problem) Consumer() Consumer {
	distances, _ := p.Demand.(Distances)
	return distances.Consumer
}

// Consumer is what a measure does with distances. Engines find them, and know nothing of the rest.
type Consumer interface {
	// Sums is the length of the vector to which its sinks add, given the number of vertices.
	Sums(vertices int) int
	// ExtraNanoseconds is what a sink takes for a row of simd.SweepLanes distances, beyond adding them up.
	ExtraNanoseconds() float64
	// SinkBytes is the memory of a sink for batches of so many lanes, if that grows with the graph.
	SinkBytes(vertices, lanes int) int64
	// NewSink returns one thread's sink for a problem that has this consumer.
	NewSink(ctx context.Context, p *Problem, isa simd.ISA) Sink
}

// Sink takes the distances of one batch of sources after another. A batch comes either in rows or in
// frontiers, and names each target once for each source that reaches it, and never for the source itself.
// It may leave out targets that count 0 times. Go cannot inline these calls, so each brings many distances.
type Sink interface {
	// Begin starts a batch, whose output is to be added to sums by its End. Lane i is that of sources[i]; further
	// lanes are to be ignored.
	Begin(sources []int32, sums []float64)
	// Rows and Frontier may overwrite the distances or the masks, and must not keep them.
	Rows(*simd.DistanceRows)
	Frontier(*Frontier)
	End()
}

// Frontier is some of the targets that bit-parallel search has found at one depth. Depths never fall.
type Frontier struct {
	Depth float64
	// The lanes in Masks[i] have just reached the target Numbers[i]. Masks has the capacity to be padded to
	// a multiple of simd.CensusBatch.
	Numbers []int32
	Masks   []simd.Mask
	simd.Targets
}

// Reversible is a consumer that can also work from the targets' side, which pays if they are few.
type Reversible interface {
	// Reversed returns the consumer that gives the same output for the reversed problem, or nil if there
	// is none. It gets batches of one source.
	Reversed() Consumer
}

// Folder is a consumer for which a few targets can stand in for many, wherever the source is, as long as
// the distances to all of them shift alike.
type Folder interface {
	// Folds reports whether Fold may be used.
	Folds() bool
	// Fold returns the stand-ins for targets at these distances, which count so many times. An infinite
	// distance is out of reach. If whole is set, the stand-ins need whole distances too.
	Fold(distances, weights []float64, whole bool) [2]StandIn
}

// StandIn is a target that is no vertex. Those of weight 0 are left out.
type StandIn struct{ Distance, Weight float64 }
