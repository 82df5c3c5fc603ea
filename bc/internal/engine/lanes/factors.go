package lanes

// A plainAccumulator replays a trace backward with its simd.Search. Its slice discarded has a number for
// each vertex, and takes the vertex loads that are not wanted.

// Under an engine.Factored demand each edge has a factor, and a path carries only the product of its edges' factors
// as a share of its traffic. This file has the two accumulators for such demands.

import (
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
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
	plain *plainAccumulator
}

func newFactorAccumulator(plain *plainAccumulator, arcFactors []float64) factorAccumulator {
	plain.search.SetFactors(arcFactors)
	return factorAccumulator{plain: plain}
}

// accumulate replays the trace forward once more, to sum the products of factors over the paths to each vertex.
// The backward pass uses those sums in place of the path counts.
func (a factorAccumulator) accumulate(b *batch, loads paths.Loads) {
	b.trace.replayForward(b.ctx, a.plain.search.SumFactorProducts)
	a.plain.accumulate(b, loads)
}

// meetingAccumulator is the accumulator for engine.Meeting, which wants only the total traffic on the paths that meet
// a group of vertices. The arcs at the group have the factor 0, and are called blocked. Each such path is charged to
// the last blocked arc on it, so that the path counts once.
type meetingAccumulator struct {
	plain      *plainAccumulator
	arcFactors []float64
	// blockedRoom is the memory for the result of takeBlockedSteps.
	blockedRoom []simd.Step
}

// accumulate adds to loads.Lost[0] the batch's traffic on the paths that have a blocked arc.
func (a *meetingAccumulator) accumulate(b *batch, loads paths.Loads) {
	blocked := a.takeBlockedSteps(b)
	// Without the blocked steps, a vertex's dependency covers only the paths that meet no blocked arc after it.
	a.plain.replayBackward(b, a.plain.discarded, nil)
	loads.Lost[0] += a.trafficOn(b, blocked)
}

// takeBlockedSteps switches off the steps on blocked arcs, by emptying their masks in the trace. It returns those
// steps as they were, in reverse order, and with the padding in front that the backward kernel reads.
func (a *meetingAccumulator) takeBlockedSteps(b *batch) []simd.Step {
	steps := b.trace.steps()
	blocked := append(a.blockedRoom[:0], make([]simd.Step, simd.StepPadding)...)
	for i := len(steps) - 1; i >= 0; i-- {
		halt.PollEvery(b.ctx, i)
		if a.arcFactors[steps[i].Arc] == 0 {
			blocked = append(blocked, steps[i])
			steps[i].Mask = 0
		}
	}
	a.blockedRoom = blocked
	return blocked[simd.StepPadding:]
}

// trafficOn sums, over the blocked steps, the path count of the tail times the dependency per path of the head.
func (a *meetingAccumulator) trafficOn(b *batch, blocked []simd.Step) float64 {
	// Accumulate adds the traffic on each step to the entry of its tail. The slice still holds
	// unwanted loads, so those entries are cleared first.
	trafficByTail := a.plain.discarded
	for _, step := range blocked {
		trafficByTail[step.Tail] = 0
	}
	// The kernel goes backward over a list that is itself reversed, and so takes the steps in the order of the trace.
	// Each step therefore reads its head's dependency before any blocked step out of that head adds to it.
	chunks := slices.Collect(slices.Chunk(blocked, itemsPerCall))
	for _, chunk := range slices.Backward(chunks) {
		halt.Poll(b.ctx)
		a.plain.search.Accumulate(chunk, trafficByTail, nil)
	}
	total := 0.0
	for _, step := range blocked {
		total += trafficByTail[step.Tail]
		trafficByTail[step.Tail] = 0 // Several steps may have this tail.
	}
	return total
}
