package group

// This file builds a group of high betweenness greedily. The score of a group is the traffic whose path
// meets a member, and the gain of a vertex is the traffic that it would add to that score.
// factorsAround gives the factor 0 to the edges at the members, so that a run routes only the traffic
// which avoids the group. A computation holds the series, the choice of whether endpoints count, and
// the result.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/measure/betweenness"
	"adaptivebc/bc/internal/plan"
)

// Prominent builds a group of the given size from the vertices that are not excluded, and scores it. Each step adds
// the vertex that raises the score most, which one run finds for all candidates at once.
func Prominent(ctx context.Context, r *plan.Request, size int, excluded []int32, endpoints bool) (*Result, error) {
	return plan.RunSeries(ctx, r, needs, func(ctx context.Context, series *plan.Series) (*Result, error) {
		if err := checkVertices(excluded, r.Graph.N); err != nil {
			return nil, err
		}
		distinctExcluded := slices.Compact(slices.Sorted(slices.Values(excluded)))
		if candidates := r.Graph.N - len(distinctExcluded); size < 0 || size > candidates {
			return nil, fault.Input("the group's size is %d; it must be from 0 to the %d vertices that can be picked",
				size, candidates)
		}
		// There is one run for each member, and a last one for the score.
		c := newComputation(series, size+1, endpoints)
		c.result.Members = c.pickMembers(ctx, size, graph.Marked(r.Graph.N, excluded))
		c.score(ctx, c.result.Members)
		return &c.result, nil
	})
}

// Gains returns the measure whose score for a vertex is what that vertex would add to a group, with endpoints
// counted. That is the traffic which passes the vertex or ends there, and which meets no member.
func Gains(group []int32) *betweenness.Measure {
	if len(group) == 0 { // Without factors, the graph can be cut into blocks.
		return &betweenness.Measure{Endpoints: true}
	}
	// Avoiding is the demand for the loads of the traffic that no factor of 0 stops.
	demandOf := func(g graph.Edges) engine.Factored { return engine.Avoiding(factorsAround(group, g)) }
	return &betweenness.Measure{Endpoints: true, FactorsOf: demandOf}
}

// pickMembers adds one member after another. It never picks a vertex that is marked as taken, and marks its picks.
func (c *computation) pickMembers(ctx context.Context, size int, taken []bool) []int32 {
	var (
		gainsMeasure *betweenness.Measure
		gainsPlan    *plan.Plan[*betweenness.Result]
		ownPairs     ownPairs // For each vertex, the pairs with one end there and none in the group.
	)
	members := make([]int32, 0, size)
	for step := range size {
		// The first step has no factors. The later steps share one plan, if its reductions allow other factors.
		// They do not if pending trees were removed, since those have gone into the vertex weights.
		if step > 1 && gainsMeasure.TakesOtherFactors() {
			gainsPlan.SetFactors(ctx, func(g graph.Edges) []float64 { return factorsAround(members, g) })
		} else {
			gainsMeasure = Gains(members)
			gainsPlan = plan.PlanRun(ctx, c.series, c.series.Request(), gainsMeasure)
		}
		gains := c.execute(ctx, gainsPlan)

		// If endpoints do not count, the pairs with an end at a new member drop out of the score, and so are a loss
		// to set against its gain. Otherwise the counts stay nil.
		if !c.endpoints {
			if step == 0 {
				// The counts start from the gains of the empty group, and each later step takes off the
				// pairs with the member that was picked before it.
				ownPairs = countOwnPairs(ctx, c.series.Expanded(ctx), gains)
			} else {
				ownPairs.dropPairsWith(ctx, members[step-1])
			}
		}
		best := bestCandidate(gains.Vertices, ownPairs.counts, taken)
		members = append(members, best)
		taken[best] = true
	}
	return members
}

// bestCandidate returns the vertex that is not taken and has the highest gain less its loss. The losses may be nil.
// Gains that differ by no more than their rounding count as equal, and of equal vertices the last wins.
func bestCandidate(gains, losses []float64, taken []bool) (best int32) {
	const relativeRounding = 1e-12
	netGain := func(v int, rounding float64) float64 {
		if losses == nil {
			return gains[v] * (1 + rounding)
		}
		return gains[v]*(1+rounding) - losses[v]
	}
	// The first pass finds the net gain that some vertex has however it was rounded. The second takes
	// the last vertex that might have as much.
	surelyReached := math.Inf(-1)
	for v := range gains {
		if !taken[v] {
			surelyReached = max(surelyReached, netGain(v, -relativeRounding))
		}
	}
	for v := range gains {
		if !taken[v] && netGain(v, relativeRounding) >= surelyReached {
			best = int32(v)
		}
	}
	return best
}
