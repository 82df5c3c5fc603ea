package betweenness

// This file is select-link analysis, which asks where the traffic on some selected edges comes from and
// goes to. It wraps the ordinary Measure for trips, whose field carrier has, for each edge of the
// request, the problem's edge into which it was merged, or graph.None if no shortest path can use it.
//
// One of the problem's edges may thus stand for both selected and other edges. So the engines report
// its traffic in two parts. Loads.Edge is the traffic that meets the selection on another edge, which
// counts in any case. Loads.IfSelected is the rest, which counts only on those of the merged edges that
// are selected.

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/plan"
)

// SelectLink implements plan.Measure. It routes a table of trips, but loads only the routes that use at least one
// selected edge. The engines write each trip's share straight into the result, so this measure has no shards.
type SelectLink struct {
	Trips Trips
	// Edges lists selected edges. All edges at the listed Vertices are selected too.
	Edges, Vertices []int32

	// allTrips is the measure that would load all routes. It reduces the problem, and leads the loads back.
	allTrips Measure
	// isSelected goes by the user's edges after Check, and by those of the expanded request after Reduce.
	isSelected []bool
	// shares has, for each trip, the share of its shortest paths that meet the selection.
	shares []float64
}

// SelectedResult has the flows, which bc.SelectedFlows describes.
type SelectedResult struct {
	Vertices       []float64
	Edges          []float64
	Amounts        []float64
	Lost           float64
	TyingTolerance float64
	Redone         int
}

// Needs implements plan.Measure.
func (*SelectLink) Needs() engine.Needs { return engine.Loads | engine.TripTable | engine.SelectLink }

// Check implements plan.Measure. It validates the trips and the selection, marks the selected edges,
// and estimates the memory.
func (m *SelectLink) Check(r *plan.Request) (bytes int64, err error) {
	// A trip has its share and its amount. An edge has its divided count twice, and more loads than usual. A vertex has
	// the scratch of scalar search.
	const bytesPerTrip, bytesPerEdge, bytesPerVertex = 16, 80, 32
	m.allTrips = Measure{Edges: true, Trips: &m.Trips}
	bytes, err = m.allTrips.Check(r)
	if err != nil {
		return 0, err
	}
	if err := m.markSelected(r.Graph); err != nil {
		return 0, err
	}
	// This is the size that the graph will have once its zones and lines have been expanded.
	vertices, edges := r.Size(r.Graph)
	scratch := bytesPerVertex * vertices * int64(r.WantedThreads())
	return bytes + bytesPerTrip*int64(len(m.Trips.Amounts)) + bytesPerEdge*edges + scratch, nil
}

// markSelected validates the selection, and sets isSelected for each edge of g.
func (m *SelectLink) markSelected(g graph.Edges) error {
	for place, e := range m.Edges {
		if e < 0 || int(e) >= g.M() {
			return fault.Input("selected edge %d is edge %d, but there are only %d edges, numbered from 0",
				place, e, g.M())
		}
	}
	for place, v := range m.Vertices {
		if v < 0 || int(v) >= g.N {
			return fault.Input("selected vertex %d is vertex %d, but there are only %d vertices, numbered from 0",
				place, v, g.N)
		}
	}
	m.isSelected = graph.Marked(g.M(), m.Edges)
	isSelectedVertex := graph.Marked(g.N, m.Vertices)
	for e, u := range g.Tails {
		if isSelectedVertex[u] || isSelectedVertex[g.Heads[e]] {
			m.isSelected[e] = true
		}
	}
	return nil
}

