package paths

import (
	"math"

	"adaptivebc/bc/internal/halt"
)

// Radius limits a second cost, which whole lengths hold in their lowest bits. A search drops each step that
// takes its own route past the limit, as depthmapX does. A better route to a vertex can so cut off what lay
// behind it, and only a search that settles vertices in order follows that.
type Radius struct{ Mask, Limit int64 }

// dijkstraInRadius keeps the vertices that no arc leaves out of the queue. They come last in Order.
func (s *Search) dijkstraInRadius(source int32) {
	g, dist, order, steps, radius := s.graph, s.Dist, s.Order, s.steps, *s.rule.Radius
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
			if route > dist[v] || int64(route)&radius.Mask > radius.Limit {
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
