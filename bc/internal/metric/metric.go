// Package metric decides how a problem's lengths are compared, and rewrites them where that lets
// a fast engine find the same shortest paths. docs/guarantees.md states the rules.
package metric

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/paths"
)

// DefaultTolerance makes 0.1 + 0.2 tie with 0.3, and covers the rounding of regrouped sums.
const DefaultTolerance = 1e-12

// Between these tolerances, sums may be regrouped into blocks, chains and shortcuts. Below, their
// rounding would show; above, a tie would depend on where a route was cut.
const MinRegroupTolerance, MaxRegroupTolerance = 1e-14, 1e-6

const (
	// exactSums leaves the engines room to add a few distances and still be exact.
	exactSums = 0x1p50
	// Below this many source-arc pairs, scalar search takes milliseconds.
	smallProblem = 1 << 20
)

// MayRegroup reports whether a tolerance is between those two.
func MayRegroup(tolerance float64) bool {
	return MinRegroupTolerance <= tolerance && tolerance <= MaxRegroupTolerance
}

// Whole reports whether all lengths are whole numbers.
func Whole(lengths []float64) bool {
	return !slices.ContainsFunc(lengths, func(x float64) bool { return x != math.Trunc(x) })
}

// MaySplit reports whether p, with the user's ruler, may be cut into blocks.
func MaySplit(p *engine.Problem, whole bool) bool {
	exact := whole && p.Ruler.Tolerance <= DefaultTolerance
	return !p.Ruler.HasCutoff() && (p.Lengths == nil || exact || MayRegroup(p.Ruler.Tolerance))
}

// Calibrate completes p.Ruler, which comes with the user's Tolerance and Cutoff, and may replace
// p.Lengths. whole says whether all lengths of the user's graph are whole numbers. The ruler comes
// out plain wherever that is sound.
func Calibrate(ctx context.Context, p *engine.Problem, whole bool) {
	c := calibration{Problem: p, exact: whole && p.Ruler.Tolerance <= DefaultTolerance}
	c.survey()
	if c.shortest > c.longest { // every length is 0, so only their number counts
		p.Lengths, p.Ruler.Cutoff = nil, math.Inf(1)
	} else if c.shortest == c.longest && c.zeros == 0 && !c.Ruler.HasCutoff() {
		p.Lengths = nil
	}
	if p.Lengths == nil {
		c.compareExactly()
		return
	}
	if !c.makePlain() {
		c.tighten(ctx)
		if !c.makePlain() {
			c.leaveToScalarSearch(ctx)
		}
	}
}

type calibration struct {
	*engine.Problem
	exact             bool    // whole lengths are to be compared exactly
	shortest, longest float64 // of the open, positive lengths
	far               float64 // no distance that matters is greater
	zeros             float64
}

func (c *calibration) survey() {
	if c.Lengths == nil {
		c.shortest, c.longest = 1, 1
		return
	}
	c.shortest, c.longest, c.far, c.zeros = math.Inf(1), 0, 0, 0
	for e, length := range c.Lengths {
		if length == 0 {
			c.zeros++
		} else if !c.Closed(e) {
			c.shortest, c.longest, c.far = min(c.shortest, length), max(c.longest, length), c.far+length
		}
	}
	c.far = min(c.far, 2*c.Ruler.Cutoff)
}

// rewrite replaces each open length. The old slice may be shared, so it is left alone.
func (c *calibration) rewrite(replace func(float64) float64) {
	lengths := slices.Clone(c.Lengths)
	for e, length := range lengths {
		if !c.Closed(e) {
			lengths[e] = replace(length)
		}
	}
	c.Lengths = lengths
}

// compareExactly is for whole lengths. The cutoff becomes whole too.
func (c *calibration) compareExactly() {
	r := &c.Ruler
	if nearest := math.Round(r.Cutoff); nearest <= r.Cutoff*r.Stretch() {
		r.Cutoff = nearest
	}
	r.Cutoff, r.Tolerance, r.Whole = math.Floor(r.Cutoff), 0, true
}

