package paths

// This file is the search for angular routes, which are chosen by their turning and limited by their
// metres. One whole number, the packed cost, holds the turning in its high bits and the metres in its
// low bits. It is what the graph has as an arc's length.

import (
	"fmt"
	"math"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// Radius limits a second cost of routes, their length along angular lines, which the whole lengths of the arcs hold in
// their lowest bits. A search drops each arc that takes its own route past the limit, as depthmapX does. A better
// route to a vertex can be longer in the second cost, and so cut off what lay behind that vertex.
//
// Each connected component packs its costs in its own way, and so has its own limit.
type Radius struct {
	Limits      []LengthLimit // by component
	ComponentOf []int32       // by vertex
}

// LengthLimit admits a route of the packed cost c if int64(c)&Mask <= Most. Mask is one less than a power of two.
type LengthLimit struct{ Mask, Most int64 }

// LimitAt returns the limit on the routes that have the vertex v.
func (r *Radius) LimitAt(v int32) LengthLimit { return r.Limits[r.ComponentOf[v]] }

// FromOldNumbers returns the radius for a graph whose vertex v is the vertex oldNumber[v] of r's
// graph. That list is the inverse of the new numbers that graph.Edges.Renumbered takes.
func (r *Radius) FromOldNumbers(oldNumber []int32) *Radius {
	return &Radius{Limits: r.Limits, ComponentOf: graph.Gather(r.ComponentOf, oldNumber)}
}

// String lists the limits, which tell one radius on a graph from another.
func (r *Radius) String() string {
	if r == nil {
		return "no radius"
	}
	return fmt.Sprint(r.Limits)
}

// dijkstraInRadius is Dijkstra's algorithm on packed costs under a Radius. It fills in Dist, lists
// the reached vertices in Order, and lists in tight each arc that was tight when it was scanned. The
// caller drops the arcs that a better route has since beaten.
//
// A dead end is a vertex that no arc leaves. There are many, since each line has one as its target
// vertex, and there is nothing to scan from them. So they stay out of the queue, and come last in
// Order.
func (s *Search) dijkstraInRadius(source int32) {
	g, dist := s.graph, s.Dist
	order, tight := s.Order, s.tight
	deadEnds := s.deadEnds[:0]
	limit := s.rule.radius.LimitAt(source)
	s.queue.Push(0, source)
	for len(s.queue) > 0 {
		label, u := s.queue.Pop()
		if label > dist[u] { // A better route to u was found after this entry was queued.
			continue
		}
		halt.PollEvery(s.ctx, len(order))
		order = append(order, u)
		for a, end := g.Start[u], g.Start[u+1]; a < end; a++ {
			v := g.Head[a]
			route := label + g.Length[a]
			// Packed costs are whole, so they tie only if they are equal. The mask extracts the
			// route's metres.
			if route > dist[v] || int64(route)&limit.Mask > limit.Most {
				continue
			}
			tight = append(tight, TightArc{Tail: u, Head: v, Arc: a})
			// A route that only ties is not queued again. A dead end is listed when it is first
			// reached, which its infinite distance shows.
			if g.Degree(v) > 0 && route < dist[v] {
				s.queue.Push(route, v)
			} else if isNew := dist[v] > math.MaxFloat64; isNew {
				deadEnds = append(deadEnds, v)
			}
			dist[v] = route
		}
	}
	s.Order = append(order, deadEnds...)
	s.tight = tight
	s.deadEnds = deadEnds
}
