package sampling

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
)

// meetingByLength is Dijkstra's search from both ends. It decides no tie: it keeps every route that
// comes within a margin of the shortest, and the margin is wider than ties and rounding can add up to.
type meetingByLength struct {
	ctx            context.Context
	source, target ball
	margin         float64 // relative
	misses         float64
}

// ball is one end's search.
type ball struct {
	end
	dist    []float64 // infinite but for the vertices in touched
	touched []int32
	queue   paths.Heap
	radius  float64 // no vertex that is not yet known is nearer
	arcs    int     // scanned so far
}

func marginOf(p *engine.Problem) float64 { return (p.TieRule.Tolerance + 0x1p-50) * float64(p.N) }

// mayMeetByLength reports whether float64 sums are good enough to find a narrow corridor.
func mayMeetByLength(p *engine.Problem) bool { return p.TieRule.Plain() && marginOf(p) < 0.01 }

func newMeetingByLength(ctx context.Context, st *stratum) *meetingByLength {
	m := &meetingByLength{ctx: ctx, margin: 2 * marginOf(&st.Problem), misses: paths.CacheMisses(24 * float64(st.N))}
	m.source.end, m.target.end = newEnds(st)
	m.source.dist, m.target.dist = graph.Filled(st.N, math.Inf(1)), graph.Filled(st.N, math.Inf(1))
	return m
}

func (m *meetingByLength) cut(source, target int32, c *corridor) float64 {
	from, to := &m.source, &m.target
	from.start(source)
	to.start(target)
	shortest := min(from.grow(to), to.grow(from))
	// After this, each vertex of a route within the margin is known to one end at least.
	for i := 0; from.radius+to.radius < shortest*(1+m.margin); i++ {
		halt.PollEvery(m.ctx, 16*i+15)
		if from.arcs <= to.arcs {
			shortest = min(shortest, from.grow(to))
		} else {
			shortest = min(shortest, to.grow(from))
		}
	}
	if !math.IsInf(shortest, 1) {
		m.trace(target, shortest, c)
	}
	return (6+3*m.misses)*float64(from.arcs+to.arcs) + (90+40*m.misses)*float64(len(from.order)+len(to.order))
}

func (b *ball) start(v int32) {
	b.forget()
	for _, u := range b.touched {
		b.dist[u] = math.Inf(1)
	}
	b.dist[v], b.touched, b.queue, b.arcs = 0, append(b.touched[:0], v), b.queue[:0], 0
	b.queue.Push(0, v)
}

// grow learns the distance of one more vertex, and returns the length of the shortest route from
// there by one arc into the other ball.
func (b *ball) grow(other *ball) (shortest float64) {
	g, u := b.graph, int32(graph.None)
	for shortest = math.Inf(1); u == graph.None || b.known.Has(u); b.radius, u = b.queue.Pop() {
		if len(b.queue) == 0 {
			b.radius = math.Inf(1)
			return shortest
		}
	}
	b.learn(u)
	b.arcs += g.Degree(u)
	for a := g.Start[u]; a < g.Start[u+1]; a++ {
		v, route := g.Head[a], b.radius+g.Length[a]
		if other.known.Has(v) {
			shortest = min(shortest, route+other.dist[v])
		}
		if route < b.dist[v] {
			if math.IsInf(b.dist[v], 1) {
				b.touched = append(b.touched, v)
			}
			b.dist[v] = route
			b.queue.Push(route, v)
		}
	}
	return shortest
}

// trace finds the corridor. Each route begins in the source's ball, crosses by one arc, and stays in
// the target's from there. Going through a ball from the outside in meets an arc's far end first.
func (m *meetingByLength) trace(target int32, shortest float64, c *corridor) {
	slack := shortest * m.margin
	early := func(v int32) bool { return v != target && m.source.known.Has(v) }
	for _, b := range []*ball{&m.source, &m.target} {
		g := b.graph
		for i, u := range slices.Backward(b.order) {
			halt.PollEvery(m.ctx, i)
			if early(u) == b.reversed {
				continue
			}
			for a := g.Start[u]; a < g.Start[u+1]; a++ {
				v := g.Head[a]
				if early(v) != b.reversed {
					if c.inside.Has(v) && b.dist[u]+g.Length[a] <= b.dist[v]+slack {
						c.add(&b.end, u, a)
					}
				} else if !b.reversed && m.target.known.Has(v) && b.dist[u]+g.Length[a]+m.target.dist[v] <= shortest+slack {
					c.add(&b.end, u, a)
				}
			}
		}
	}
}
