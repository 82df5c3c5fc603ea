package metric

// This file fits lengths that have no common unit, and so stay floats. The engines' tolerance would hide zeros and tiny
// lengths among them, although those must break ties. So they are raised just high enough to be noticed at any
// distance. That blurs differences of their new size, and is done only if they stay next to nothing.
//
// A remainder is the lengths that are left to fit. It has their shortest and longest, their cutoff,
// the number of zeros, which are the edges e with untouched[e] == 0, and farthest, a bound on the
// length of a route. Digits that were taken out before will make distances up to growth times as
// long. A fitted has the new lengths, with their own farthest and cutoff.
//
// In a calibration, exact says that whole lengths must be compared exactly, onePiece that the problem
// is known to be a single piece, and optimistic that an optimistic tie rule would serve, which is
// preferred to raising.

import (
	"math"
	"slices"

	"adaptivebc/bc/internal/paths"
)

// The limits on raising. docs/internals/numbers.md states what they mean for users.
const (
	// No length is raised beyond this share of the longest distance, unless the tolerance would hide that.
	highestRaised = 0x1p-28
	// All raised lengths together stay below this share of the longest distance, or the second under a cutoff.
	mostRaisedInAll, mostRaisedInAllUnderCutoff = 0x1p-14, 0x1p-26
	// But they may always add up to so many raised zeros.
	zerosAlwaysAllowed = 32
	// Under a cutoff, one route may gain so many raised zeros by its zeros, and so many by all that was raised.
	mostZerosOnARoute, mostRaisedOnARoute = 64, 512
	// A set of edges is few if it has at most one in so many.
	few = 16
)

// noticedAt is the least difference that a tolerance hides on no route up to some length. A zero is raised to this.
func noticedAt(tolerance, farthest float64) float64 { return 2 * tolerance * farthest }

// fitFloats is fit for lengths that stay floats. It returns them unchanged if none is small.
// Otherwise it plans how far to raise the zeros and the small lengths, checks that plan against the
// limits above, and applies it. It returns nil if raising would blur too much.
func (c *calibration) fitFloats(r remainder, growth float64) *fitted {
	tolerance := c.TieRule.Tolerance
	farthest := r.farthest * growth // This includes the digits above.
	// Floats need an ordinary tolerance, and must be safe from underflow and overflow.
	if !MayRegroup(tolerance) || r.shortest < leastSafeLength || farthest > mostSafeLength {
		return nil
	}
	noticed, mostBlur := noticedAt(tolerance, farthest), c.mostBlur(r)
	// The tolerance itself could then hide a difference that must count.
	if noticed > mostBlur {
		return nil
	}
	// The plan starts with the zeros, each raised to noticed. The ceiling always leaves some room
	// above a raised zero.
	plan := raisePlan{
		noticed:   noticed,
		ceiling:   max(2*noticed, highestRaised*farthest),
		raisedSum: r.zeros * noticed,
		factors:   map[float64]float64{},
	}
	// A length is small if a raised length could come near to it, or if it is not of the magnitude of
	// the longest.
	smallBelow := max(2*plan.ceiling, oneMagnitude*r.longest*growth)
	if r.zeros == 0 && r.shortest >= smallBelow {
		return r.unchanged()
	}
	// How far a length is raised depends on all the other lengths, so pieces must not be raised
	// together.
	if !c.onePiece || c.optimistic || !c.planSmallLengths(&plan, r.lengths, smallBelow) {
		return nil
	}

	share := mostRaisedInAll
	if c.TieRule.HasCutoff() {
		share = mostRaisedInAllUnderCutoff
	}
	// The raised lengths may add up to that share of the longest distance. But they must also stay
	// within mostBlur, and well below the distances that this remainder has by itself.
	allowed := min(max(zerosAlwaysAllowed*noticed, share*farthest), mostBlur-noticed, r.farthest/4)
	// A cutoff that is itself small would have to be raised along with the small lengths.
	cutoffIsAmongRaised := len(plan.factors) > 0 && 0 < r.cutoff && r.cutoff < smallBelow
	if plan.raisedSum > allowed || cutoffIsAmongRaised {
		return nil
	}
	f := plan.applyTo(r)
	if c.TieRule.HasCutoff() && !c.moveCutoff(f, r, &plan, growth) {
		return nil
	}
	return f
}

