package expand

// This file tells which lines need entry vertices, on a map whose routes go by length alone.
//
// A plain line is a single vertex, which does not know by which end a route has entered. So a route could make a
// U-turn there, and leave by that same end. On an ordinary map no shortest route does, since turning directly from the
// line before to the line after is shorter. A U-turn can pay only near a turn that is banned or costly, or on a line of
// next to no length. Only those lines are expanded, and the rest of the map is searched as quickly as a graph is.
//
// Take a shortest route with a U-turn on a plain line c. For a while it retraces its way: p, a, ..., c, ..., a, q, with
// p and q different lines at the same end of a, where a may be c itself. That part of the route is no longer than the
// best legal way from p to q. The excess of that legal way over the U-turn p, a, q is the slack of that end of a. So it
// is enough to expand every line to which a round trip from some end takes no more than the slack of that end.

import (
	"context"
	"math"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
)

// A side is one end of one line. Its number is twice that of the line, plus 0 or 1.
func sideOf(line, end int32) int32 { return 2*line + end }
func lineOf(side int32) int32      { return side / 2 }
func otherSide(side int32) int32   { return side ^ 1 }

// uTurns finds the lines on which a U-turn could be part of a shortest route.
type uTurns struct {
	ctx    context.Context
	isZone []bool
	// turns has an arc for each turn, from the side by which it leaves to the side by which it enters.
	turns graph.Edges
	// departures lists the turns by the side that they leave, and arrivals by the side that they enter.
	departures, arrivals *graph.Adjacency
	// margin is more than any difference that the rule for ties could hide.
	margin float64
	// longest is more than any shortest route, and stands for an infinite slack.
	longest float64

	// legal searches along legal routes, and is nil until one is needed. Its vertices are described in legalRoutes.
	legal *paths.Search
	// searchBudget is how many vertices those searches may still settle, which keeps their time linear in the map.
	searchBudget int
}

// linesToExpand marks the lines of g that cannot be plain. The tolerance is that of the rule for ties.
// Those are the zones, the lines on which a U-turn could pay, and the lines that parallel turns join.
// It marks all lines if sums could overflow, or if there are too many U-turns to look at.
func linesToExpand(ctx context.Context, g graph.Edges, ends []int32, isZone []bool, tolerance float64) []bool {
	const (
		// Package metric may blur differences up to this share of a route, where it raises tiny lengths.
		mostBlur = 0x1p-28
		// At a junction of more lines than this, looking at all U-turns would take longer than it could save.
		mostUTurnsPerTurn = 32
		// The searches may settle so many vertices for each line, and leastSearchBudget on a small map.
		searchBudgetPerLine, leastSearchBudget = 16, 1 << 12
	)
	u := &uTurns{
		ctx:          ctx,
		isZone:       isZone,
		turns:        graph.Edges{N: 2 * g.N, Directed: true, Lengths: []float64{}},
		searchBudget: leastSearchBudget + searchBudgetPerLine*g.N,
	}
	eachTurn(ctx, g, ends, func(t turn) {
		u.turns.Tails = append(u.turns.Tails, sideOf(t.from, t.exitEnd))
		u.turns.Heads = append(u.turns.Heads, sideOf(t.to, t.entryEnd))
		u.turns.Lengths = append(u.turns.Lengths, math.Abs(g.Lengths[t.edge])) // Searches cannot take -0.
	})
	u.departures = u.turns.Adjacency(ctx)
	u.arrivals = u.turns.Backward(ctx, u.departures)
	// A shortest route takes each turn at most once, so the total bounds its length. The rule for ties
	// hides only a share of that length.
	total := graph.Sum(u.turns.Lengths)
	// The margin is generous, since one that is too wide only expands more lines.
	u.margin = max(4*tolerance, mostBlur) * total
	u.longest = 2*total + u.margin
	if u.longest > math.MaxFloat64/4 || u.count() > mostUTurnsPerTurn*u.turns.M() {
		return graph.Filled(g.N, true)
	}

	expands := append([]bool(nil), isZone...)
	for _, side := range u.sidesWithinSlack() {
		expands[lineOf(side)] = true
	}
	u.markParallelTurns(expands)
	return expands
}

// count is the number of U-turns, which are the pairs of an arrival and a departure at one side.
func (u *uTurns) count() (count int) {
	for side := range int32(u.turns.N) {
		count += u.arrivals.Degree(side) * u.departures.Degree(side)
	}
	return count
}

