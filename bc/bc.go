// Package bc computes exact betweenness centrality, adapting to the structure of the graph.
//
// The ordered pair (s, t) of distinct vertices sends one unit along its shortest paths, split
// evenly among them. A score is the total that passes through a vertex or along an edge. Scores are
// neither halved nor normalised, so on an undirected graph each pair counts twice.
//
// The graph is cut into blocks, and each block goes to the engine that is estimated to be fastest
// on it. On one machine the scores are the same, bit for bit, for any number of threads.
// docs/algorithm.md describes the engines, and docs/guarantees.md the rule for ties.
package bc

import (
	"context"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/run"
)

// Graph is a list of edges on the vertices 0 to Vertices-1. The package never changes its slices.
//
// Loops score 0. Parallel edges act as one edge of their least length, and those of that length
// share its score.
type Graph struct {
	Vertices int
	Directed bool
	// Edge e leads from Tails[e] to Heads[e].
	Tails, Heads []int32
	// Lengths are at least 0, and nil means all 1. An edge of infinite length is closed. Of equally
	// long routes, those with the fewest edges of length 0 are the shortest.
	Lengths []float64
}

func (g Graph) edges() graph.Edges {
	return graph.Edges{N: g.Vertices, Directed: g.Directed, Tails: g.Tails, Heads: g.Heads, Lengths: g.Lengths}
}

// Scores are the result of a computation.
type Scores struct {
	Vertices []float64
	// Edges are in the order of the graph's. They are nil without WithEdgeScores.
	Edges []float64
	// TyingTolerance is 0, unless many routes differ by just more than the tolerance, so that rounding
	// in the lengths decided which are shortest. It is then a value for WithTolerance that ties them.
	TyingTolerance float64
	// Unrouted is the total of the trips that have no route, or none within the cutoff.
	Unrouted float64
	// Distances are nil, unless the plan is from NewDistancesPlan.
	Distances *Totals

	through []float64 // the vertices' scores without endpoints
}

// Betweenness scores g. Its error is an *InputError, a *MemoryError or that of ctx; any other is
// a fault of this package.
func Betweenness(ctx context.Context, g Graph, options ...Option) (*Scores, error) {
	return betweenness(ctx, g, newSettings(options))
}

func betweenness(ctx context.Context, g Graph, s settings) (*Scores, error) {
	var scores *Scores
	err := run.Metered(ctx, s.progress, func(ctx context.Context, meter *run.Meter) error {
		plan, err := makePlan(ctx, g, s)
		if err != nil {
			return err
		}
		scores, err = plan.runWhole(ctx, meter)
		return err
	})
	return scores, err
}

// runWhole does all of a plan's work as one shard.
func (p *Plan) runWhole(ctx context.Context, meter *run.Meter) (*Scores, error) {
	sums, err := p.schedule.Shard(ctx, 0, 1, p.threads, meter)
	if err != nil {
		return nil, err
	}
	return p.finish(ctx, sums)
}