// mostBlur is the largest difference between routes that may be hidden. It is 1 if whole lengths must stay exact. They
// must in a problem of several pieces too, because one of those may have only whole lengths.
func (c *calibration) mostBlur(r remainder) float64 {
	hasExactLengths := c.exact && r.longest >= 1 && r.shortest <= largestExact
	if c.TieRule.Tolerance <= DefaultTolerance && (!c.onePiece || hasExactLengths) {
		return 1
	}
	return math.Inf(1)
}

// raisePlan says how far the zeros and the small lengths are raised.
type raisePlan struct {
	noticed float64 // as from noticedAt
	ceiling float64 // no length is raised beyond this
	// raisedSum is the sum of the new lengths of all edges that are raised so far.
	raisedSum float64
	// factors has the factor by which each of the raised positive lengths is multiplied.
	factors map[float64]float64
}

// applyTo returns the raised lengths of a remainder, with its cutoff as it was.
func (p *raisePlan) applyTo(r remainder) *fitted {
	f := r.unchanged()
	f.farthest += p.raisedSum
	for e, length := range f.lengths {
		if r.untouched[e] == 0 {
			f.lengths[e] = p.noticed
		} else if factor, isRaised := p.factors[length]; isRaised {
			f.lengths[e] *= factor
		}
	}
	return f
}

// planSmallLengths adds the positive lengths below smallBelow to a plan, and reports whether all found a place. It
// takes them in clusters, from the shortest up. A cluster ends where the next length far outweighs all before it.
func (c *calibration) planSmallLengths(plan *raisePlan, lengths []float64, smallBelow float64) bool {
	const farOutweighs = 64
	small := slices.DeleteFunc(slices.Clone(lengths), func(x float64) bool { return x == 0 || x >= smallBelow })
	slices.Sort(small)
	first, sum := 0, 0.0
	for i, length := range small {
		sum += length
		if i+1 == len(small) || small[i+1] > farOutweighs*sum {
			if !c.planCluster(plan, small[first:i+1]) {
				return false
			}
			first = i + 1
		}
	}
	return true
}

// planCluster scales some sorted lengths by one factor, so that their differences outweigh all that was raised before,
// and are noticed. It reports whether the ceiling allows that.
//
// If the cluster has only a few different lengths, routes seldom differ in those alone. It is then enough that each
// length is noticed by itself, and their differences are only resolved as far as the ceiling allows.
func (c *calibration) planCluster(plan *raisePlan, cluster []float64) bool {
	const (
		finestOfFew = 64      // Differences among a few lengths are resolved down to this part of the shortest.
		rounding    = 0x1p-40 // The product of the factor and a length may fall short by rounding.
	)
	// This finds the cluster's shortest and longest length. Any difference between sums of its
	// lengths is a multiple of their common unit, which findUnit seeks. A cluster of many lengths
	// without a unit fails below, since needed is then 0.
	described := newRemainder(cluster, cluster, 0)
	unit := c.findUnit(described, 0).unit // This is 0 if there is none.
	wanted, needed := unit, unit          // the differences that should be noticed, and those that must be
	if distinct := len(slices.Compact(slices.Clone(cluster))); distinct <= max(1, c.M()/few) {
		wanted = max(unit, described.shortest/finestOfFew)
		needed = described.shortest
	}
	// The factor takes the wanted difference up to leastNoticed, as far as the ceiling allows. It
	// never lowers a length.
	leastNoticed := plan.noticed + plan.raisedSum
	factor := max(1, min(leastNoticed/wanted, plan.ceiling/described.longest))
	if factor > 1 {
		plan.raisedSum += factor * described.farthest // That is the sum of the cluster.
		for _, length := range cluster {
			plan.factors[length] = factor
		}
	}
	return factor*needed >= leastNoticed*(1-rounding)
}