// mustBeExact reports whether whole lengths are meant as such. Every large float is whole, however
// it was rounded.
func (c *calibration) mustBeExact() bool { return c.exact && min(c.longest, c.far) <= 0x1p53 }

// mayBePlain reports whether the user's ruler leaves hope of a plain one.
func (c *calibration) mayBePlain() bool {
	return c.exact || MayRegroup(c.Ruler.Tolerance)
}

// floatsSuffice reports whether scalar search can do without big integers.
func (c *calibration) floatsSuffice() bool {
	if c.mustBeExact() {
		return c.far < 0x1p53
	}
	return c.resolves(min(c.Ruler.Tolerance, DefaultTolerance))
}

// resolves reports whether float64 sums, compared with a tolerance, notice the shortest edge.
func (c *calibration) resolves(tolerance float64) bool {
	return c.shortest > 4*max(tolerance, 0x1p-53)*c.far && c.shortest > 0x1p-900 && c.far < 0x1p900
}

// makePlain tries to express the tie rule by a relative tolerance alone.
func (c *calibration) makePlain() bool {
	tolerance := c.Ruler.Tolerance
	if !c.mayBePlain() {
		return false
	}
	// With whole lengths, a zero can become a unit so small that all zeros together stay below
	// the old unit.
	if scale, divisor := c.decimalScale(), c.commonDivisor(); scale > 0 && (c.far*scale/divisor+1)*(c.zeros+1) < exactSums {
		if scale != divisor || c.zeros > 0 {
			c.rewrite(func(x float64) float64 { return max(1, math.Round(x*scale/divisor)*(c.zeros+1)) })
		}
		c.Ruler.Cutoff *= scale
		c.compareExactly()
		c.Ruler.Cutoff = math.Floor(c.Ruler.Cutoff/divisor)*(c.zeros+1) + c.zeros
		return true
	}
	if c.mustBeExact() || tolerance < MinRegroupTolerance || !c.resolves(tolerance) {
		return false
	}
	if c.zeros > 0 {
		// The least length that the tolerance notices at any distance. It blurs differences of
		// its own size, so small problems go to scalar search, which needs no stand-in.
		tiny := 4 * tolerance * c.far
		if c.zeros*tiny > c.shortest/1024 || c.N*c.ArcCount() < smallProblem || c.Ruler.HasCutoff() {
			return false
		}
		c.rewrite(func(x float64) float64 { return max(x, tiny) })
	}
	return true
}

// decimalScale returns the power of ten that makes all lengths whole, or 0. It accepts a unit only
// if routes that differ by one would not tie, so that the rule stays the same.
func (c *calibration) decimalScale() float64 {
	if c.exact {
		return 1
	}
	for scale := 1.0; scale*c.far*c.Ruler.Tolerance < 0.5 && scale < 1e22; scale *= 10 {
		fraction := func(x float64) bool { return math.Abs(x*scale-math.Round(x*scale)) > x*scale*0x1p-51 }
		if !slices.ContainsFunc(c.Lengths, fraction) {
			return scale
		}
	}
	return 0
}

func (c *calibration) commonDivisor() float64 {
	if !c.exact || c.longest >= 0x1p64 {
		return 1
	}
	divisor := uint64(c.shortest)
	for e := 0; e < c.M() && divisor > 1; e++ {
		if !c.Closed(e) {
			for rest := uint64(c.Lengths[e]) % divisor; rest > 0; {
				divisor, rest = rest, divisor%rest
			}
		}
	}
	return float64(divisor)
}

// leaveToScalarSearch spells the rule out for the one search that can follow it in every case.
func (c *calibration) leaveToScalarSearch(ctx context.Context) {
	r := &c.Ruler
	r.Zeros = c.zeros > 0
	r.MaxSlack = c.shortest / 2
	if c.mustBeExact() {
		c.compareExactly()
	}
	if !c.floatsSuffice() {
		if r.Tolerance <= DefaultTolerance {
			r.MaxSlack = c.shortest * 0x1p-20
		}
		r.Wide = paths.NewWideLengths(ctx, c.Lengths, *r)
	}
}
