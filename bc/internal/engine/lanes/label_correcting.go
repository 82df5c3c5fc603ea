package lanes

import (
	"context"
	"math/bits"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// labelCorrecting finds the distances from a batch of sources by correcting labels until none improves.
// Its work follows what the batch reaches.
type labelCorrecting struct {
	*simd.Distances
	arcs simd.Arcs
	// touched has a bit for each vertex whose row is in use. It is all zero between batches.
	touched []uint64
	// untouched counts the vertices of the batch's pieces that have no bit yet.
	untouched int32
}

func (b *batches) newLabelCorrecting(rows []simd.Row) *labelCorrecting {
	rule := b.problem.TieRule
	return &labelCorrecting{
		Distances: simd.NewDistances(b.level, b.arcs, rows, rule.Stretch(), rule.Horizon()),
		arcs:      b.arcs, touched: make([]uint64, len(b.arcs.Start)/64+1),
	}
}

func (c *labelCorrecting) touch(vertices []int32) {
	touched := c.touched
	for _, v := range vertices {
		if bit := uint64(1) << (v & 63); touched[v>>6]&bit == 0 {
			touched[v>>6] |= bit
			c.untouched--
			c.Reset(v)
		}
	}
}

// settle marks the lanes that reach each vertex, and lists those vertices in the order of their
// labels. It leaves none pending.
//
// Labels rise with the distance from a hub, and most paths run towards the hub and then away, so
// passes alternate in those directions.
func (c *labelCorrecting) settle(ctx context.Context, p *engine.Problem, sources []int32, m *marks) {
	first, end := p.PiecesAround(sources)
	seen, pending := m.seen, m.pending
	c.untouched = end - first
	c.touch(sources)
	for lane, source := range sources {
		c.Start(source, lane)
		pending[source] = 1 << lane
	}
	low, high := int(first>>6), int((end-1)>>6)
	for down, changed := true, true; changed; down = !down {
		changed = false
		for i := range high + 1 - low {
			word := low + i
			if down {
				word = high - i
			}
			halt.PollEvery(ctx, 64*i+63)
			if c.touched[word] != 0 {
				changed = c.correct(word, down, seen, pending) || changed
			}
		}
		halt.Poll(ctx)
	}
	for word := low; word <= high; word++ {
		for ; c.touched[word] != 0; c.touched[word] &= c.touched[word] - 1 {
			if v := int32(64*word + bits.TrailingZeros64(c.touched[word])); seen[v] != 0 {
				m.reached = append(m.reached, v)
			}
		}
	}
}

// correct goes on from those of a word's vertices that have changed, and reports whether any had.
func (c *labelCorrecting) correct(word int, down bool, seen, pending []uint32) (changed bool) {
	for ahead := ^uint64(0); c.touched[word]&ahead != 0; {
		bit := bits.TrailingZeros64(c.touched[word] & ahead)
		if down {
			bit = bits.Len64(c.touched[word]&ahead) - 1
			ahead = 1<<bit - 1
		} else {
			ahead = ^uint64(1) << bit
		}
		v := int32(64*word + bit)
		if lanes := pending[v]; lanes != 0 {
			if seen[v] == 0 && c.untouched > 0 {
				c.touch(c.arcs.Heads[c.arcs.Start[v]:c.arcs.Start[v+1]])
			}
			pending[v], seen[v], changed = 0, seen[v]|lanes, true
			c.Relax(v, pending, lanes)
		}
	}
	return changed
}
