package totals

import (
	"math/bits"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/simd"
)

// weightedCensus counts, for each lane, the targets that it reaches. Their weights are whole numbers.
type weightedCensus struct {
	simd.Census
	// heavy[k] has masks that wait to be counted 2^k times.
	heavy [32][]simd.Mask
}

func (c *weightedCensus) add(l *engine.Level) {
	for i, number := range l.Numbers {
		if weight := l.Weights[number]; weight != 1 {
			c.weigh(&l.Masks[i], uint32(weight))
		}
	}
	c.Add(padded(l.Masks), 0)
}

// weigh sets a mask aside for each bit of its weight but the lowest, for which it stays in place.
func (c *weightedCensus) weigh(mask *simd.Mask, weight uint32) {
	for higher := weight &^ 1; higher != 0; higher &= higher - 1 {
		k := bits.TrailingZeros32(higher)
		c.heavy[k] = append(c.heavy[k], *mask)
		if len(c.heavy[k]) == 2*simd.CensusBatch {
			c.flush(k)
		}
	}
	if weight&1 == 0 {
		*mask = simd.Mask{}
	}
}

func (c *weightedCensus) flush(k int) {
	c.Add(padded(c.heavy[k]), k)
	c.heavy[k] = c.heavy[k][:0]
}

// take returns the counts, and starts afresh.
func (c *weightedCensus) take() (counts [simd.MaskLanes]uint32) {
	for k, masks := range &c.heavy {
		if len(masks) > 0 {
			c.flush(k)
		}
	}
	c.Take(&counts)
	return counts
}

func padded(masks []simd.Mask) []simd.Mask {
	return append(masks, make([]simd.Mask, -len(masks)&(simd.CensusBatch-1))...)
}
