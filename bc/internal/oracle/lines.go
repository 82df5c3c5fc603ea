package oracle

// This file routes along lines by listing whole routes, in exact fractions. The function
// exact(values, i) gives an entry of a slice as a new fraction, or 1 if the slice is nil. Of the
// embedded Problem, within tests a length against the cutoff, and amount is the traffic that one line
// sends to another.

import (
	"cmp"
	"math"
	"math/big"
	"slices"
)

// Lines is a problem whose vertices are lines and whose edges are turns, as package bc describes. Its methods list
// every best route, and so serve only about a dozen lines.
type Lines struct {
	Problem
	// Ends has two bits for each turn: the lower names the end of its tail, and the higher the end of its head.
	Ends        []int32
	LineLengths []float64 // nil unless routes are angular
}

// A Route leads from its first line to its last, by the turns in Edges.
type Route struct {
	Lines, Edges []int
	Cost         *big.Rat // the sum of the turns' lengths
	Along        *big.Rat // the length that cutoffs and decay go by
	Ties         int      // the number of best routes between the same two lines
	zeros        int      // the number of halves of angular lines, or else of turns, that have no length
	entry        int32    // the end by which the route has entered its last line, or noEntry
}

// noEntry is the entry of a route that is still on its first line, which it may leave by either end.
const noEntry = -1

// compare is negative if r is the better route, 0 if the two tie, and otherwise positive.
func (r Route) compare(other Route) int {
	return cmp.Or(r.Cost.Cmp(other.Cost), r.Along.Cmp(other.Along), cmp.Compare(r.zeros, other.zeros))
}

// Routes lists the best routes from a line to all others. It is Dijkstra's algorithm on whole routes. A route is
// extended only if it is within the cutoff, and no better route enters its last line by the same end.
func (l Lines) Routes(source int) (best []Route) {
	waiting := []Route{{Lines: []int{source}, Cost: new(big.Rat), Along: new(big.Rat), entry: noEntry}}
	// Routes are taken best first, so the first to enter a line by some end is a best one.
	first := map[[2]int]Route{}
	isBest := func(r Route, entry int) bool {
		key := [2]int{r.Lines[len(r.Lines)-1], entry}
		if _, known := first[key]; !known {
			first[key] = r
		}
		return r.compare(first[key]) == 0
	}
	const byAnyEnd = 2 // This stands in the place of the end 0 or 1, to compare all routes to a line.
	for len(waiting) > 0 {
		slices.SortFunc(waiting, Route.compare)
		r, last := waiting[0], waiting[0].Lines[len(waiting[0].Lines)-1]
		waiting = waiting[1:]
		if !isBest(r, int(r.entry)) {
			continue
		}
		// A route that is best only for its end is no result, but may still lead on to a best route.
		if isBest(r, byAnyEnd) && last != source {
			best = append(best, r)
		}
		// A route may start at a zone, but not pass one.
		if r.entry == noEntry || !slices.Contains(l.Zones, int32(last)) {
			waiting = append(waiting, l.extensions(r)...)
		}
	}
	// Each route ties with all the best routes that have the same last line, itself included.
	for i, r := range best {
		for _, other := range best {
			if other.Lines[len(other.Lines)-1] == r.Lines[len(r.Lines)-1] {
				best[i].Ties++
			}
		}
	}
	return best
}

// extensions lists the routes within the cutoff that are one turn longer than r. A route must leave a line by the end
// that it did not enter by. An angular route runs from the middle of one line to the middle of the next, so a turn adds
// half of each line to Along.
func (l Lines) extensions(r Route) (longer []Route) {
	last := r.Lines[len(r.Lines)-1]
	// This extends r by the turn e, which leaves the line from by its end exit, and enters the line
	// to by its end entry.
	turn := func(e int, from, to, exit, entry int32) {
		// The turn must start on the last line, at its far end, and be neither a loop nor banned.
		if int(from) != last || from == to || exit == r.entry || math.IsInf(l.Lengths[e], 1) {
			return
		}
		// The step is first the turn's cost, and then becomes what the turn adds to Along.
		step := exact(l.Lengths, e)
		next := Route{
			Lines: append(slices.Clone(r.Lines), int(to)), Edges: append(slices.Clone(r.Edges), e),
			Cost: new(big.Rat).Add(r.Cost, step), zeros: r.zeros, entry: entry,
		}
		if l.LineLengths != nil {
			step.SetInt64(0)
			for _, line := range []int32{from, to} {
				step.Add(step, exact(l.LineLengths, int(line)))
				if l.LineLengths[line] == 0 {
					next.zeros++
				}
			}
			step.Mul(step, big.NewRat(1, 2))
		} else if step.Sign() == 0 {
			next.zeros++
		}
		next.Along = step.Add(step, r.Along)
		if l.within(span{length: next.Along}) {
			longer = append(longer, next)
		}
	}
	for e, ends := range l.Ends {
		tailEnd, headEnd := ends&1, ends>>1
		turn(e, l.Tails[e], l.Heads[e], tailEnd, headEnd)
		if !l.Directed {
			turn(e, l.Heads[e], l.Tails[e], headEnd, tailEnd)
		}
	}
	return longer
}

// Scores returns the betweenness of the lines and of the turns. The best routes of a pair share its amount evenly.
func (l Lines) Scores() (lines, edges []float64) {
	through, along := make([]big.Rat, l.Vertices), make([]big.Rat, len(l.Tails))
	for source := range l.Vertices {
		for _, r := range l.Routes(source) {
			share := l.amount(source, r.Lines[len(r.Lines)-1], r.Along)
			share.Quo(share, big.NewRat(int64(r.Ties), 1))
			for i, line := range r.Lines {
				// Without Endpoints, the first line and the last do not count.
				if l.Endpoints || 0 < i && i < len(r.Edges) {
					through[line].Add(&through[line], share)
				}
			}
			for _, e := range r.Edges {
				along[e].Add(&along[e], share)
			}
		}
	}
	return rounded(through), rounded(along)
}

// Reach is the number of other lines to which each line has a route.
func (l Lines) Reach() []float64 {
	reach := make([]float64, l.Vertices)
	for source := range reach {
		targets := map[int]bool{}
		for _, r := range l.Routes(source) {
			targets[r.Lines[len(r.Lines)-1]] = true
		}
		reach[source] = float64(len(targets))
	}
	return reach
}

// Syntax returns the node count and the total depth of each line. A line counts by what it receives,
// and counts itself. A depth of 1 is 90 degrees. The count is the total over the lines in reach, and
// the depth is the total of their turning. Tied routes share their target's weight.
func (l Lines) Syntax() (count, depth []float64) {
	counts, depths := make([]big.Rat, l.Vertices), make([]big.Rat, l.Vertices)
	for source := range l.Vertices {
		counts[source].Set(exact(l.Receive, source))
		for _, r := range l.Routes(source) {
			share := exact(l.Receive, r.Lines[len(r.Lines)-1])
			share.Quo(share, big.NewRat(int64(r.Ties), 1))
			counts[source].Add(&counts[source], share)
			share.Mul(share, r.Cost)
			depths[source].Add(&depths[source], share.Quo(share, big.NewRat(90, 1)))
		}
	}
	return rounded(counts), rounded(depths)
}
