package lanes

import (
	"context"
	"math/bits"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// A band is a range of strips of vertices. No arc leads to a higher band, so bands are settled one after
// another. With the labels in topological order, only a strong component makes one longer than a strip.

// bandsOf returns, for each strip, the first of its band.
func bandsOf(g *graph.Adjacency) []int32 {
	band, highest := make([]int32, strips(g.N())), int32(0)
	for i := range int32(len(band)) {
		band[i] = i
		if i > 0 && highest >= i*simd.Strip {
			band[i] = band[i-1]
		}
		for _, head := range g.Head[g.Start[i*simd.Strip]:g.Start[min(int(i+1)*simd.Strip, g.N())]] {
			highest = max(highest, head)
		}
	}
	return band
}

// labelCorrecting finds the distances from a batch of sources by correcting labels until none improves.
// Its work follows what the batch reaches.
type labelCorrecting struct {
	*simd.Distances
	level simd.Level
	band  []int32
	// By strip, these tell whether any vertex may be pending, and which have been reached. Both are all zero
	// between batches.
	stirred []uint32
	reached []uint64
	visited []int32 // the strips that have any reached
	tails   []int32
}

func (b *batches) newLabelCorrecting(spare []simd.Row) *labelCorrecting {
	rule := b.problem.TieRule
	return &labelCorrecting{
		Distances: simd.NewDistances(b.level, b.arcs, spare, rule.Stretch(), rule.Horizon()),
		level:     b.level, band: b.band, stirred: make([]uint32, len(b.band)+simd.Strip), reached: make([]uint64, len(b.band)),
		tails: make([]int32, 0, tailsPerCall+simd.Strip),
	}
}

// settle marks the lanes that reach each vertex, and lists those vertices in the order of their
// labels. It leaves none pending.
//
// Within a strong component labels rise along the paths from a hub, and most paths run towards the hub and
// then away, so passes alternate in those directions.
func (c *labelCorrecting) settle(ctx context.Context, p *engine.Problem, sources []int32, m *marks) {
	for lane, source := range sources {
		c.Start(source, lane)
		m.pending[source], c.stirred[source/simd.Strip] = 1<<lane, 1
	}
	first, end := p.PiecesAround(sources)
	lowest, highest := first/simd.Strip, (end-1)/simd.Strip
	for high := highest; high >= lowest; {
		low := max(lowest, c.band[high])
		for down := true; c.pass(ctx, low, high, down, m); {
			down = !down || low == high
		}
		high = low - 1
	}
	slices.Sort(c.visited)
	for _, i := range c.visited {
		m.reached, c.reached[i] = appendMembers(m.reached, i, c.reached[i]), 0
	}
	c.visited = c.visited[:0]
}

// What a call of the kernel makes pending among its own strips waits for the next pass. That also saves work, as
// fewer labels are handed on only to be corrected.
const tailsPerCall = 1024

// pass relaxes what is pending in the strips from low to high, and reports whether there was any.
func (c *labelCorrecting) pass(ctx context.Context, low, high int32, down bool, m *marks) (changed bool) {
	tails := c.tails
	relax := func() {
		halt.Poll(ctx)
		c.Relax(tails, m.pending, m.seen, c.stirred)
		tails, changed = tails[:0], true
	}
	for low <= high {
		var at int32
		if down {
			at = c.lastStirred(low, high)
			high = at - 1
		} else {
			at = c.firstStirred(low, high)
			low = at + 1
		}
		if low > high+1 {
			break
		}
		set, before := simd.Marked(c.level, m.pendingIn(at)), len(tails)
		tails = appendMembers(tails, at, set)
		if down {
			slices.Reverse(tails[before:])
		}
		if c.reached[at] == 0 && set != 0 {
			c.visited = append(c.visited, at)
		}
		c.stirred[at], c.reached[at] = 0, c.reached[at]|set
		if len(tails) >= tailsPerCall {
			relax()
		}
	}
	if len(tails) > 0 {
		relax()
	}
	return changed
}

// firstStirred is beyond high if no strip from low to high is. Under a cutoff few are, so it looks at many at once.
func (c *labelCorrecting) firstStirred(low, high int32) int32 {
	for low <= high && c.stirred[low] == 0 {
		low += int32(bits.TrailingZeros64(simd.Marked(c.level, (*[simd.Strip]uint32)(c.stirred[low:]))))
	}
	return low
}

// lastStirred is below low if none is.
func (c *labelCorrecting) lastStirred(low, high int32) int32 {
	for high >= low && c.stirred[high] == 0 {
		first := max(0, high+1-simd.Strip)
		high = first - 1 + int32(bits.Len64(simd.Marked(c.level, (*[simd.Strip]uint32)(c.stirred[first:]))&(2<<(high-first)-1)))
	}
	return high
}

// forget ends a batch.
func (c *labelCorrecting) forget(reached []int32) {
	for _, v := range reached {
		c.Reset(v)
	}
}

// appendMembers appends the vertices of a strip that have a bit in the set.
func appendMembers(vertices []int32, strip int32, set uint64) []int32 {
	for ; set != 0; set &= set - 1 {
		vertices = append(vertices, strip*simd.Strip+int32(bits.TrailingZeros64(set)))
	}
	return vertices
}
