package totals

// This file adds up the distances that the engines deliver. A source has five totals over its targets,
// whose formulas are in sourceTotals.add. The consumer has the set of the totals that are kept and the
// rate of decay, and its method record adds the kept totals of one vertex to the task's vector of sums.

import (
	"context"
	"math"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/simd"
)

// sourceTotals has all the totals of one source, by their slots.
type sourceTotals [simd.TotalCount]float64

// add takes in targets of the given total weight at one distance. gravity is the consumer's gravityAt that distance.
func (t *sourceTotals) add(distance, weight, gravity float64) {
	if weight == 0 {
		return
	}
	t[simd.TotalReached] += weight
	t[simd.TotalSum] += weight * distance
	t[simd.TotalFarthest] = max(t[simd.TotalFarthest], distance)
	t[simd.TotalGravity] += weight * gravity
	// A target at the distance 0 has no reciprocal, and is left out of that total.
	if distance > 0 {
		t[simd.TotalReciprocals] += weight / distance
	}
}

// gravityAt is what a target of weight 1 at this distance adds to Gravity.
func (c consumer) gravityAt(distance float64) float64 { return math.Exp(-c.decay * distance) }

// NewSink implements engine.Consumer. The sink of a forward problem gets a counter for frontiers, and
// tallies for rows that compute only what the kept totals need.
func (c consumer) NewSink(_ context.Context, p *engine.Problem, isa simd.ISA) engine.Sink {
	// The searches of a reversed problem start at the targets, and its sink adds one pair at a time.
	if c.reversed {
		return &reversedSink{sink: sink{consumer: c}, targetWeights: p.Send}
	}
	s := &sink{consumer: c, counter: newLaneCounter(p.Receive, isa)}
	wanted := simd.Wanted{
		Sums:        c.kept.hasAny(Reached | Sum),
		Reciprocals: c.kept.hasAny(Reciprocals),
		Farthest:    c.kept.hasAny(Farthest),
		Gravity:     c.kept.hasAny(Gravity),
		Decay:       c.decay,
	}
	for i := range s.tallies {
		s.tallies[i] = simd.NewTally(isa, wanted)
	}
	return s
}

// sink implements engine.Sink. It totals the distances of one batch of sources at a time, each source in its own lane.
//
// A batch comes in one of two forms. Rows of distances go to the vector kernels. Frontiers of bit-parallel search bring
// many targets at the same depth, so the sink only counts each lane's targets, and updates the totals once a depth.
type sink struct {
	consumer
	// sources has the source of each lane of the current batch, and sums is the vector that their totals go to.
	sources []int32
	sums    []float64
	totals  [simd.MaskLanes]sourceTotals // by lane

	// For rows, each tally keeps the totals of simd.SearchLanes lanes. rowLanes is the number of lanes in a row.
	tallies  [simd.SweepLanes / simd.SearchLanes]*simd.Tally
	rowLanes int

	// For frontiers, the counter has the targets at the current depth. The depth is 0 while the counter is empty.
	counter laneCounter
	depth   float64
}

// Begin starts a batch.
func (s *sink) Begin(sources []int32, sums []float64) {
	s.sources = sources
	s.sums = sums
}

// Rows adds the distances to some targets to the tallies.
func (s *sink) Rows(rows *simd.DistanceRows) {
	s.rowLanes = rows.Lanes
	for firstLane := 0; firstLane < rows.Lanes; firstLane += simd.SearchLanes {
		s.tallies[firstLane/simd.SearchLanes].Add(rows, firstLane)
	}
}

// Frontier counts some targets at one depth. Several frontiers in a row may have the same depth.
func (s *sink) Frontier(frontier *engine.Frontier) {
	if frontier.Depth != s.depth {
		s.finishDepth()
		s.depth = frontier.Depth
	}
	s.counter.add(frontier)
}

// finishDepth moves the counts at the current depth, if there are any, into the totals.
func (s *sink) finishDepth() {
	if s.depth == 0 {
		return
	}
	weights := s.counter.take()
	gravity := s.gravityAt(s.depth)
	for lane, weight := range weights[:len(s.sources)] {
		s.totals[lane].add(s.depth, weight, gravity)
	}
	s.depth = 0
}

// End adds the totals of the batch's sources to the vector of sums, and clears the sink for the next batch.
func (s *sink) End() {
	s.finishDepth()
	// An engine delivers only rows or only frontiers. With frontiers, rowLanes is 0 and the totals are
	// complete.
	for lane := range s.rowLanes {
		s.totals[lane] = s.tallies[lane/simd.SearchLanes].Take(lane % simd.SearchLanes)
	}
	for lane, source := range s.sources {
		s.record(s.sums, source, &s.totals[lane])
	}
	clear(s.totals[:len(s.sources)])
}

// reversedSink is the sink for a reversed problem. A batch is one search, which starts at one of the measure's targets
// and finds the measure's sources.
type reversedSink struct {
	sink
	// targetWeights has what the measure's targets receive, which is what they send in the reversed problem.
	targetWeights []float64
}

// Rows adds the batch's one target to the totals of each source that the search has found.
func (s *reversedSink) Rows(rows *simd.DistanceRows) {
	const onlyLane = 0
	targetWeight := s.targetWeights[s.sources[onlyLane]]
	for _, number := range rows.Numbers {
		// The weight in a reversed problem is what the vertex sends, so this picks the measure's
		// sources.
		if rows.Weights[number] > 0 {
			distance := rows.At(number, onlyLane)
			var totals sourceTotals
			totals.add(distance, targetWeight, s.gravityAt(distance))
			s.record(s.sums, rows.Vertex(number), &totals)
		}
	}
}
