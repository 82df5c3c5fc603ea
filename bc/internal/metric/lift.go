package metric

import (
	"math"
	"slices"

	"adaptivebc/bc/internal/paths"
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
	allowance := 0x1p-14
	if c.TieRule.HasCutoff() {
		allowance = 0x1p-26
	}
	if lifts.lifted > min(max(32*noticed, allowance*far), mostBlur-noticed, l.far/4) || len(lifts.factors) > 0 && l.cutoff > 0 && l.cutoff < smallBelow {
		return nil
	}

	f := &fitted{lengths: slices.Clone(l.lengths), far: l.far + lifts.lifted, cutoff: l.cutoff}
	for e, length := range f.lengths {
		if l.untouched[e] == 0 {
			f.lengths[e] = noticed
		} else if factor, lifted := lifts.factors[length]; lifted {
			f.lengths[e] *= factor
		}
	}
	if !c.TieRule.HasCutoff() {
		return f
	}
	// What lifting adds to a route blurs its comparison with the cutoff, so that must stay near the tolerance.
	const mostZerosOnARoute, mostLiftsOnARoute = 64, 512
	mostAdded := lifts.lifted
	if mostAdded > mostZerosOnARoute*noticed && growth == 1 {
		mostAdded = min(mostAdded, c.mostAddedToARoute(l.lengths, f.lengths, l.cutoff+lifts.lifted))
	}
	// Zeros never put a target beyond the cutoff, so it moves out by what they can add to one route.
	move := min(l.zeros*noticed, mostAdded)
	if move > mostZerosOnARoute*noticed || mostAdded > mostLiftsOnARoute*noticed {
		return nil
	}
	f.cutoff += move
	return f
}

// mostAddedToARoute returns the most that lifting adds to any shortest route within a cutoff. From its first lifted
// edge on, such a route is again a shortest one, so it is enough to search from those edges. The result is infinite
// if that would take more searches than the problem itself.
func (c *calibration) mostAddedToARoute(given, lifted []float64, cutoff float64) float64 {
	var starts []int32
	for e, length := range given {
		if lifted[e] > length {
			starts = append(starts, c.Tails[e])
			if !c.Directed {
				starts = append(starts, c.Heads[e])
			}
		}
	}
	slices.Sort(starts)
	starts = slices.Compact(starts)
	if len(starts) > c.Senders() {
		return math.Inf(1)
	}
	edges := c.Edges
	edges.Lengths = lifted
	g := edges.Adjacency(c.ctx)
	search := paths.NewSearch(c.ctx, g, c.TieRule, nil)
	added, most := make([]float64, c.N), 0.0 // added is by vertex, for the routes of the latest search.
	for _, start := range starts {
		search.Within(start, cutoff)
		for _, v := range search.Order {
			added[v] = 0
		}
		for _, arc := range search.DAG().Arcs() {
			e := g.Edge[arc.Arc]
			added[arc.Head] = max(added[arc.Head], added[arc.Tail]+(lifted[e]-given[e]))
			most = max(most, added[arc.Head])
		}
	}
	return most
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
