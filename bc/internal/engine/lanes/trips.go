package lanes

// Under engine.Trips each lane has destinations and amounts of its own, which one weight for each vertex cannot
// express. So all weights are 0, and the trips are written straight into the rows of dependencies.

import (
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// tripTargets is the targetSet for a table of trips.
type tripTargets struct {
	// trips names the vertices as the problem does. The job's original and number translate to and from those names.
	trips    *engine.Trips
	original []int32
	number   []int32
	// zeros has the weight 0 for each vertex.
	zeros []float64
	// targetLanes is the result of lanes, and marked lists the vertices at which it is not zero.
	targetLanes []uint32
	marked      []int32
}

// newTripTargets returns a set in which no vertex is a target yet.
func (j *Job) newTripTargets() *tripTargets {
	return &tripTargets{
		trips:       j.problem.Trips(),
		original:    j.original,
		number:      j.number,
		zeros:       make([]float64, j.problem.N),
		targetLanes: make([]uint32, j.problem.N),
	}
}

func (t *tripTargets) weights() []float64 { return t.zeros }
func (t *tripTargets) lanes() []uint32    { return t.targetLanes }

// beginBatch makes the destinations of each lane's trips the targets of that lane.
func (t *tripTargets) beginBatch(b *batch) {
	for _, v := range t.marked {
		t.targetLanes[v] = 0
	}
	t.marked = t.marked[:0]
	// A source gets a path count even if none of its trips has a route. It must be listed, to have that count cleared.
	for lane, source := range b.sources {
		t.mark(source, lane)
		t.eachTrip(b, lane, func(destination int32, _ float64) { t.mark(destination, lane) })
	}
}

// mark makes v a target in one lane, and lists v so that the next batch can undo that.
func (t *tripTargets) mark(v int32, lane int) {
	if t.targetLanes[v] == 0 {
		t.marked = append(t.marked, v)
	}
	t.targetLanes[v] |= 1 << lane
}

// eachTrip calls visit for every trip that starts at the source of a lane.
func (t *tripTargets) eachTrip(b *batch, lane int, visit func(destination int32, amount float64)) {
	halt.Poll(b.ctx)
	destinations, amounts := t.trips.From(t.original[b.sources[lane]])
	for i, destination := range destinations {
		visit(t.number[destination], amounts[i])
	}
}

// tripAccumulator is the accumulator for a table of trips.
type tripAccumulator struct {
	plain   *plainAccumulator
	targets *tripTargets
}

func (*tripAccumulator) prepare(*batch) {}

// accumulate routes the trips whose destinations were reached, and counts the others as lost.
func (a *tripAccumulator) accumulate(b *batch, firstLane int, loads paths.Loads) {
	lost := 0.0
	for lane := firstLane; lane < min(firstLane+simd.HalfLanes, len(b.sources)); lane++ {
		a.targets.eachTrip(b, lane, func(destination int32, amount float64) {
			if b.hasSeen(destination, lane) {
				// This adds the amount, divided by the path count, to the destination's dependency per
				// path. The plain backward pass then carries it to the source.
				a.plain.search.AddTrip(destination, lane, amount)
			} else {
				lost += amount
			}
		})
	}
	a.plain.accumulate(b, firstLane, loads)
	loads.Lost[0] += lost
}
