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

// Consumer is what a measure does with distances. Engines find the distances, and know nothing of their use.
type Consumer interface {
	// Sums is the length of the vector to which the consumer's sinks add, in a problem of so many vertices.
	Sums(vertices int) int
	// ExtraNanoseconds is the time that a sink takes for one row of simd.SweepLanes distances, beyond the time that
	// adding them up would take.
	ExtraNanoseconds() float64
	// SinkBytes is the memory of one sink for batches of so many lanes, as far as that grows with the graph.
	SinkBytes(vertices, lanes int) int64
	// NewSink returns one thread's sink for a problem that has this consumer.
	NewSink(ctx context.Context, p *Problem, isa simd.ISA) Sink
}

// Sink takes the distances of one batch of sources after another. Go cannot inline these calls, so each brings many
// distances.
//
// A batch comes either as rows or as frontiers. It names each target once for each source that reaches that target,
// and never for the source itself. It may leave out the targets whose weight is 0.
type Sink interface {
	// Begin starts a batch, whose output End must have added to sums. Lane i belongs to sources[i], and any further
	// lanes are to be ignored.
	Begin(sources []int32, sums []float64)
	// Rows takes the distances from all sources of the batch to some targets. It may overwrite the distances, and must
	// not keep them.
	Rows(*simd.DistanceRows)
	// Frontier takes some targets at one distance. It may overwrite the masks, and must not keep them.
	Frontier(*Frontier)
	// End finishes the batch.
	End()
}

// Frontier is some of the targets that a bit-parallel breadth-first search has just found.
type Frontier struct {
	// Depth is the distance at which they were found. It never falls within a batch.
	Depth float64
	// The lanes whose bits are set in Masks[i] have just reached the target Numbers[i]. Masks has the capacity to be
	// padded to a multiple of simd.MasksPerAdd.
	Numbers []int32
	Masks   []simd.Mask
	simd.Targets
}

// Reversible is a Consumer that can also work from the targets' side, which pays if the targets are few.
type Reversible interface {
	// Reversed returns a consumer that gives the same output for the reversed problem, or nil if there is none. Its
	// sinks get batches of one source.
	Reversed() Consumer
}

// Folder is a Consumer for which two stand-ins can take the place of many targets, for any source whose distances to
// those targets differ from the given ones by one constant. For a sum of distances, one stand-in at the mean distance
// with the total weight will do. To fold targets is to replace them in this way.
type Folder interface {
	// Folds reports whether Fold may be used.
	Folds() bool
	// Fold returns the stand-ins for targets with these distances and weights. An infinite distance is out of reach.
	// If whole is set, the stand-ins must have whole distances too.
	Fold(distances, weights []float64, whole bool) [2]StandIn
}

// StandIn is a target that is no vertex. A stand-in of weight 0 is left out.
type StandIn struct{ Distance, Weight float64 }
