package search

import (
	"slices"

	"adaptivebc/bc/internal/simd"
)

// trace is the shortest paths of a batch, in an order that suits every lane: in each, a vertex is
// visited once, after all its predecessors.
type trace struct {
	visits    []simd.Visit
	steps     []simd.Step // the first simd.StepPadding are not part of the trace
	edges     []int32     // of each step, if withEdges
	withEdges bool
	cut       []stretch
}

// stretch is as much of a trace as one call to a kernel replays.
type stretch struct {
	visits []simd.Visit
	steps  []simd.Step
	edges  []int32
}

func (t *trace) reset() {
	t.visits, t.edges = t.visits[:0], t.edges[:0]
	t.steps = append(t.steps[:0], make([]simd.Step, simd.StepPadding)...)
}

// stretches cuts the trace. The first stretch is the given number of visits.
func (t *trace) stretches(visits int) []stretch {
	const visitsPerCall = 2048
	t.steps = slices.Grow(t.steps, simd.StepPadding)
	t.cut = t.cut[:0]
	first, steps := 0, t.steps[simd.StepPadding:]
	for rest := t.visits; len(rest) > 0; visits = min(len(rest), visitsPerCall) {
		end := first
		for _, visit := range rest[:visits] {
			end += int(visit.Steps)
		}
		s := stretch{visits: rest[:visits], steps: steps[first:end]}
		if t.withEdges && end > first {
			s.edges = t.edges[first:end]
		}
		t.cut, rest, first = append(t.cut, s), rest[visits:], end
	}
	return t.cut
}

// nonZero is 1 or 0, for counting without a branch.
func nonZero(mask uint32) int { return int(-uint64(mask) >> 63) }
