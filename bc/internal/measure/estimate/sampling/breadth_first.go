package sampling

// This file finds the corridor of a sampled pair in a stratum without lengths. Each of the two searches
// is a side, which has its graph (reversed for the target), and its settled vertices both as a set and
// in their order. The corridor collects arcs with add, which turns those of the target's side round,
// and has its vertices in the set inside.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
)

// bidirectionalBFS cuts the corridor between a pair in a graph without lengths. It is the balanced bidirectional
// breadth-first search of Borassi and Natale (2016): the side whose last level has fewer arcs goes on.
type bidirectionalBFS struct {
	ctx            context.Context
	source, target bfsSide
	// cacheMisses tells how much a graph of this size slows each random access; see paths.CacheMisses.
	cacheMisses float64
}

// bfsSide is the search from one end of the pair.
type bfsSide struct {
	side
	// The last level is order[lastLevel:], and so many arcs leave it.
	lastLevel     int
	lastLevelArcs int
	// tightArcs lead from each level to the next.
	tightArcs []paths.TightArc
}

// newBidirectionalBFS returns one thread's search for a stratum.
func newBidirectionalBFS(ctx context.Context, st *stratum) *bidirectionalBFS {
	const bytesPerItem = 4 // The search reads one int32 for each vertex and each arc.
	s := &bidirectionalBFS{ctx: ctx, cacheMisses: paths.CacheMisses(bytesPerItem * float64(st.N+len(st.forward.Head)))}
	s.source.side, s.target.side = newSides(st)
	return s
}

// cutCorridor adds to c the arcs of all shortest paths from source to target. The two sides advance until some arcs
// join them, or until one side has nowhere to go. It returns an estimate of the time that it took.
func (s *bidirectionalBFS) cutCorridor(source, target int32, c *corridor) (nanoseconds float64) {
	s.source.start(source)
	s.target.start(target)
	scannedArcs, scannedVertices := 0, 0
	for {
		halt.Poll(s.ctx)
		cheaper, other := &s.source, &s.target
		if other.lastLevelArcs < cheaper.lastLevelArcs {
			cheaper, other = other, cheaper
		}
		scannedArcs += cheaper.lastLevelArcs
		scannedVertices += len(cheaper.order) - cheaper.lastLevel
		// Meeting is a pass of its own. The last scan is by far the longest, and would be slower if it also made a
		// next level that nobody needs.
		cheaper.addMeetingArcs(s.ctx, other.settled, c)
		// The corridor started empty, so it has an arc only if the sides have just met.
		if cheaper.lastLevelArcs == 0 || c.M() > 0 {
			break
		}
		cheaper.advance(s.ctx)
	}
	s.source.addArcsLeadingTo(c)
	s.target.addArcsLeadingTo(c)

	// These times are fitted. A scanned arc takes one nanosecond.
	const perTightArc, missesPerVertex = 8, 15
	tightArcs := len(s.source.tightArcs) + len(s.target.tightArcs)
	// A large graph adds missesPerVertex cache misses for each vertex, and one for each tight arc.
	return float64(scannedArcs) + perTightArc*float64(tightArcs) +
		s.cacheMisses*float64(missesPerVertex*scannedVertices+tightArcs)
}

// start forgets the previous search, and makes v the only level.
func (b *bfsSide) start(v int32) {
	b.forget()
	b.settle(v)
	b.lastLevel = 0
	b.lastLevelArcs = b.graph.Degree(v)
	b.tightArcs = b.tightArcs[:0]
}

// addMeetingArcs adds to c the arcs from the last level to the vertices that the other side has settled.
func (b *bfsSide) addMeetingArcs(ctx context.Context, settledByOther graph.Set, c *corridor) {
	for i, u := range b.order[b.lastLevel:] {
		halt.PollEvery(ctx, i)
		for offset, v := range b.graph.Neighbours(u) {
			if settledByOther.Has(v) {
				c.add(&b.side, u, b.graph.Start[u]+int32(offset))
			}
		}
	}
}

// advance finds the next level. Its vertices are settled only after all arcs into them have been listed.
func (b *bfsSide) advance(ctx context.Context) {
	g := b.graph
	firstNewArc := len(b.tightArcs)
	for i, u := range b.order[b.lastLevel:] {
		halt.PollEvery(ctx, i)
		for offset, v := range g.Neighbours(u) {
			if !b.settled.Has(v) {
				b.tightArcs = append(b.tightArcs, paths.TightArc{Tail: u, Head: v, Arc: g.Start[u] + int32(offset)})
			}
		}
	}
	b.lastLevel = len(b.order)
	b.lastLevelArcs = 0
	for _, arc := range b.tightArcs[firstNewArc:] {
		if !b.settled.Has(arc.Head) {
			b.settle(arc.Head)
			b.lastLevelArcs += g.Degree(arc.Head)
		}
	}
}

// addArcsLeadingTo extends the corridor from the meeting arcs back to this side's end of the pair,
// level by level. The tight arcs are taken from the last level to the first, so an arc's head is
// already in the corridor if it ever will be.
func (b *bfsSide) addArcsLeadingTo(c *corridor) {
	for _, arc := range slices.Backward(b.tightArcs) {
		if c.inside.Has(arc.Head) {
			c.add(&b.side, arc.Tail, arc.Arc)
		}
	}
}
