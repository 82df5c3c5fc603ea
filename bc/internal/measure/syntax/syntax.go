// Package syntax is the angular segment analysis of space syntax: the choice, node count and total depth of each line.
//
// Choice is betweenness, and the other two are totals of distances. Under a radius, the searches that route the traffic
// also show their distances to an observer, so each line is searched from once. A second run totals the distances from
// the lines that the observer has not seen. Those are the lines that send nothing, and all lines if no radius applies:
// the sweep then serves both runs, and two sweeps are much quicker than one search.
package syntax

import (
	"context"
	"math"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/measure/totals"
	"adaptivebc/bc/internal/plan"
)

// Result has a number for each line. bc.Segments describes the fields.
type Result struct {
	Choice, Count, Depth []float64
}

// degreesPerDepth is the turning that has the depth 1.
const degreesPerDepth = 90

// Analyse computes the result for a request with angular lines.
func Analyse(ctx context.Context, r *plan.Request) (*Result, error) {
	if r.LineLengths == nil {
		return nil, fault.Input("space syntax needs angular lines, which are lines with lengths of their own")
	}
	return plan.RunSeries(ctx, r, engine.Loads, analyse)
}

// analyse makes the one or two runs that the package's comment describes. It then adds each line to its own count, and
// turns degrees into depths.
func analyse(ctx context.Context, s *plan.Series) (*Result, error) {
	r := s.Request()
	lines := r.Graph.N
	const bytesPerLine = 48 // for the result, and for the totals of the second run
	s.Reserve(bytesPerLine*int64(lines), 0)

	// Only the ratio of these times matters, and only to progress.
	firstRunTime, secondRunTime := 1e9, 1e7
	// The cutoff is the radius. Without one, the second run has to search from all lines.
	if math.IsInf(r.Cutoff, 1) {
		secondRunTime = firstRunTime / 2
	}
	s.Meter.Expect(firstRunTime + secondRunTime)

	seen := newObservations(lines)
	scores := plan.Solve(ctx, s, r, &observedChoice{seen: seen}, s.Meter.Share(firstRunTime))
	// isMissing is 1 for the lines that the observer has not seen. As weights, it makes only those the
	// sources.
	if graph.Positives(seen.isMissing) > 0 {
		r.Send = seen.isMissing
		measure := &totals.Measure{Wanted: totals.Reached | totals.Sum}
		others := plan.Solve(ctx, s, r, measure, s.Meter.Share(secondRunTime))
		// Each line has its totals from one of the two runs, and has 0 from the other.
		engine.Add(seen.reached, others.Of(totals.Reached))
		engine.Add(seen.degrees, others.Of(totals.Sum))
	}

	result := &Result{Choice: scores.Vertices, Count: seen.reached, Depth: seen.degrees}
	for line := range lines {
		ownWeight := 1.0
		if r.Receive != nil {
			ownWeight = r.Receive[line]
		}
		result.Count[line] += ownWeight
		result.Depth[line] /= degreesPerDepth
	}
	return result, nil
}

// observedChoice is the measure of betweenness, with an observer on each part that has a radius.
type observedChoice struct {
	betweenness.Measure
	seen *observations
}

// Reduce implements plan.Measure. It reduces the request as for betweenness, marks the totals of each
// line that has a way out as missing, and adds the observers that will fill them in.
func (m *observedChoice) Reduce(ctx context.Context, r *plan.Request) (*plan.Reduction, error) {
	reduction, err := m.Measure.Reduce(ctx, r)
	if err != nil {
		return nil, err
	}
	// Routes from a line start at the vertex of the same number. A line that no arc leaves has the totals 0.
	for a, tail := range r.Graph.Tails {
		if int(tail) < len(m.seen.isMissing) && !r.Graph.Closed(a) {
			m.seen.isMissing[tail] = 1
		}
	}
	weightUnit := unitOf(reduction.Whole.Receive, r.Receive)
	for _, part := range reduction.Parts {
		// Without a radius, a part may be a block, or be reversed, and its distances would not be those of whole
		// routes.
		if part.TieRule.HasRadius() {
			part.Observer = &observer{seen: m.seen, lineOf: part.VertexOrigins, weightUnit: weightUnit}
		}
	}
	return reduction, nil
}

// unitOf returns the given weight that a scaled weight of 1 stands for. Betweenness scales small weights up, all by the
// same power of two.
// The unit is 1 if no weight is positive, or if none was given.
func unitOf(scaled, given []float64) float64 {
	for v, weight := range given {
		if weight > 0 {
			return weight / scaled[v]
		}
	}
	return 1
}
