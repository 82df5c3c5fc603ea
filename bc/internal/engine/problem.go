package engine

import (
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// Problem asks for the loads that arise when each ordered pair (s, t) of distinct vertices sends
// Send[s]*Receive[t] along its shortest paths, or else for the distances of the pairs that would send
// anything. The graph is simple.
type Problem struct {
	graph.Edges
	Send, Receive []float64
	// Copies is the number of twins that each vertex stands for; nil means one.
	Copies []float64
	// Pieces cuts the vertices into ranges with no edge between them: 0, then the end of each.
	Pieces    []int32
	TieRule   paths.TieRule
	WantEdges bool
	// Trips, if not nil, is the demand. Send and Receive are then 1 at its origins and destinations.
	Trips *Trips
	// Factors are from 0 to 1, one for each edge, unless the kind is NoFactors.
	Factors    []float64
	FactorKind FactorKind
	// Consumer, if not nil, takes the distances, and there are no loads. Target t counts Receive[t] times.
	Consumer Consumer
}

// Reverse turns the arcs round, and makes sources of the targets. It leaves Trips and Consumer alone.
func (p *Problem) Reverse() { p.Edges, p.Send, p.Receive = p.Reversed(), p.Receive, p.Send }

// AllPairs reports whether the demand is no more than Send and Receive say.
func (p *Problem) AllPairs() bool { return p.Trips == nil && p.FactorKind == NoFactors }

// Symmetric reports whether the pairs (s, t) and (t, s) cause the same loads.
func (p *Problem) Symmetric() bool {
	return !p.Directed && p.Trips == nil && slices.Equal(p.Send, p.Receive)
}

// CopiesOf is the number of twins that v stands for.
func (p *Problem) CopiesOf(v int32) float64 {
	if p.Copies == nil {
		return 1
	}
	return p.Copies[v]
}

// LoadCount is the number of loads that the problem asks for.
func (p *Problem) LoadCount() int {
	if p.Trips != nil || p.FactorKind == Meeting {
		return p.N + p.edgeLoads() + 1
	}
	return p.N + p.edgeLoads()
}

func (p *Problem) edgeLoads() int {
	if p.WantEdges {
		return p.M()
	}
	return 0
}

// Loads views LoadCount numbers as loads.
func (p *Problem) Loads(numbers []float64) paths.Loads {
	end := p.N + p.edgeLoads()
	return paths.Loads{Vertex: numbers[:p.N], Edge: numbers[p.N:end], Lost: numbers[end:p.LoadCount()]}
}

// NewLoads returns loads that are all 0.
func (p *Problem) NewLoads() paths.Loads { return p.Loads(graph.Zeroed[float64](p.LoadCount())) }

// Senders is the number of vertices that send anything.
func (p *Problem) Senders() int { return graph.Positives(p.Send) }

// IsSource reports whether v sends anything, and has an arc in g to send it by or trips to lose.
func (p *Problem) IsSource(g *graph.Adjacency, v int32) bool {
	return p.Send[v] > 0 && (g.Degree(v) > 0 || p.Trips != nil)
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

// Visits sums, over the sources, the vertices and the arcs of each one's piece. These bound what a
// search from every source would visit.
func (p *Problem) Visits(g *graph.Adjacency) (vertices, arcs float64) {
	for i, end := range p.Pieces[1:] {
		first, sources := p.Pieces[i], 0.0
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

// PiecesAround returns the range of vertices of the pieces that hold the sources.
func (p *Problem) PiecesAround(sources []int32) (first, end int32) {
	low, _ := slices.BinarySearch(p.Pieces, slices.Min(sources)+1)
	high, _ := slices.BinarySearch(p.Pieces, slices.Max(sources)+1)
	return p.Pieces[low-1], p.Pieces[high]
}
