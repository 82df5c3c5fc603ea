package engine

// This file has the Problem that engines solve. Its embedded graph.Edges gives it N vertices and M()
// edges, with their Tails, Heads and Lengths. Where a method takes a graph.Adjacency g, that must list
// the same edges by vertex: the arcs that leave v are g.Start[v] to g.Start[v+1]-1.

import (
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// Problem is a simple graph, and a Demand for something that follows from its shortest paths.
type Problem struct {
	graph.Edges
	// IsMultigraph is set if the graph has not been made simple after all. It then has no lengths, and the demand is
	// for Distances from very few sources.
	IsMultigraph bool
	Demand       Demand
	// Send and Receive are the weights of the vertices as sources and as targets. The ordered pair (s, t) of
	// distinct vertices takes part in the demand only if Send[s]*Receive[t] is positive.
	Send, Receive []float64
	// Listed, unless nil, has the only pairs whose results a measure will read. Engines may then leave out the
	// others, if the demand is Distances, Along or TightArcs. The amounts are nil. SetListed sets this field.
	Listed *Trips
	// Copies is the number of twins that each vertex stands for. If it is nil, each stands for itself alone.
	Copies []float64
	// Pieces cuts the vertices into ranges with no edge between them. It holds 0, and then the end of each range.
	Pieces  []int32
	TieRule paths.TieRule
	// WantEdges asks for the loads of the edges, beside those of the vertices.
	WantEdges bool
	// Observer, unless nil, asks an engine that routes Traffic to show it the distances as well, if they are at hand.
	// An engine may show it any of the sources or none, in batches of at most simd.SearchLanes, and gives it no sums.
	Observer Consumer
}

// Reverse turns the arcs round, and swaps the sources with the targets. It leaves the Demand alone, so a caller
// with trips, listed pairs or a consumer must reverse those too.
func (p *Problem) Reverse() {
	p.Edges = p.Reversed()
	p.Send, p.Receive = p.Receive, p.Send
}

// Symmetric reports whether the pairs (s, t) and (t, s) cause the same loads.
func (p *Problem) Symmetric() bool {
	return !p.Directed && p.Trips() == nil && slices.Equal(p.Send, p.Receive)
}

// CopiesOf is the number of twins that v stands for.
func (p *Problem) CopiesOf(v int32) float64 {
	if p.Copies == nil {
		return 1
	}
	return p.Copies[v]
}

// LoadCount is the length of the vector that holds the problem's loads: one number for each vertex, one for each
// edge if those are wanted, another for each edge in a select-link analysis, and one for the lost traffic if the demand
// counts that.
func (p *Problem) LoadCount() int {
	count := p.N + p.edgeLoadCount() + p.selectedLoadCount()
	if traffic, ok := p.Demand.(Traffic); ok && traffic.CountsLost() {
		count++
	}
	return count
}

func (p *Problem) edgeLoadCount() int {
	if p.WantEdges {
		return p.M()
	}
	return 0
}

func (p *Problem) selectedLoadCount() int {
	if p.SelectLink() != nil {
		return p.M()
	}
	return 0
}

// Loads views the first LoadCount numbers of a vector as loads. The four slices lie one after another,
// in the order in which LoadCount names them, and those that the problem does not ask for are empty. In
// a select-link analysis, IfSelected has the traffic along each edge that meets the selection on no
// other edge.
func (p *Problem) Loads(vector []float64) paths.Loads {
	endOfEdges := p.N + p.edgeLoadCount()
	endOfSelected := endOfEdges + p.selectedLoadCount()
	return paths.Loads{
		Vertex:     vector[:p.N],
		Edge:       vector[p.N:endOfEdges],
		IfSelected: vector[endOfEdges:endOfSelected],
		Lost:       vector[endOfSelected:p.LoadCount()],
	}
}

// NewLoads returns loads that are all 0.
func (p *Problem) NewLoads() paths.Loads { return p.Loads(graph.Zeroed[float64](p.LoadCount())) }

// Senders is the number of vertices that send anything.
func (p *Problem) Senders() int { return graph.Positives(p.Send) }

// IsSource reports whether v needs a search. It does if it sends anything and has an arc in g to send it by. An
// origin of trips needs a search even without an arc, since its trips must be counted as lost.
func (p *Problem) IsSource(g *graph.Adjacency, v int32) bool {
	return p.Send[v] > 0 && (g.Degree(v) > 0 || p.Trips() != nil)
}

// Sources lists the vertices that need a search.
func (p *Problem) Sources(g *graph.Adjacency) []int32 {
	sources := make([]int32, 0, p.N)
	for v := range int32(p.N) {
		if p.IsSource(g, v) {
			sources = append(sources, v)
		}
	}
	return sources
}

// Visits bounds how many vertices and arcs the searches from all sources would visit together. It takes each
// search to visit the whole piece of its source.
func (p *Problem) Visits(g *graph.Adjacency) (vertices, arcs float64) {
	for i, end := range p.Pieces[1:] {
		first := p.Pieces[i]
		sources := 0.0
		for v := first; v < end; v++ {
			if p.IsSource(g, v) {
				sources++
			}
		}
		vertices += sources * float64(end-first)
		arcs += sources * float64(g.Start[end]-g.Start[first])
	}
	return vertices, arcs
}

// PiecesAround returns the least range of vertices that holds the whole piece of each of the sources.
func (p *Problem) PiecesAround(sources []int32) (first, end int32) {
	// The search for v+1 finds the end of the piece that holds v.
	endOfFirstPiece, _ := slices.BinarySearch(p.Pieces, slices.Min(sources)+1)
	endOfLastPiece, _ := slices.BinarySearch(p.Pieces, slices.Max(sources)+1)
	return p.Pieces[endOfFirstPiece-1], p.Pieces[endOfLastPiece]
}
