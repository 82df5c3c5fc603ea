package sampling

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
)

// meetingByLevel is the balanced bidirectional breadth-first search of Borassi and Natale (2016):
// the end whose last level has fewer arcs goes on.
type meetingByLevel struct {
	ctx            context.Context
	source, target levels
	misses         float64
}

// levels is one end's search.
type levels struct {
	end
	last  int    // where the last level begins in order
	arcs  int    // that leave the last level
	steps []step // from each level to the next
}

type step struct{ tail, head, arc int32 }

func newMeetingByLevel(ctx context.Context, st *stratum) *meetingByLevel {
	m := &meetingByLevel{ctx: ctx, misses: paths.CacheMisses(4 * float64(st.N+len(st.forward.Head)))}
	m.source.end, m.target.end = newEnds(st)
	return m
}

func (m *meetingByLevel) cut(source, target int32, c *corridor) float64 {
	m.source.start(source)
	m.target.start(target)
	scanned, scannedFrom := 0, 0
	for {
		halt.Poll(m.ctx)
		near, far := &m.source, &m.target
		if far.arcs < near.arcs {
			near, far = far, near
		}
		scanned, scannedFrom = scanned+near.arcs, scannedFrom+len(near.order)-near.last
		// The last scan is by far the longest, and would be slower if it also made a next level.
		near.meet(m.ctx, far.known, c)
		if near.arcs == 0 || c.M() > 0 {
			break
		}
		near.advance(m.ctx)
	}
	m.source.trace(c)
	m.target.trace(c)
	steps := len(m.source.steps) + len(m.target.steps)
	return float64(scanned) + 8*float64(steps) + m.misses*float64(15*scannedFrom+steps)
}

func (l *levels) start(v int32) {
	l.forget()
	l.learn(v)
	l.last, l.arcs, l.steps = 0, l.graph.Degree(v), l.steps[:0]
}

// meet adds to c the arcs from the last level to what the other end has reached.
func (l *levels) meet(ctx context.Context, other graph.Set, c *corridor) {
	for i, u := range l.order[l.last:] {
		halt.PollEvery(ctx, i)
		for a, v := range l.graph.Neighbours(u) {
			if other.Has(v) {
				c.add(&l.end, u, l.graph.Start[u]+int32(a))
			}
		}
	}
}

func (l *levels) advance(ctx context.Context) {
	g, first := l.graph, len(l.steps)
	for i, u := range l.order[l.last:] {
		halt.PollEvery(ctx, i)
		for a, v := range g.Neighbours(u) {
			if !l.known.Has(v) {
				l.steps = append(l.steps, step{u, v, g.Start[u] + int32(a)})
			}
		}
	}
	l.last, l.arcs = len(l.order), 0
	for _, s := range l.steps[first:] {
		if !l.known.Has(s.head) {
			l.learn(s.head)
			l.arcs += g.Degree(s.head)
		}
	}
}

// trace adds to c the steps that lead to it.
func (l *levels) trace(c *corridor) {
	for _, s := range slices.Backward(l.steps) {
		if c.inside.Has(s.head) {
			c.add(&l.end, s.tail, s.arc)
		}
	}
}
