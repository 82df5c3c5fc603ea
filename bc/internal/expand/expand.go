// Package expand puts the rules that engines do not know into a larger directed graph.
//
// A zone is a node at which routes start or end, but which none passes. It becomes a source vertex that has
// its arcs out, and a target vertex that has its arcs in. A line is a zone that routes may also run along:
// for each of its two ends it has one more vertex, which stands for having entered by that end.
package expand

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// Rules are described in package bc, at WithZones and Lines.
type Rules struct {
	Zones       []int32
	Ends        []int32   // by edge; nil unless the nodes are lines
	LineLengths []float64 // nil unless they are angular
}

// Any reports whether there is anything to expand.
func (r Rules) Any() bool { return len(r.Zones) > 0 || r.Ends != nil }

// Validate takes a valid graph.
func (r Rules) Validate(g graph.Edges) error {
	for _, v := range r.Zones {
		if v < 0 || int(v) >= g.N {
			return fault.Input("%d is listed as a zone, but there are only %d vertices, numbered from 0", v, g.N)
		}
	}
	switch {
	case r.Ends == nil && r.LineLengths == nil:
		return nil
	case r.Ends == nil || len(r.Ends) != g.M() || len(g.Lengths) != g.M():
		return fault.Input("lines need ends and a length for each of the %d edges, but there are %d and %d", g.M(), len(r.Ends), len(g.Lengths))
	case r.LineLengths != nil && len(r.LineLengths) != g.N:
		return fault.Input("there are %d lengths for %d lines", len(r.LineLengths), g.N)
	}
	if e := slices.IndexFunc(r.Ends, func(ends int32) bool { return ends&^3 != 0 }); e >= 0 {
		return fault.Item(e, -1, "its ends are %d; they must be from 0 to 3", r.Ends[e])
	}
	if v := slices.IndexFunc(r.LineLengths, func(x float64) bool { return !(x >= 0 && x <= longestLine) }); v >= 0 {
		return fault.Item(-1, v, "its line has the length %v; lengths of lines must be from 0 to %v", r.LineLengths[v], longestLine)
	}
	return nil
}

const longestLine = 1e100

// Size bounds that of the expanded graph.
func (r Rules) Size(g graph.Edges) (vertices, edges int64) {
	n, zones, arcs := int64(g.N), int64(len(r.Zones)), int64(g.ArcCount())
	switch {
	case r.Ends != nil:
		return 4 * n, 2*arcs + 3*n
	case zones > 0:
		return n + zones, arcs + zones
	}
	return n, int64(g.M())
}

// Graph is an expanded graph. Vertex v is the source of node v, and all of it unless that is a zone or a line.
type Graph struct {
	graph.Edges
	Target []int32 // by node
	Node   []int32 // by vertex
	// Edge is the user's edge that each arc stands for. It is graph.None for one within a node.
	Edge []int32
	// Digits is nil unless the lines are angular.
	Digits *Digits

	edges      int   // of the user
	firstEntry int32 // the vertices from here on stand for having entered a line
}

// New expands a graph under valid rules. The radius matters only to angular lines, and may be infinite.
func New(ctx context.Context, g graph.Edges, r Rules, radius float64) (x *Graph, err error) {
	x = &Graph{Edges: graph.Edges{N: g.N, Directed: true}, Target: graph.Ascending(g.N), Node: graph.Ascending(g.N), edges: g.M()}
	isZone := graph.Marked(g.N, r.Zones)
	for v := range int32(g.N) {
		if isZone[v] || r.Ends != nil {
			x.Target[v] = x.addVertex(v)
		}
	}
	x.firstEntry = int32(x.N)
	if g.Lengths != nil {
		x.Lengths = []float64{}
	}
	if r.Ends == nil {
		eachArc(ctx, g, func(u, v int32, e int, _ bool) { x.addArc(u, x.Target[v], e, g.Length(e)) })
	} else {
		x.addLines(ctx, g, r.Ends, isZone)
	}
	if r.LineLengths != nil {
		x.Digits, err = x.pack(ctx, r.LineLengths, radius)
	}
	if r.Ends != nil {
		x.shiftToLastArcs()
	}
	x.addOwnArcs()
	return x, err
}

// eachArc leaves out loops and closed edges.
func eachArc(ctx context.Context, g graph.Edges, visit func(u, v int32, e int, backward bool)) {
	for e, u := range g.Tails {
		halt.PollEvery(ctx, e)
		if v := g.Heads[e]; u != v && !g.Closed(e) {
			visit(u, v, e, false)
			if !g.Directed {
				visit(v, u, e, true)
			}
		}
	}
}

func (x *Graph) addVertex(node int32) int32 {
	x.N, x.Node = x.N+1, append(x.Node, node)
	return int32(x.N - 1)
}

func (x *Graph) addArc(tail, head int32, edge int, length float64) {
	x.Tails, x.Heads, x.Edge = append(x.Tails, tail), append(x.Heads, head), append(x.Edge, int32(edge))
	if x.Lengths != nil {
		x.Lengths = append(x.Lengths, length)
	}
}

// addLines lets a route leave a line by the end that it has not entered by, and its first line by either.
func (x *Graph) addLines(ctx context.Context, g graph.Edges, ends []int32, isZone []bool) {
	entered := func(line, end int32) int32 { return x.firstEntry + 2*line + end }
	for v := range int32(g.N) {
		for range 2 {
			x.addArc(x.addVertex(v), x.Target[v], graph.None, 0)
		}
	}
	eachArc(ctx, g, func(u, v int32, e int, backward bool) {
		exit, entry := ends[e]&1, ends[e]>>1
		if backward {
			exit, entry = entry, exit
		}
		x.addArc(u, entered(v, entry), e, g.Lengths[e])
		if !isZone[u] {
			x.addArc(entered(u, 1-exit), entered(v, entry), e, g.Lengths[e])
		}
	})
}

// shiftToLastArcs moves a little length from the first arc of every route to its last, which would otherwise
// be a zero: those are slower to rank.
func (x *Graph) shiftToLastArcs() {
	shift := math.Inf(1)
	for a, length := range x.Lengths {
		if x.Edge[a] != graph.None {
			shift = min(shift, length/2)
		}
	}
	if x.Digits != nil || math.IsInf(shift, 1) {
		shift = 1
	}
	for a, tail := range x.Tails {
		if x.Edge[a] == graph.None {
			x.Lengths[a] = shift
		} else if tail < x.firstEntry {
			x.Lengths[a] -= shift
		}
	}
}

// addOwnArcs joins the source of each node to its target, by an arc that is shorter than any way round.
// Engines route that pair like any other, and so it loads nothing else.
func (x *Graph) addOwnArcs() {
	shortest := graph.Filled(x.N, math.Inf(1))
	for a, tail := range x.Tails {
		shortest[tail], shortest[x.Heads[a]] = min(shortest[tail], x.Length(a)), min(shortest[x.Heads[a]], x.Length(a))
	}
	for v, target := range x.Target {
		if int32(v) != target && !math.IsInf(max(shortest[v], shortest[target]), 1) {
			x.addArc(int32(v), target, graph.None, min(shortest[v], shortest[target]))
		}
	}
}

// Weights moves what the nodes send to their sources, and what they receive to their targets. nil is all 1.
func (x *Graph) Weights(send, receive []float64) (sent, received []float64) {
	sent, received = make([]float64, x.N), make([]float64, x.N)
	for v, target := range x.Target {
		sent[v], received[target] = 1, 1
		if send != nil {
			sent[v] = send[v]
		}
		if receive != nil {
			received[target] = receive[v]
		}
	}
	return sent, received
}
