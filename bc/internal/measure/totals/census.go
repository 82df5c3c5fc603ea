package totals

import (
	"math"
	"math/bits"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/simd"
)

// A census adds up, for each lane, the weights of the targets that it reaches.
type census interface {
	add(*engine.Frontier)
	// take returns the sums, and starts afresh.
	take() [simd.MaskLanes]float64
}

// newCensus counts bits, which is quicker, unless the weights have fractions or their sum might not fit.
func newCensus(weights []float64, isa simd.ISA) census {
	total := 0.0
	for _, weight := range weights {
		total += weight
		if weight != math.Trunc(weight) || total > math.MaxUint32 {
			return &realCensus{isa: isa}
		}
	}
	return &wholeCensus{Census: simd.Census{ISA: isa}}
}

// realCensus adds floats, so a tiny weight keeps its digits in the lanes that no huge one reaches.
type realCensus struct {
	isa     simd.ISA
	weights []float64
	sums    [simd.MaskLanes]float64
}

func (c *realCensus) add(l *engine.Frontier) {
	c.weights = c.weights[:0]
	for i, number := range l.Numbers {
		if weight := l.Weights[number]; weight > 0 {
			l.Masks[len(c.weights)], c.weights = l.Masks[i], append(c.weights, weight)
		}
	}
	simd.WeighMasks(c.isa, l.Masks[:len(c.weights)], c.weights, &c.sums)
}

func (c *realCensus) take() (sums [simd.MaskLanes]float64) {
	sums, c.sums = c.sums, sums
	return sums
}

// wholeCensus counts each mask once for each binary digit of its weight.
type wholeCensus struct {
	simd.Census
	// heavy[k] has masks that wait to be counted 2^k times.
	heavy [32][]simd.Mask
}

func (c *wholeCensus) add(l *engine.Frontier) {
	for i, number := range l.Numbers {
		if weight := l.Weights[number]; weight != 1 {
			c.weigh(&l.Masks[i], uint32(weight))
		}
	}
	c.Add(padded(l.Masks), 0)
}

// weigh sets a mask aside for each bit of its weight but the lowest, for which it stays in place.
func (c *wholeCensus) weigh(mask *simd.Mask, weight uint32) {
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

func (c *wholeCensus) flush(k int) {
	c.Add(padded(c.heavy[k]), k)
	c.heavy[k] = c.heavy[k][:0]
}

func (c *wholeCensus) take() (sums [simd.MaskLanes]float64) {
	for k, masks := range &c.heavy {
		if len(masks) > 0 {
			c.flush(k)
		}
	}
	var counts [simd.MaskLanes]uint32
	c.Take(&counts)
	for lane, count := range &counts {
		sums[lane] = float64(count)
	}
	return sums
}

func padded(masks []simd.Mask) []simd.Mask {
	return append(masks, make([]simd.Mask, -len(masks)&(simd.CensusBatch-1))...)
}
