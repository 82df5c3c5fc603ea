package lanes

// Under an engine.Factored demand each edge has a factor, and a path carries only the product of its edges' factors
// as a share of its traffic. This file has the two accumulators for such demands.
//
// Both build on a plainAccumulator (demand.go), which replays a trace backward with its simd.Search. Its slice
// discarded has a number for each vertex, and takes the vertex loads that are not wanted.

import (
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// gatherArcFactors returns the factor of each arc of the job's graph, times the number of twins that the arc's tail
// stands for. The kernels then need only one multiplier for each step.
func (j *Job) gatherArcFactors() []float64 {
	// The problem's factors go by edge, and j.graph.Edge has the edge of each arc.
	factors := graph.Gather(j.problem.Factors(), j.graph.Edge)
	for v, copies := range j.copies {
		for arc := j.graph.Start[v]; arc < j.graph.Start[v+1]; arc++ {
			factors[arc] *= copies
		}
	}
	return factors
}

// factorAccumulator is the accumulator for engine.Decaying and engine.Avoiding, which want the loads that the paths
// still carry.
type factorAccumulator struct {
	*plainAccumulator
}

func newFactorAccumulator(plain *plainAccumulator, arcFactors []float64) factorAccumulator {
	plain.search.SetFactors(arcFactors)
	return factorAccumulator{plain}
}

// prepare replays the trace forward once more, to sum the products of factors over the paths to each vertex.
// The backward pass uses those sums in place of the path counts.
func (a factorAccumulator) prepare(b *batch) {
	b.trace.replayForward(b.ctx, a.search.SumFactorProducts)
}

// meetingAccumulator is the accumulator for engine.Meeting, which wants only the total traffic on the paths that meet
// a group of vertices. The arcs at the group have the factor 0, and are called blocked. Each such path is charged to
// the last blocked arc on it, so that the path counts once.
type meetingAccumulator struct {
	plain      *plainAccumulator
	arcFactors []float64
	// blocked has the batch's steps on blocked arcs, in the opposite order to that of the batch's trace.
	blocked *simd.Trace
}

// prepare moves the steps on blocked arcs to a.blocked. It switches them off in the trace, by emptying their masks.
func (a *meetingAccumulator) prepare(b *batch) {
	t := &b.trace
	a.blocked.SetLength(0)
	for runs := range inChunksFromLast(b.ctx, t.Runs) {
		for _, run := range slices.Backward(runs) {
			blockedLanes := uint32(0)
			for index := run.First; index < run.End; index++ {
				if arc := t.Arcs[index]; a.arcFactors[arc] == 0 {
					// This cannot fail, since both traces have the same limit.
					a.blocked.Reserve(1, 1)
					a.blocked.Put(arc, t.Steps[index])
					blockedLanes |= t.Steps[index].Mask
					t.Steps[index].Mask = 0
				}
			}
			a.blocked.EndRun(run.Tail, blockedLanes)
		}
	}
}

// accumulate adds to loads.Lost[0] the traffic on the paths that have a blocked arc.
func (a *meetingAccumulator) accumulate(b *batch, _ int, loads paths.Loads) {
	// Without the blocked steps, a vertex's dependency covers only the paths that meet no blocked arc after it.
	a.plain.replayBackward(b, a.plain.discarded, nil)
	loads.Lost[0] += a.trafficOnBlockedSteps(b)
}

// trafficOnBlockedSteps sums, over the blocked steps, the path count of the tail times the dependency per path of the
// head.
func (a *meetingAccumulator) trafficOnBlockedSteps(b *batch) float64 {
	// Accumulate adds the traffic on each step to the entry of its tail. The slice still holds
	// unwanted loads, so those entries are cleared first.
	trafficByTail := a.plain.discarded
	for _, run := range a.blocked.Runs {
		trafficByTail[run.Tail] = 0
	}
	// These runs go from the sources outward. Each step therefore reads its head's dependency before any blocked step
	// out of that head adds to it.
	for runs := range inChunks(b.ctx, a.blocked.Runs) {
		a.plain.search.Accumulate(a.blocked, runs, trafficByTail, nil)
	}
	total := 0.0
	for _, run := range a.blocked.Runs {
		total += trafficByTail[run.Tail]
		trafficByTail[run.Tail] = 0 // Several runs may have this tail.
	}
	return total
}
