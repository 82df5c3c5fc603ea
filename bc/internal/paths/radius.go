package paths

import (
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

// Renumbered returns the radius for a graph whose vertex v is the vertex origins[v] of r's graph. nil stays nil.
func (r *Radius) Renumbered(origins []int32) *Radius {
	if r == nil {
		return nil
	}
	return &Radius{Limits: r.Limits, ComponentOf: graph.Gather(r.ComponentOf, origins)}
}

// dijkstraInRadius keeps the vertices that no arc leaves out of the queue. They come last in Order.
func (s *Search) dijkstraInRadius(source int32) {
	g, dist, order, steps, radius := s.graph, s.Dist, s.Order, s.steps, s.rule.Radius.LimitAt(source)
	deadEnds := s.deadEnds[:0]
	s.queue.Push(0, source)
	for len(s.queue) > 0 {
		d, u := s.queue.Pop()
		if d > dist[u] {
			continue
		}
		halt.PollEvery(s.ctx, len(order))
		order = append(order, u)
		for a, end := g.Start[u], g.Start[u+1]; a < end; a++ {
			v, route := g.Head[a], d+g.Length[a]
			if route > dist[v] || int64(route)&radius.Mask > radius.Most {
				continue
			}
			steps = append(steps, TightArc{u, v, a})
			if g.Degree(v) > 0 && route < dist[v] {
				s.queue.Push(route, v)
			} else if dist[v] > math.MaxFloat64 {
				deadEnds = append(deadEnds, v)
			}
			dist[v] = route
		}
	}
	s.Order, s.steps, s.deadEnds = append(order, deadEnds...), steps, deadEnds
}