// Reduce implements plan.Measure. It reduces the problem as for all trips, and then adds the selection
// to the trips of each part.
func (m *SelectLink) Reduce(ctx context.Context, request *plan.Request) (*plan.Reduction, error) {
	r, err := m.allTrips.Reduce(ctx, request)
	if err != nil {
		return nil, err
	}
	// If zones or lines were expanded, each arc is selected if the user's edge that it stands for is.
	// An arc within a node stands for no edge.
	if request.Nodes != nil {
		isSelectedArc := make([]bool, request.Graph.M())
		for arc, e := range request.Nodes.Edge {
			isSelectedArc[arc] = e != graph.None && m.isSelected[e]
		}
		m.isSelected = isSelectedArc
	}
	edges := m.divideEdges(r.Whole.M())
	m.shares = make([]float64, len(m.Trips.Amounts))
	for _, part := range r.Parts {
		trips := *part.Trips() // The whole problem may share the table, and must keep its plain demand.
		// All parts share m.shares, in which the engines write each trip's share at its row in the
		// table.
		trips.SelectLink = &paths.SelectLink{Edges: graph.Gather(edges, part.EdgeOrigins), Shares: m.shares}
		part.Demand = &trips
	}
	return r, nil
}

// divideEdges returns, for each of the problem's edges, the shares of its traffic that go by edges which are not
// selected, and by edges which are. Parallel edges that tie were merged into one, and share its traffic evenly.
func (m *SelectLink) divideEdges(edgeCount int) []paths.Divided {
	edges := make([]paths.Divided, edgeCount)
	for e, carrier := range m.allTrips.carrier {
		switch {
		case carrier == graph.None:
		case m.isSelected[e]:
			edges[carrier].Meeting++
		default:
			edges[carrier].Avoiding++
		}
	}
	for e, sharers := range edges {
		total := sharers.Total()
		edges[e] = paths.Divided{Avoiding: sharers.Avoiding / total, Meeting: sharers.Meeting / total}
	}
	return edges
}

// Collect implements plan.Measure. It adds up the parts' loads, and returns the flows of the vertices
// and edges, and how much of each trip's amount meets the selection. It returns an error if a flow has
// overflowed.
func (m *SelectLink) Collect(_ context.Context, s *plan.Solution) (*SelectedResult, error) {
	loads := s.Settled.Clone()
	// The settled loads come from the reduction for all trips, and so lack this list.
	loads.IfSelected = make([]float64, len(loads.Edge))
	for i, part := range s.Parts {
		part.AddTo(loads, part.Loads(s.Answers[i]))
	}
	r := &SelectedResult{
		Vertices:       m.vertexFlows(s.Whole, loads),
		Edges:          m.edgeFlows(loads),
		Amounts:        make([]float64, len(m.shares)),
		TyingTolerance: s.TyingTolerance,
		Redone:         s.Redone,
	}
	for _, flows := range [][]float64{r.Vertices, r.Edges, loads.Lost} {
		// Reduce has scaled tiny amounts up, which this undoes.
		if err := m.allTrips.scaleBack(flows); err != nil {
			return nil, err
		}
	}
	// Lost has at most one number, which is the amount of the trips that have no route.
	r.Lost = graph.Sum(loads.Lost)
	for row, share := range m.shares {
		r.Amounts[row] = share * m.Trips.Amounts[row]
	}
	return r, nil
}

// vertexFlows returns the traffic that passes each of the user's vertices. That of a line follows from its turns.
func (m *SelectLink) vertexFlows(whole *engine.Problem, loads paths.Loads) []float64 {
	edgeLoads := make([]float64, whole.M())
	for e, edge := range m.divideEdges(whole.M()) {
		// Of the traffic that meets the selection nowhere else, the share Meeting goes by a selected
		// edge here.
		edgeLoads[e] = loads.Edge[e] + edge.Meeting*loads.IfSelected[e]
	}
	// Through leads the loads back from the expanded vertices to the user's nodes.
	return m.allTrips.nodes.Through(whole.Edges, loads.Vertex, edgeLoads)
}

// edgeFlows returns the traffic along each of the user's edges. Each gets an even share of its merged
// edge's Loads.Edge, and if it is selected, an even share of Loads.IfSelected too.
func (m *SelectLink) edgeFlows(loads paths.Loads) []float64 {
	flows := m.allTrips.shareAmongParallels(loads.Edge)
	for e, flow := range m.allTrips.shareAmongParallels(loads.IfSelected) {
		if m.isSelected[e] {
			flows[e] += flow
		}
	}
	// If zones or lines were expanded, ByEdge adds up the arcs of each of the user's edges.
	return m.allTrips.nodes.ByEdge(flows)
}
