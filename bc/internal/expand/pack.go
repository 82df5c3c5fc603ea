package expand

// This file chooses the packing of each component of an angular map, and applies it to the arcs. A packed cost has
// three digits: hundredths<<turningShift + units<<lengthShift + count. The highest is the turning, in hundredths of
// a degree. The next is the length along the lines, in the whole units of a ruler. The lowest counts the last arc
// and the half lines that measure no unit, so that no arc costs 0. The turning gets as many bits as a route can
// need, and the length gets the rest. A packing's limit is the most that the two lower digits may hold within the
// radius.
//
// Each line has a source vertex, at which its routes start, and an entry vertex for each end by which a
// route can enter it. A turn leads from the middle of one line to the middle of the next. A last arc
// leads from an entry vertex to the line's target vertex.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/metric"
)

// component has what the packing of one connected component depends on.
type component struct {
	// lengths are those of its lines.
	lengths []float64
	// sharpestTurns has, for each line and each of its entry vertices, the most turning on an arc out of that vertex.
	sharpestTurns [][2]float64
	// sharpestTurn is the most turning on any arc.
	sharpestTurn float64
	// span bounds the length of the routes that count. It is the radius if isCut is set.
	span float64
	// isCut is set if the radius may cut off a route.
	isCut bool
	// turning bounds the turning of the routes that count, in hundredths of a degree.
	turning float64
}

// pack replaces the degrees on each arc by its packed cost, and returns the packings. It returns an
// error if some component's routes do not fit any packing.
func (x *Graph) pack(ctx context.Context, lineLengths []float64, radius float64) (*Digits, error) {
	for a, degrees := range x.Lengths {
		x.Lengths[a] = math.Round(degrees * hundredthsPerDegree)
	}
	// Between replaces each vertex by its line, so that all vertices of a line share one component.
	componentOfLine, count := x.Between(x.Edges).Components(ctx)
	digits := &Digits{packings: make([]packing, count), componentOf: graph.Gather(componentOfLine, x.Node)}
	start, lines := graph.GroupBy(ctx, componentOfLine, count)
	components := x.describeComponents(ctx, start, lines, lineLengths, radius)
	x.boundTurning(ctx, components, digits.componentOf)

	halfLine := make([]float64, len(lineLengths)) // the two lower digits of half of each line
	for i := range components {
		halt.PollEvery(ctx, i)
		p, lineRuler, err := components[i].choosePacking()
		if err != nil {
			return nil, err
		}
		digits.packings[i] = p
		for _, line := range lines[start[i]:start[i+1]] {
			// A half line that measures no unit adds 1 to the count instead.
			halfLine[line] = max(1, lineRuler.unitsIn(lineLengths[line]/2)*p.perUnit())
		}
	}
	for a, tail := range x.Tails {
		halt.PollEvery(ctx, a)
		if !x.isTurn(a) {
			x.Lengths[a] = 1 // A last arc only adds to the count.
			continue
		}
		// An arc that is beyond the radius by itself is kept just beyond it, so that no sum carries into the turning.
		p := digits.packingAt(tail)
		lowerDigits := min(halfLine[x.Node[tail]]+halfLine[x.Node[x.Heads[a]]], p.limit+1)
		x.Lengths[a] = x.Lengths[a]*p.perHundredth() + lowerDigits
	}
	return digits, nil
}

// describeComponents fills in all but the bound on turning. Component i has the lines lines[start[i]:start[i+1]].
func (x *Graph) describeComponents(
	ctx context.Context, start, lines []int32, lineLengths []float64, radius float64,
) []component {
	sharpestFrom := make([]float64, x.N)
	for a, tail := range x.Tails {
		sharpestFrom[tail] = max(sharpestFrom[tail], x.Lengths[a])
	}
	components := make([]component, len(start)-1)
	for i := range components {
		halt.PollEvery(ctx, i)
		c, members := &components[i], lines[start[i]:start[i+1]]
		c.lengths = graph.Gather(lineLengths, members)
		c.sharpestTurns = make([][2]float64, len(members))
		for k, line := range members {
			// entry is the line's entry vertex for its end 0 or 1.
			c.sharpestTurns[k] = [2]float64{sharpestFrom[x.entry(line, 0)], sharpestFrom[x.entry(line, 1)]}
			c.sharpestTurn = max(c.sharpestTurn, sharpestFrom[line]) // A line's source vertex has all of its turns.
		}
		// A best route passes each entry vertex at most once, and so runs along each line at most twice.
		longestRoute := 2 * graph.Sum(c.lengths)
		c.span = min(radius, longestRoute)
		c.isCut = radius < longestRoute
	}
	return components
}

