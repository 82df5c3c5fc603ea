package paths

// This file has Brandes' backward pass, for any amount at each target. It follows a Search, in which
// Order lists the reached vertices with the source first, and tight lists the tight arcs in
// topological order. CountPaths fills in the path counts, Count, and reports whether they are small
// enough for plain float64. The method copiesOf(v) is the number of twins that v stands for.

import "slices"

// Loads are amounts of traffic, summed over sources.
type Loads struct {
	// Vertex is the traffic that passes each vertex, without that which starts or ends there.
	Vertex []float64
	// Edge is the traffic along each edge. It is empty if that is not wanted.
	Edge []float64
	// IfSelected is empty, except in a select-link analysis. Edge then has only the traffic that meets the selection on
	// another edge. IfSelected has the remaining traffic along each selected edge, and means nothing for other edges.
	IfSelected []float64
	// Lost has one number, the traffic that no path carries. It is empty if that is not wanted.
	Lost []float64
}

// Clone copies the loads.
func (l Loads) Clone() Loads {
	return Loads{
		Vertex:     slices.Clone(l.Vertex),
		Edge:       slices.Clone(l.Edge),
		IfSelected: slices.Clone(l.IfSelected),
		Lost:       slices.Clone(l.Lost),
	}
}

// Route sends send*receive[t] from the source of the latest search to each reached t, split evenly among the shortest
// paths, and adds the traffic to loads. There may be any number of paths.
func (s *Search) Route(send float64, receive []float64, loads Loads) {
	if s.CountPaths() {
		s.Spread(send, receive, loads)
		return
	}
	// The counts are too large for Spread. RouteAvoiding works with their ratios, and so cannot
	// overflow.
	s.RouteAvoiding(send, receive, nil, loads) // Without factors nothing is avoided, but the counts are scaled.
}

// Spread is the backward pass of Route, for a caller whose CountPaths has succeeded. It is Lemma 4 of Bentert et al.,
// "An Adaptive Version of Brandes' Algorithm for Betweenness Centrality". It works with the traffic on one path, so
// that it divides once for each vertex, and not once for each arc.
func (s *Search) Spread(send float64, receive []float64, loads Loads) {
	count, ending, dependency := s.Count, s.ending, s.dependency
	for _, v := range s.Order {
		// For each path to v, ending is the traffic that ends at v, and dependency that which goes
		// on.
		ending[v] = send * receive[v] / count[v]
		dependency[v] = 0
	}
	for i := len(s.tight) - 1; i >= 0; i-- {
		arc := s.tight[i]
		// Each path to the tail goes on to every twin of the head.
		perPath := (ending[arc.Head] + dependency[arc.Head]) * s.copiesOf(arc.Head)
		dependency[arc.Tail] += perPath
		if len(loads.Edge) > 0 {
			loads.Edge[s.graph.Edge[arc.Arc]] += count[arc.Tail] * perPath
		}
	}
	for _, v := range s.Order[1:] {
		loads.Vertex[v] += count[v] * dependency[v]
	}
}
