package bc

import (
	"context"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/measure/totals"
	"adaptivebc/bc/internal/plan"
)

// Measure is a set of totals over the distances between a vertex and the others in reach. Incoming and Outward are no
// totals, and change how the others are taken.
type Measure uint

const (
	// Reached is how many others are in reach.
	Reached Measure = 1 << iota
	// Sum is the sum of the distances.
	Sum
	// Reciprocals is the sum of the reciprocals of the distances that are not 0.
	Reciprocals
	// Farthest is the largest distance, or 0 if no other vertex is in reach.
	Farthest
	// Incoming makes the totals of a vertex those of the distances to it, rather than from it.
	Incoming
	// Gravity is the sum of exp(-rate * distance), with the rate of WithDecay.
	Gravity
	// Outward sums each distance from the vertex whose total it is, edge by edge, so that it rounds as it does in
	// NetworkX. That can be much slower, and the Sweep engine refuses it. It is always set if the Search engine is
	// forced for Farthest.
	Outward
)

// internalTotals pairs each total with its name in the package that computes it.
var internalTotals = map[Measure]totals.Set{
	Reached:     totals.Reached,
	Sum:         totals.Sum,
	Reciprocals: totals.Reciprocals,
	Farthest:    totals.Farthest,
	Gravity:     totals.Gravity,
}

// totals returns the totals that m asks for, or an error if it asks for none or has a bit without a meaning.
func (m Measure) totals() (wanted totals.Set, err error) {
	unknown := m &^ (Incoming | Outward)
	for total, internal := range internalTotals {
		if m&total != 0 {
			wanted |= internal
			unknown &^= total
		}
	}
	if wanted == 0 || unknown != 0 {
		return 0, fault.Input("the measure is %#x; it must have some of the five totals, and no unknown bit", uint(m))
	}
	return wanted, nil
}

// Totals have one number for each vertex, or are nil if they were not asked for. Closeness is
// Reached/Sum, harmonic centrality is Reciprocals, and eccentricity is Farthest. A total that is
// beyond float64 is infinite.
type Totals struct{ Reached, Sum, Reciprocals, Farthest, Gravity []float64 }

var distancesTake = accepted{"totals of distances take", []optionName{
	vertexWeightsOption, decayOption, zonesOption, linesOption, cutoffOption, recipeOption,
}}

// Distances totals the distances of g. Asking for fewer totals is faster; Reached and Sum alone are fastest, as they
// pass through cut vertices. It takes WithVertexWeights, WithZones, WithLines, WithCutoff, WithRecipe, and for Gravity
// WithDecay. The Chain engine refuses it. Errors are those of Betweenness.
//
// With WithVertexWeights, the distance from s to t counts send[s]*receive[t] times, and Farthest is the largest
// distance that counts at all.
func Distances(ctx context.Context, g Graph, measure Measure, options ...Option) (*Totals, error) {
	r, m, err := totalsRequest(g, measure, options)
	if err != nil {
		return nil, err
	}
	return asTotals(plan.Compute(ctx, r, m))
}

// NewDistancesPlan is NewPlan for Distances. The plan's Finish sets only Scores.Distances.
func NewDistancesPlan(ctx context.Context, g Graph, measure Measure, options ...Option) (*Plan, error) {
	r, m, err := totalsRequest(g, measure, options)
	if err != nil {
		return nil, err
	}
	return newPlan(ctx, r, m, func(result totals.Result, err error) (*Scores, error) {
		t, err := asTotals(result, err)
		if err != nil {
			return nil, err
		}
		return &Scores{Distances: t}, nil
	})
}

// totalsRequest checks the options of a call for totals of distances, and turns them into a request and its measure.
func totalsRequest(g Graph, measure Measure, options []Option) (*plan.Request, *totals.Measure, error) {
	wanted, err := measure.totals()
	if err != nil {
		return nil, nil, err
	}
	s, err := distancesTake.read(g, options)
	if err != nil {
		return nil, nil, err
	}
	if s.decay != 0 && measure&Gravity == 0 {
		return nil, nil, fault.Input("of the totals of distances, only gravity takes a decay")
	}
	// Programs that are older than Outward rely on this, for eccentricities that equal those of NetworkX.
	if s.Engine == Search.String() && measure&Farthest != 0 {
		measure |= Outward
	}
	m := &totals.Measure{Wanted: wanted, Incoming: measure&Incoming != 0, Outward: measure&Outward != 0, Decay: s.decay}
	// Not every engine sums outward, so the measure names the one to use.
	if m.Outward && s.Engine == plan.Auto {
		s.Engine = totals.OutwardEngine
	}
	return &s.Request, m, nil
}

// asTotals turns the outcome of the pipeline into that of Distances.
func asTotals(r totals.Result, err error) (*Totals, error) {
	if err != nil {
		return nil, err
	}
	return &Totals{
		Reached:     r.Of(totals.Reached),
		Sum:         r.Of(totals.Sum),
		Reciprocals: r.Of(totals.Reciprocals),
		Farthest:    r.Of(totals.Farthest),
		Gravity:     r.Of(totals.Gravity),
	}, nil
}
