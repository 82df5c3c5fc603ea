package metric

import (
	"math"
	"slices"
)

// Lengths down to this share of the longest are of its magnitude, and one float64 ranks them all.
const oneMagnitude = 0x1p-22

// A set of edges is few if it is at most one in so many.
const few = 16

// fitFloats keeps lengths that have no unit as they are, but lifts zeros and tiny ones just high
// enough for the tolerance to notice them at any distance. That blurs differences of their new size,
// so it returns nil unless they stay next to nothing.
func (c *calibration) fitFloats(l remainder, growth float64) *fitted {
	tolerance, far := c.TieRule.Tolerance, l.far*growth
	noticed := 2 * tolerance * far
	if !MayRegroup(tolerance) || l.shortest < 0x1p-900 || far > 0x1p900 {
		return nil
	}
	// Whole lengths must stay exact, and a pool may hold a piece that has no others.
	mostBlur := math.Inf(1)
	if tolerance <= DefaultTolerance && (!c.thorough || c.exact && l.longest >= 1 && l.shortest <= 0x1p53) {
		mostBlur = 1
	}
	if noticed > mostBlur {
		return nil
	}
	lifts := lifter{calibration: c, noticed: noticed, ceiling: max(2*noticed, 0x1p-28*far), lifted: l.zeros * noticed}
	smallBelow := max(2*lifts.ceiling, oneMagnitude*l.longest*growth)
	if l.zeros == 0 && l.shortest >= smallBelow {
		return &fitted{lengths: slices.Clone(l.lengths), far: l.far, cutoff: l.cutoff}
	}
	if !c.thorough || c.mayTry {
		return nil
	}
	small := slices.DeleteFunc(slices.Clone(l.lengths), func(x float64) bool { return x == 0 || x >= smallBelow })
	slices.Sort(small)
	if !lifts.plan(small) {
		return nil
	}
	// Zeros cost nothing under a cutoff, so it moves out by all of them, and must not move far.
	allowance, cutoff := 0x1p-14, l.cutoff+l.zeros*noticed
	if c.TieRule.HasCutoff() {
		allowance = 0x1p-26
	}
	if lifts.lifted > min(max(32*noticed, allowance*far), mostBlur-noticed, l.far/4) || len(lifts.factors) > 0 && l.cutoff > 0 && l.cutoff < smallBelow {
		return nil
	}

	f := &fitted{lengths: slices.Clone(l.lengths), far: l.far + lifts.lifted, cutoff: cutoff}
	for e, length := range f.lengths {
		if l.untouched[e] == 0 {
			f.lengths[e] = noticed
		} else if factor, lifted := lifts.factors[length]; lifted {
			f.lengths[e] *= factor
		}
	}
	return f
}

// fitWideTolerance is for lengths of one magnitude, of which the user's tolerance would hide the few shortest.
// There is no gap in which to scale those, so they are pressed together, in their order, just where it notices them.
func (c *calibration) fitWideTolerance(l remainder, growth float64) *fitted {
	tolerance := c.TieRule.Tolerance
	if tolerance <= DefaultTolerance || !MayRegroup(tolerance) || !c.thorough || c.TieRule.HasCutoff() || growth > 1 ||
		l.shortest < max(oneMagnitude*l.longest, 0x1p-900) || l.far > 0x1p900 {
		return nil
	}
	f, noticed, lifted := &fitted{lengths: slices.Clone(l.lengths), far: l.far, cutoff: l.cutoff}, 2*tolerance*l.far, 0
	for e, length := range l.lengths {
		if length < noticed {
			f.lengths[e], lifted = (2*noticed+length)/3, lifted+1
			f.far += f.lengths[e] - length
		}
	}
	if lifted > c.M()/few || f.far > 1.25*l.far {
		return nil
	}
	return f
}

// lifter stacks small lengths in groups, each of which must outweigh all that were lifted before.
type lifter struct {
	*calibration
	noticed float64 // the least difference that the tolerance hides nowhere
	ceiling float64 // no length is lifted beyond this
	lifted  float64 // the sum of the lengths so far that were
	factors map[float64]float64
}

// plan takes the lengths in ascending order, and reports whether all found a place.
func (l *lifter) plan(small []float64) bool {
	const outweighs = 64
	first, sum := 0, 0.0
	for i, length := range small {
		sum += length
		if i+1 == len(small) || small[i+1] > outweighs*sum {
			if !l.place(small[first : i+1]) {
				return false
			}
			first = i + 1
		}
	}
	return true
}

// place scales a group so that its differences are noticed. Where it has only a few lengths, routes
// seldom differ in those alone, and it is enough that each is noticed by itself.
func (l *lifter) place(group []float64) bool {
	const finestOfFew = 64
	sums := newRemainder(group, group, 0)
	step, least := l.commonUnit(sums, 0).unit, l.noticed+l.lifted
	needed := step
	if distinct := len(slices.Compact(slices.Clone(group))); distinct <= max(1, l.M()/few) {
		step, needed = max(step, sums.shortest/finestOfFew), sums.shortest
	}
	factor := max(1, min(least/step, l.ceiling/sums.longest))
	if factor > 1 {
		l.lifted += factor * sums.far
		if l.factors == nil {
			l.factors = map[float64]float64{}
		}
		for _, length := range group {
			l.factors[length] = factor
		}
	}
	return factor*needed >= least*(1-0x1p-40)
}
