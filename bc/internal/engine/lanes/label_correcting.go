package lanes

// This file finds the distances of a batch by correcting labels. The labels are a simd.Labels, whose
// kernel Relax relaxes the arcs of some tails. That kernel moves each tail's pending lanes to its seen
// mask, makes the lanes that improve pending at the heads, and marks the strips of the heads as active.

import (
	"context"
	"math/bits"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

const (
	// tailsPerCall is the number of pending vertices that a pass collects before it has the kernel relax their arcs.
	tailsPerCall = 1024
	// hastyPasses is the number of passes over a band that take each strip only once. If a call of the kernel improves
	// a label in a strip that has been taken, the vertex waits for the next pass. That saves work in a small world,
	// where fewer labels are handed on only to be corrected. In a long and narrow graph it would take quadratic time,
	// so the later passes are thorough: they stay in each strip until none of its vertices is pending.
	hastyPasses = 12
)

// labelCorrector finds the distances from a batch of sources in the manner of Bellman and Ford: it relaxes arcs until
// no label improves. Unlike Dijkstra's order, its order of relaxations can be the same for all lanes.
//
// A vertex is pending in a lane if its label has improved since its arcs were last relaxed. The corrector keeps track
// of pending vertices by strip, so its work follows what the batch reaches. The file bands.go defines strips and bands.
type labelCorrector struct {
	problem *engine.Problem
	isa     simd.ISA
	// distances holds a row of labels for each vertex.
	distances *simd.Labels
	// bandStart has, for each strip, the first strip of its band.
	bandStart []int32

	// The remaining fields are zero or empty between calls of findDistances.

	// active is nonzero for each strip that may have a pending vertex. It is padded, so that a kernel can read
	// simd.StripSize entries from any strip on.
	active []uint32
	// reached is the set of the vertices that have been pending. Word i of the set is strip i.
	reached graph.Set
	// reachedStrips lists the strips that have a vertex in reached.
	reachedStrips []int32
	// tails lists the pending vertices whose arcs the next call of the kernel relaxes.
	tails []int32
}

// newLabelCorrector returns a corrector for one thread.
func (j *baseJob) newLabelCorrector() *labelCorrector {
	rule := j.problem.TieRule
	strips := len(j.bandedGraph.bandStart)
	return &labelCorrector{
		problem:   j.problem,
		isa:       j.isa,
		distances: simd.NewLabels(j.isa, j.bandedGraph.arcs, rule.Stretch(), rule.Horizon()),
		bandStart: j.bandedGraph.bandStart,
		active:    make([]uint32, strips+simd.StripSize),
		reached:   make(graph.Set, strips),
		tails:     make([]int32, 0, tailsPerCall+simd.StripSize+simd.VertexPadding),
	}
}

// findDistances makes the labels of each lane the distances from its source. It sets the seen masks in m, lists the
// reached vertices there in ascending order, and leaves no vertex pending. The marks must be clear on entry.
func (c *labelCorrector) findDistances(ctx context.Context, sources []int32, m *marks) {
	for lane, source := range sources {
		c.distances.Start(source, lane)
		m.pending[source] = 1 << lane
		c.active[source/simd.StripSize] = 1
	}

	// No search leaves the piece of its source, so only the strips of those pieces can become active.
	firstVertex, endVertex := c.problem.PiecesAround(sources)
	lowest := firstVertex / simd.StripSize
	highest := (endVertex - 1) / simd.StripSize
	// The bands are taken from the highest down. The strips low to high are the highest band with an active strip.
	for high := c.lastActive(lowest, highest); high >= lowest; {
		// The active strip may lie inside its band, so the range is widened to both ends of the band.
		low := max(lowest, c.bandStart[high])
		for high < highest && c.bandStart[high+1] == c.bandStart[high] {
			high++
		}
		c.correctBand(ctx, low, high, m)
		high = c.lastActive(lowest, low-1)
	}

	// AppendWord lists the reached vertices of one strip in ascending order, so sorting the strips
	// sorts them all.
	slices.Sort(c.reachedStrips)
	for _, strip := range c.reachedStrips {
		m.reached = c.reached.AppendWord(m.reached, strip)
		c.reached[strip] = 0
	}
	c.reachedStrips = c.reachedStrips[:0]
}

// correctBand makes passes over the strips low to high until none of their vertices is pending.
//
// Within a strong component, the numbers of the vertices rise with the way from a hub. Most shortest paths run towards
// the hub and then away from it, so descending and ascending passes alternate. A band of one strip is most likely
// acyclic, with arcs that lead to lower numbers, so all of its passes descend.
func (c *labelCorrector) correctBand(ctx context.Context, low, high int32, m *marks) {
	for passes := 0; ; passes++ {
		descending := passes%2 == 0 || low == high
		thorough := passes >= hastyPasses
		if !c.pass(ctx, low, high, descending, thorough, m) {
			return
		}
	}
}

// pass relaxes the arcs of the pending vertices in the strips low to high, and reports whether there were any such
// vertices. A thorough pass repeats each strip until none of its vertices is pending.
func (c *labelCorrector) pass(ctx context.Context, low, high int32, descending, thorough bool, m *marks) bool {
	relaxedAny := false
	relaxTails := func() {
		if len(c.tails) > 0 {
			halt.Poll(ctx)
			c.distances.Relax(c.tails, m.pending, m.seen, c.active)
			c.tails = c.tails[:0]
			relaxedAny = true
		}
	}
	// The range from low to high shrinks to the strips that the pass has yet to look at.
	for {
		var strip int32
		if descending {
			strip = c.lastActive(low, high)
			high = strip - 1
		} else {
			strip = c.firstActive(low, high)
			low = strip + 1
		}
		// If no strip was active, the result lay outside the range, and has moved one end more than
		// one past the other.
		outOfRange := low > high+1
		if outOfRange {
			relaxTails()
			return relaxedAny
		}
		// Collecting makes the strip inactive, so only the relaxing of a thorough pass can make this
		// loop repeat.
		for c.active[strip] != 0 {
			c.collectTails(strip, descending, m)
			if thorough {
				relaxTails()
			}
		}
		if len(c.tails) >= tailsPerCall {
			relaxTails()
		}
	}
}

// collectTails appends the pending vertices of a strip to c.tails, in the direction of the pass. It records those
// vertices as reached, and the strip as no longer active.
func (c *labelCorrector) collectTails(strip int32, descending bool, m *marks) {
	pendingVertices := simd.NonZeroMasks(c.isa, m.pendingIn(strip))
	firstNew := len(c.tails)
	for rest := pendingVertices; rest != 0; rest &= rest - 1 {
		c.tails = append(c.tails, strip*simd.StripSize+int32(bits.TrailingZeros64(rest)))
	}
	if descending {
		slices.Reverse(c.tails[firstNew:])
	}
	if c.reached[strip] == 0 && pendingVertices != 0 {
		c.reachedStrips = append(c.reachedStrips, strip)
	}
	c.reached[strip] |= pendingVertices
	c.active[strip] = 0
}

// activeFrom returns a word whose bit i tells whether the strip first+i is active. Under a cutoff few strips are
// active, so it pays to test many at once.
func (c *labelCorrector) activeFrom(first int32) uint64 {
	return simd.NonZeroMasks(c.isa, (*[simd.StripSize]uint32)(c.active[first:]))
}

// firstActive returns the first active strip from low to high, or a number above high if there is none.
func (c *labelCorrector) firstActive(low, high int32) int32 {
	for low <= high && c.active[low] == 0 {
		// This moves to the lowest set bit, or past the whole word if no bit is set.
		low += int32(bits.TrailingZeros64(c.activeFrom(low)))
	}
	return low
}

// lastActive returns the last active strip from low to high, or a number below low if there is none.
func (c *labelCorrector) lastActive(low, high int32) int32 {
	for high >= low && c.active[high] == 0 {
		// One word covers the strips from first to high. The search moves to its highest set bit, or to first-1 if
		// no bit is set. Near strip 0 the word also has strips above high, which are masked out.
		first := max(0, high+1-simd.StripSize)
		upToHigh := uint64(2)<<(high-first) - 1
		high = first - 1 + int32(bits.Len64(c.activeFrom(first)&upToHigh))
	}
	return high
}

// view implements distanceFinder.
func (c *labelCorrector) view(targets simd.Targets) *simd.DistanceRows {
	return c.distances.View(targets)
}

// resetLabels readies the labels for the next batch, given the vertices that this batch has reached.
func (c *labelCorrector) resetLabels(reached []int32) {
	for _, v := range reached {
		c.distances.Reset(v)
	}
}
