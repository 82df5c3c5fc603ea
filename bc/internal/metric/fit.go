package metric

import (
	"math"
	"slices"

	"adaptivebc/bc/internal/paths"
)

// exactSums leaves the engines room to add a few distances and still be exact.
const exactSums = 0x1p50

// remainder is what is left of the lengths once the tiers above have been taken out.
type remainder struct {
	lengths []float64
	// untouched closes the edges that have a share in a tier above.
	untouched         []float64
	zeros             float64 // the number of edges that had no length to begin with
	shortest, longest float64 // of the open, positive lengths
	far               float64 // no shortest route has more than this of the lengths
	cutoff            float64
}

func newRemainder(lengths, untouched []float64, cutoff float64) remainder {
	l := remainder{lengths: lengths, untouched: untouched, shortest: math.Inf(1), cutoff: cutoff}
	for e, length := range lengths {
		if untouched[e] == 0 {
			l.zeros++
		} else if length > 0 && length <= math.MaxFloat64 {
			l.shortest, l.longest, l.far = min(l.shortest, length), max(l.longest, length), l.far+length
		}
	}
	return l
}

// topTier is the least length above the highest gap, or 0 if there is no gap.
func (l remainder) topTier() float64 {
	if l.longest < l.shortest*(1<<paths.GapBits) {
		return 0
	}
	exponents := paths.Magnitudes(l.lengths)
	for i, exponent := range exponents[1:] {
		if exponents[i]-exponent > paths.GapBits {
			return math.Ldexp(1, exponents[i])
		}
	}
	return 0
}

// fitted lengths rank routes as those of a remainder do, under a plain tie rule.
type fitted struct {
	lengths     []float64
	far, cutoff float64
	whole       bool
}

// fit packs a remainder into one number for each edge, or returns nil. The tiers above will make
// distances up to growth times as long as they come out here.
//
// A tier whose lengths are multiples of a unit, and whose unit outweighs all that lies below, is a
// digit: the width of the gap under it does not matter, and is closed. Zeros are the last digit.
// What has no unit stays a float.
func (c *calibration) fit(l remainder, growth float64) *fitted {
	if l.longest == 0 {
		return fitZeros(l, growth)
	}
	if f := c.fitUnder(c.commonUnit(l, 0), l, growth); f != nil {
		return f
	}
	if top := l.topTier(); top > 0 {
		if !c.thorough {
			return nil
		}
		if f := c.fitUnder(c.penalty(l), l, growth); f != nil {
			return f
		}
		if f := c.fitUnder(c.commonUnit(l, top), l, growth); f != nil {
			return f
		}
	}
	if f := c.fitFloats(l, growth); f != nil {
		return f
	}
	return c.fitWideTolerance(l, growth)
}

// fitZeros counts zeros. They never put a target beyond the cutoff.
func fitZeros(l remainder, growth float64) *fitted {
	if (l.zeros+1)*growth >= exactSums {
		return nil
	}
	f := &fitted{lengths: slices.Clone(l.lengths), far: l.zeros, cutoff: l.zeros, whole: true}
	for e, length := range l.untouched {
		if length == 0 {
			f.lengths[e] = 1
		}
	}
	if math.IsInf(l.cutoff, 1) || growth == 1 {
		f.cutoff = math.Inf(1)
	}
	return f
}

// fitUnder makes a digit of a tier, and fits the rest of the remainder under it.
func (c *calibration) fitUnder(t tier, l remainder, growth float64) *fitted {
	if t.unit == 0 {
		return nil
	}
	counts, rest := t.split(l.lengths)
	if counts == nil {
		return nil
	}
	untouched, passing := slices.Clone(l.untouched), 0.0
	for e, count := range counts {
		if count > 0 {
			untouched[e] = math.Inf(1)
		}
		if math.IsInf(untouched[e], 1) && rest[e] <= math.MaxFloat64 {
			passing += rest[e]
		}
	}
	cutoffCount, cutoffRest := t.divide(l.cutoff)
	below := newRemainder(rest, untouched, cutoffRest)
	if below.longest > 0 {
		g := c.Edges
		g.Lengths = untouched
		within := boundDistances(c.ctx, g).acrossAll
		below.far = min(below.far, within+passing)
	}
	most := math.Ceil(l.far / t.unit)
	if 2*below.far >= t.unit {
		return nil
	}
	f := c.fit(below, growth*2*(most+1))
	if f == nil {
		return nil
	}
	step := 2 * f.far
	if f.whole {
		step = f.far + 1
	}
	for e, count := range counts {
		f.lengths[e] += count * step
	}
	f.cutoff, f.far = cutoffCount*step+min(f.cutoff, f.far), most*step+f.far
	return f
}