// boundTurning sets the bound on turning of each component. The arcs must have their turning as their lengths.
func (x *Graph) boundTurning(ctx context.Context, components []component, componentOf []int32) {
	// Where the radius cuts nothing, the best routes are shortest paths by turning, which a few searches bound.
	var uncut graph.Edges
	uncut.N, uncut.Directed = x.N, true
	for a, tail := range x.Tails {
		if x.isTurn(a) && !components[componentOf[tail]].isCut {
			uncut.Tails = append(uncut.Tails, tail)
			uncut.Heads = append(uncut.Heads, x.Heads[a])
			uncut.Lengths = append(uncut.Lengths, x.Lengths[a])
		}
	}
	if uncut.M() > 0 {
		// Each bound is at least the turning of every best route that starts at v.
		for v, bound := range metric.DistanceBoundsFrom(ctx, uncut) {
			c := &components[componentOf[v]]
			c.turning = max(c.turning, bound)
		}
	}
	for i := range components {
		c := &components[i]
		if c.isCut {
			c.turning = c.mostTurningWithinRadius(ctx)
		}
		c.turning += c.sharpestTurn // A search also tries one arc beyond each best route.
	}
}

// mostTurningWithinRadius bounds the turning of any route within the radius, for the radius can force a route aside
// at every junction. Such a route passes entry vertices whose lines add up to no more than the radius, so this is a
// knapsack problem, and its Lagrangian relaxation gives the bound: for any rate of turning per length, a route turns
// by at most rate*radius, plus the sum of what single entry vertices turn beyond that rate.
func (c *component) mostTurningWithinRadius(ctx context.Context) float64 {
	// A search rounds lengths down, so its routes can be a little longer than the radius, even than a radius of 0.
	capacity := c.span + medianLength(c.lengths)
	boundAt := func(rate float64) float64 {
		bound := rate * capacity
		for k, turns := range c.sharpestTurns {
			halt.PollEvery(ctx, k)
			allowed := float64(rate * c.lengths[k])
			bound += max(0, turns[0]-allowed) + max(0, turns[1]-allowed)
		}
		return bound
	}
	// The bound is convex in the rate, and no rate above this first one can beat the rate 0.
	// So the rate is lowered from there by quarters, until the bound stops falling.
	allTurns := boundAt(0)
	best := math.Inf(1)
	for rate := allTurns / capacity; ; rate /= 4 {
		bound := boundAt(rate)
		// This form also ends the loop at a bound that is NaN.
		if !(bound < best) {
			// The first arc of a route leaves a source vertex, and so is not in the knapsack.
			return min(best, allTurns) + c.sharpestTurn
		}
		best = bound
	}
}

// choosePacking returns the packing with the finest ruler that leaves room for all three digits, and that ruler.
func (c *component) choosePacking() (packing, ruler, error) {
	// The shift is the largest that keeps the cost of every route that counts below largestDistance.
	turningShift := math.Ilogb(largestDistance / (c.turning + 1))
	perHundredth := math.Ldexp(1, turningShift)
	// room is what the two lower digits of a route that counts may take.
	room := perHundredth - mostCountPerLine*float64(len(c.lengths))
	if c.isCut {
		room = perHundredth / 2 // A search adds an arc to a route before it compares the sum with the limit.
	}
	// The rulers come from the finest to the coarsest. The first wins under which the longest route
	// leaves each unit enough room for the count.
	for r := range rulersFor(c.lengths, c.isCut) {
		// No route that counts measures more units than this, even after its half lines are rounded.
		units := r.mostUnitsIn(c.span, len(c.lengths))
		roomPerUnit := room / (units + 1)
		if roomPerUnit < c.leastPerUnit(r) {
			continue
		}
		p := packing{
			turningShift: uint(turningShift),
			lengthShift:  uint(math.Ilogb(roomPerUnit)), // The count gets all the room that is left.
			unit:         r.unit,
			limit:        math.Inf(1),
		}
		if c.isCut {
			// A route within the radius has at most so many units, with any count.
			p.limit = (units+1)*p.perUnit() - 1
		}
		return p, r, nil
	}
	return packing{}, ruler{}, fault.Input(
		"routes may turn by %.3g degrees and run for %.3g, which is too much to rank them by both; "+
			"ban a turn by an infinite cost rather than a huge one, or limit routes by a smaller cutoff",
		c.turning/hundredthsPerDegree, c.span)
}

// mostCountPerLine is what one line can add to the lowest digit of a route, which has up to four halves of it.
const mostCountPerLine = 4

// leastPerUnit is the room that the lowest digit needs under a ruler. Without zeros, the count is at
// most 1, for the last arc. A zero is here a half line that measures no unit.
func (c *component) leastPerUnit(r ruler) float64 {
	const (
		forTheLastArc = 2
		// A few dozen zeros on one route are enough. More only carry into the length, by one unit.
		forZeros = 64
	)
	measuresNothing := func(length float64) bool { return r.unitsIn(length/2) == 0 }
	if slices.ContainsFunc(c.lengths, measuresNothing) {
		return forZeros
	}
	return forTheLastArc
}
