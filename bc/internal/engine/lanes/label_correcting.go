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
	isa  simd.ISA
	band []int32
	// By strip, these tell whether any vertex may be pending, and which have been reached. Both are all zero
	// between batches.
	stirred []uint32
	reached graph.Set
	visited []int32 // the strips that have any reached
	tails   []int32
}

func (b *batches) newLabelCorrecting(spare []simd.Row) *labelCorrecting {
	rule := b.problem.TieRule
	return &labelCorrecting{
		Distances: simd.NewDistances(b.isa, b.arcs, spare, rule.Stretch(), rule.Horizon()),
		isa:       b.isa, band: b.band, stirred: make([]uint32, len(b.band)+simd.Strip), reached: make([]uint64, len(b.band)),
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
	for high := c.lastStirred(lowest, highest); high >= lowest; {
		low := max(lowest, c.band[high])
		for high < highest && c.band[high+1] == c.band[high] {
			high++
		}
		for passes := 0; c.pass(ctx, low, high, passes%2 == 0 || low == high, passes >= hastyPasses, m); {
			passes++
		}
		high = c.lastStirred(lowest, low-1)
	}
	slices.Sort(c.visited)
	for _, i := range c.visited {
		m.reached, c.reached[i] = c.reached.AppendWord(m.reached, i), 0
	}
	c.visited = c.visited[:0]
}

// In the first passes, what a call of the kernel makes pending among its own strips waits for the next pass. That saves
// work in a small world, as fewer labels are handed on only to be corrected. In a long and narrow graph it would take
// quadratic time, so later passes are thorough: they leave no strip until it is still.
const tailsPerCall, hastyPasses = 1024, 12

// pass relaxes what is pending in the strips from low to high, and reports whether there was any.
func (c *labelCorrecting) pass(ctx context.Context, low, high int32, down, thorough bool, m *marks) (changed bool) {
	relax := func() {
		if len(c.tails) > 0 {
			halt.Poll(ctx)
			c.Relax(c.tails, m.pending, m.seen, c.stirred)
			c.tails, changed = c.tails[:0], true
		}
	}
	for {
		var at int32
		if down {
			at = c.lastStirred(low, high)
			high = at - 1
		} else {
			at = c.firstStirred(low, high)
			low = at + 1
		}
		if low > high+1 {
			relax()
			return changed
		}
		for c.stirred[at] != 0 {
			c.takeTails(at, down, m)
			if thorough {
				relax()
			}
		}
		if len(c.tails) >= tailsPerCall {
			relax()
		}
	}
}

// takeTails lists the pending vertices of a strip, in the direction of the pass.
func (c *labelCorrecting) takeTails(strip int32, down bool, m *marks) {
	set, before := simd.Marked(c.isa, m.pendingIn(strip)), len(c.tails)
	for left := set; left != 0; left &= left - 1 {
		c.tails = append(c.tails, strip*simd.Strip+int32(bits.TrailingZeros64(left)))
	}
	if down {
		slices.Reverse(c.tails[before:])
	}
	if c.reached[strip] == 0 && set != 0 {
		c.visited = append(c.visited, strip)
	}
	c.stirred[strip], c.reached[strip] = 0, c.reached[strip]|set
}

// firstStirred is beyond high if no strip from low to high is. Under a cutoff few are, so it looks at many at once.
func (c *labelCorrecting) firstStirred(low, high int32) int32 {
	for low <= high && c.stirred[low] == 0 {
		low += int32(bits.TrailingZeros64(simd.Marked(c.isa, (*[simd.Strip]uint32)(c.stirred[low:]))))
	}
	return low
}

// lastStirred is below low if none is.
func (c *labelCorrecting) lastStirred(low, high int32) int32 {
	for high >= low && c.stirred[high] == 0 {
		first := max(0, high+1-simd.Strip)
		high = first - 1 + int32(bits.Len64(simd.Marked(c.isa, (*[simd.Strip]uint32)(c.stirred[first:]))&(2<<(high-first)-1)))
	}
	return high
}

// forget ends a batch.
func (c *labelCorrecting) forget(reached []int32) {
	for _, v := range reached {
		c.Reset(v)
	}
}