// sidesWithinSlack lists the sides at which a U-turn could pay. One search finds them all. It starts at
// an extra vertex, from which each side is nearer by its slack, and it goes on by round trips.
//
// The arc to a side has the length longest - slack. So the search reaches a side within the cutoff
// longest exactly if the round trip to it from some side takes no more than the slack of that side.
func (u *uTurns) sidesWithinSlack() []int32 {
	start := int32(u.turns.N)
	trips := graph.Edges{N: u.turns.N + 1, Directed: true}
	addArc := func(tail, head int32, length float64) {
		trips.Tails = append(trips.Tails, tail)
		trips.Heads = append(trips.Heads, head)
		trips.Lengths = append(trips.Lengths, length)
	}
	for side := range start {
		halt.PollEvery(u.ctx, int(side))
		if slack := u.slackOf(side); slack >= 0 {
			addArc(start, side, u.longest-min(slack, u.longest))
		}
	}
	if trips.M() == 0 {
		return nil
	}
	// A route that has entered a line by one side leaves by the other, and a round trip comes back to that.
	for t, farSide := range u.turns.Tails {
		halt.PollEvery(u.ctx, t)
		next := u.turns.Heads[t]
		// The arc is as long as the turn and the turn back. It needs both, and a line that may be
		// passed.
		if back := u.directTurn(next, farSide); back <= math.MaxFloat64 && !u.isZone[lineOf(farSide)] {
			addArc(otherSide(farSide), next, u.turns.Lengths[t]+back)
		}
	}
	withinSlack := paths.Exactly()
	withinSlack.Cutoff = u.longest
	// Nearest lists all vertices within the cutoff. The first is the extra vertex, which is no side.
	return paths.NewSearch(u.ctx, trips.Adjacency(u.ctx), withinSlack, nil).Nearest(start, math.MaxInt)[1:]
}

// slackOf returns an upper bound on the slack of a side, with the margin added. It is negative if every U-turn at the
// side is clearly longer than a legal way.
func (u *uTurns) slackOf(side int32) float64 {
	slack := math.Inf(-1)
	// No route passes a zone, so none can turn round at its sides.
	if u.isZone[lineOf(side)] {
		return slack
	}
	for in := u.arrivals.Start[side]; in < u.arrivals.Start[side+1]; in++ {
		for out := u.departures.Start[side]; out < u.departures.Start[side+1]; out++ {
			before, after := u.arrivals.Head[in], u.departures.Head[out]
			clearlyShorter := u.arrivals.Length[in] + u.departures.Length[out] - u.margin
			legal := 0.0 // A U-turn that comes back to the same line competes with staying there.
			if lineOf(before) != lineOf(after) {
				legal = u.directTurn(before, after)
				// Only if the direct turn does not settle it is a search needed for a way round.
				if legal >= clearlyShorter {
					legal = min(legal, u.legalWay(before, after))
				}
			}
			slack = max(slack, legal-clearlyShorter)
		}
	}
	return slack
}

// directTurn is the length of the shortest turn from one side to another, and is infinite if there is none.
func (u *uTurns) directTurn(from, to int32) float64 {
	length := math.Inf(1)
	for arc := u.departures.Start[from]; arc < u.departures.Start[from+1]; arc++ {
		if u.departures.Head[arc] == to {
			length = min(length, u.departures.Length[arc])
		}
	}
	return length
}

// legalWay is the length of the shortest legal route that leaves by one side and enters by another. It is infinite if
// there is none, or if the budget for searches runs out.
func (u *uTurns) legalWay(from, to int32) float64 {
	const firstCount, growth = 16, 4
	if u.legal == nil {
		u.legal = paths.NewSearch(u.ctx, u.legalRoutes().Adjacency(u.ctx), paths.Exactly(), nil)
	}
	entered := int32(u.turns.N) + to
	// Each search settles more vertices than the last. The distance is known once a search has run out
	// of vertices, or has gone at least as far.
	for count := firstCount; u.searchBudget > 0; count *= growth {
		nearest := u.legal.Nearest(from, count)
		u.searchBudget -= len(nearest)
		// Nearest lists up to count vertices by distance. Dist may be too high for any other vertex.
		farthestSettled := u.legal.Dist[nearest[len(nearest)-1]]
		if len(nearest) < count || u.legal.Dist[entered] <= farthestSettled {
			return u.legal.Dist[entered]
		}
	}
	return math.Inf(1)
}

// legalRoutes returns a graph with two vertices for each side. The side's own number stands for leaving
// by it, and that number plus the number of sides stands for entering by it. Each turn leads from
// leaving to entering. An arc of length 0 leads from entering a line to leaving it by the other side,
// unless the line is a zone.
func (u *uTurns) legalRoutes() graph.Edges {
	sides := int32(u.turns.N)
	g := graph.Edges{N: 2 * u.turns.N, Directed: true}
	g.Tails = append(g.Tails, u.turns.Tails...)
	g.Lengths = append(g.Lengths, u.turns.Lengths...)
	for _, side := range u.turns.Heads {
		g.Heads = append(g.Heads, sides+side)
	}
	for side := range sides {
		if !u.isZone[lineOf(side)] {
			g.Tails = append(g.Tails, sides+side)
			g.Heads = append(g.Heads, otherSide(side))
			g.Lengths = append(g.Lengths, 0)
		}
	}
	return g
}

// markParallelTurns marks both lines wherever several turns lead from one line to the same other. Between plain lines
// those would merge into one edge, although they are different routes.
func (u *uTurns) markParallelTurns(expands []bool) {
	lastTurnFrom := graph.Filled[int32](len(expands), graph.None) // by line: the latest line seen to turn onto it
	for side := range int32(u.turns.N) {
		from := lineOf(side)
		for _, entered := range u.departures.Neighbours(side) {
			to := lineOf(entered)
			if lastTurnFrom[to] == from {
				expands[from] = true
				expands[to] = true
			}
			lastTurnFrom[to] = from
		}
	}
}
