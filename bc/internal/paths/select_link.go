package paths

// This file routes trips for a select-link analysis. Some edges are selected, and only the paths that meet the
// selection, by using at least one of those edges, are loaded.
//
// In a Search, Order lists the reached vertices with the source first, and tight lists the tight arcs
// in topological order. After countScaled has counted the paths, shareOf(arc) is sigma(tail) /
// sigma(head). The method zeroAmounts lends a slice of zeros by vertex, which clearAmounts resets. In
// Loads, Lost[0] is the traffic without a route, and IfSelected has the traffic along each edge that
// meets the selection on no other edge.

import (
	"math"
	"slices"
)

// Divided is a number of paths, or the traffic on them, in two parts: that of the paths which avoid the selection, and
// that of the paths which meet it. Both parts are kept, so that neither is ever found by subtracting the other from
// their total, which would lose the digits of a small part.
type Divided struct{ Avoiding, Meeting float64 }

// Total is the sum of the two parts.
func (d Divided) Total() float64 { return d.Avoiding + d.Meeting }

// Add adds other paths between the same two ends.
func (d *Divided) Add(other Divided) {
	d.Avoiding += other.Avoiding
	d.Meeting += other.Meeting
}

// Times multiplies both parts by a number.
func (d Divided) Times(factor float64) Divided {
	return Divided{Avoiding: d.Avoiding * factor, Meeting: d.Meeting * factor}
}

// Joined combines each path of d with each path of other. A combination meets the selection if either of its pieces
// does. The order of the two makes no difference.
func (d Divided) Joined(other Divided) Divided {
	return Divided{
		Avoiding: d.Avoiding * other.Avoiding,
		Meeting:  d.Meeting*other.Total() + d.Avoiding*other.Meeting,
	}
}

// MeetingShare is the share of the paths that meet the selection. There must be some path.
func (d Divided) MeetingShare() float64 { return d.Meeting / d.Total() }

// SelectLink is the selection of a select-link analysis, and the place for its results by trip.
type SelectLink struct {
	// Edges divides each edge as one path. Both parts are positive only if the edge stands for several parallel edges,
	// of which some are selected.
	Edges []Divided
	// Shares has a number for each row of the user's table of trips. Routing a trip sets that number to the share of
	// the trip's shortest paths that meet the selection.
	Shares []float64
}

// AddAround adds traffic along edge e, which is divided by whether its paths meet the selection on any other edge. The
// traffic that does is a load in any case. The rest is a load only as far as e itself is selected, and is kept apart.
func (l Loads) AddAround(e int32, traffic Divided) {
	l.Edge[e] += traffic.Meeting
	l.IfSelected[e] += traffic.Avoiding
}

// RouteSelected routes some trips from the source of the latest search, and adds to loads the traffic on those of their
// shortest paths that meet the selection. Trip i sends amounts[i] to destinations[i], and is the row rows[i] of the
// user's table. The amount of a trip without a route is added to loads.Lost.
//
// A path through a vertex meets the selection if it does so before that vertex or after it. So a forward pass divides
// the paths to each vertex, and Brandes' backward pass divides the dependency of each vertex. Their join is the load.
// Both passes need only ratios of path counts, so there may be any number of paths.
func (s *Search) RouteSelected(destinations, rows []int32, amounts []float64, selection *SelectLink, loads Loads) {
	s.countScaled() // After this, shareOf tells what share of the paths to an arc's head arrive by that arc.
	before, after := s.divideShares(selection.Edges)
	amountTo := s.zeroAmounts()
	for i, v := range destinations {
		if math.IsInf(s.Dist[v], 1) {
			loads.Lost[0] += amounts[i]
			selection.Shares[rows[i]] = 0
			continue
		}
		amountTo[v] += amounts[i]
		selection.Shares[rows[i]] = before[v].MeetingShare()
	}
	for _, arc := range slices.Backward(s.tight) {
		e := s.graph.Edge[arc.Arc]
		// This becomes the traffic along the arc, divided by whether it meets the selection beyond
		// the arc.
		arriving := after[arc.Head]
		arriving.Avoiding += amountTo[arc.Head] // A trip that ends here meets nothing further on.
		arriving = arriving.Times(s.shareOf(arc))
		loads.AddAround(e, before[arc.Tail].Joined(arriving))
		// As seen from the tail, the way onward begins with the edge e, which may itself be selected.
		after[arc.Tail].Add(selection.Edges[e].Joined(arriving))
	}
	for _, v := range s.Order[1:] {
		loads.Vertex[v] += before[v].Joined(after[v]).Meeting
	}
	s.clearAmounts()
}

// divideShares is the forward pass of RouteSelected, and countScaled must have run. For each reached vertex, before has
// the shares of the shortest paths to the vertex that avoid and that meet the selection. The slice after is zeroed, for
// the dependencies, which are divided by their way onward from the vertex.
func (s *Search) divideShares(edges []Divided) (before, after []Divided) {
	n := s.graph.N()
	if s.divided == nil {
		s.divided = make([]Divided, 2*n)
	}
	before, after = s.divided[:n], s.divided[n:]
	for _, v := range s.Order {
		before[v] = Divided{}
		after[v] = Divided{}
	}
	before[s.Order[0]].Avoiding = 1
	for _, arc := range s.tight {
		byThisArc := before[arc.Tail].Joined(edges[s.graph.Edge[arc.Arc]])
		before[arc.Head].Add(byThisArc.Times(s.shareOf(arc)))
	}
	return before, after
}