// moveCutoff moves the cutoff of the raised lengths f out by what zeros can add to one route, because zeros never put
// a target beyond the cutoff. Whatever a route gains blurs its comparison with the cutoff, so moveCutoff reports
// whether that stays near the tolerance.
func (c *calibration) moveCutoff(f *fitted, r remainder, plan *raisePlan, growth float64) bool {
	mostGained := plan.raisedSum
	// Searches can tell better, unless there are digits above, which would make them find other routes.
	if mostGained > mostZerosOnARoute*plan.noticed && growth == 1 {
		mostGained = min(mostGained, c.mostGainedByARoute(r.lengths, f.lengths, r.cutoff+plan.raisedSum))
	}
	// The zeros of a route add no more than all zeros do, and no more than the route gains in all.
	move := min(r.zeros*plan.noticed, mostGained)
	f.cutoff += move
	return move <= mostZerosOnARoute*plan.noticed && mostGained <= mostRaisedOnARoute*plan.noticed
}

// mostGainedByARoute returns the most that raising adds to any shortest route within a cutoff. From
// its first raised edge on, such a route is again a shortest one, so it is enough to search from
// those edges. The result is infinite if that would take more searches than the problem itself. The
// slices given and raised have each edge's length before and after raising.
func (c *calibration) mostGainedByARoute(given, raised []float64, cutoff float64) float64 {
	var starts []int32
	for e, length := range given {
		if raised[e] > length {
			starts = append(starts, c.Tails[e])
			if !c.Directed {
				starts = append(starts, c.Heads[e])
			}
		}
	}
	slices.Sort(starts)
	starts = slices.Compact(starts)
	// The problem itself takes one search for each vertex that sends anything, which Senders counts.
	if len(starts) > c.Senders() {
		return math.Inf(1)
	}

	edges := c.Edges
	edges.Lengths = raised
	g := edges.Adjacency(c.ctx)
	search := paths.NewSearch(c.ctx, g, c.TieRule, nil)
	gained := make([]float64, c.N) // by the routes of the latest search to each vertex
	most := 0.0
	for _, start := range starts {
		// This finds the shortest paths up to the cutoff, and lists the reached vertices in Order.
		search.Within(start, cutoff)
		for _, v := range search.Order {
			gained[v] = 0
		}
		// These are the tight arcs, in topological order.
		for _, arc := range search.DAG().Arcs() {
			e := g.Edge[arc.Arc]
			gained[arc.Head] = max(gained[arc.Head], gained[arc.Tail]+(raised[e]-given[e]))
			most = max(most, gained[arc.Head])
		}
	}
	return most
}

// fitWideTolerance is fit for lengths of one magnitude, of which a tolerance wider than the default would hide the few
// shortest. There is no gap in which to scale those up. So they are pressed together, in their order, into the top
// third of the range that they lie in, where the tolerance just notices them.
func (c *calibration) fitWideTolerance(r remainder, growth float64) *fitted {
	// The longest distance may grow by this factor, and the tolerance will still notice the least of the new lengths.
	const mostGrowth = 1.25
	tolerance := c.TieRule.Tolerance
	isWide := tolerance > DefaultTolerance && MayRegroup(tolerance)
	onlyRanksRoutes := !c.TieRule.HasCutoff() && growth <= 1 // Neither a cutoff nor a digit above depends on the sums.
	isOneMagnitude := r.shortest >= max(oneMagnitude*r.longest, leastSafeLength) && r.farthest <= mostSafeLength
	if !isWide || !c.onePiece || !onlyRanksRoutes || !isOneMagnitude {
		return nil
	}
	f := r.unchanged()
	noticed := noticedAt(tolerance, r.farthest)
	raisedEdges := 0
	for e, length := range r.lengths {
		// Zeros are among these lengths, and become the shortest of the raised ones.
		if length < noticed {
			// This maps the range from 0 to noticed onto its top third. The tolerance hides at most
			// mostGrowth/2 of noticed, which is less than the two thirds below that.
			f.lengths[e] = (2*noticed + length) / 3
			f.farthest += f.lengths[e] - length
			raisedEdges++
		}
	}
	if raisedEdges > c.M()/few || f.farthest > mostGrowth*r.farthest {
		return nil
	}
	return f
}
