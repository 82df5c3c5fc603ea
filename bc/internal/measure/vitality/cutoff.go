package vitality

// This file checks a batch after its delays have been found. The repair has a row of delays, one for each lane,
// for each vertex below the batch's sites. The horizon is the cutoff plus the tolerance, and the later passes take
// any route up to it to be in reach.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// cutoffScreen holds delayed routes to the rule for cutoffs where one float64 cannot, because the lengths range too
// widely. The few routes that end within the tolerance of the cutoff are judged again, by a search in tiers.
type cutoffScreen struct {
	net *network
	// adjacency is the screen's own, since an arc is closed there by making it a loop.
	adjacency *graph.Adjacency
	search    *paths.Search
	// The arcs of closure c are closedArcs[closedStart[c]:closedStart[c+1]]. tails and heads have the ends of all arcs.
	closedStart, closedArcs []int32
	tails, heads            []int32
	// surelyWithin is the distance up to which routes are within the cutoff by any rule.
	surelyWithin float64
}

// newCutoffScreen builds the screen's own adjacency and search, and groups the arcs by the closure that closes them.
func newCutoffScreen(ctx context.Context, net *network) *cutoffScreen {
	g := net.edges.Adjacency(ctx)
	s := &cutoffScreen{net: net, adjacency: g, heads: slices.Clone(g.Head)}
	var closures []int32
	for tail := range int32(g.N()) {
		for arc := g.Start[tail]; arc < g.Start[tail+1]; arc++ {
			s.tails = append(s.tails, tail)
			closures = append(closures, net.closureOfArc(tail, g.Edge[arc], g.Head[arc]))
		}
	}
	// neverClosed is one more closure, which has the arcs that no real closure closes.
	s.closedStart, s.closedArcs = graph.GroupBy(ctx, closures, int(net.neverClosed())+1)
	s.search = paths.NewSearch(ctx, g, net.rule, nil)
	// One tolerance would reach the edge of the doubtful range, and the second leaves room for
	// rounding.
	s.surelyWithin = net.rule.Cutoff * (1 - 2*net.rule.Tolerance)
	return s
}

// judge makes each delay of a batch infinite if its route seems to meet the cutoff, but is beyond it.
// Such a route lies between surelyWithin and the horizon. A lane that has any is searched once without its
// closure, and a vertex that this search does not reach is beyond the cutoff. The tree numbers the
// vertices afresh, t.original leads back, and t.ruler has their distances.
func (s *cutoffScreen) judge(batch []lane, t *tree, r *repair) {
	horizon := s.net.rule.Horizon()
	for i := range batch {
		searched := false
		for row, v := range r.affected {
			delay := r.rows[row][i]
			route := t.ruler.Distance(v) + delay
			if delay == 0 || route <= s.surelyWithin || route > horizon {
				continue
			}
			if !searched {
				s.searchWithout(batch[i].closure, t.original[source])
				searched = true
			}
			if math.IsInf(s.search.Dist[t.original[v]], 1) {
				r.rows[row][i] = math.Inf(1)
			}
		}
	}
}

// searchWithout searches from a vertex while the arcs of a closure are loops, and then restores those arcs.
func (s *cutoffScreen) searchWithout(closure, from int32) {
	closed := s.closedArcs[s.closedStart[closure]:s.closedStart[closure+1]]
	for _, arc := range closed {
		s.adjacency.Head[arc] = s.tails[arc]
	}
	s.search.From(from)
	for _, arc := range closed {
		s.adjacency.Head[arc] = s.heads[arc]
	}
}
