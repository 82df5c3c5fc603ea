package oracle

// This file has two definitions of a select-link analysis, which loads only the routes that use a selected edge. One
// lists every route, and the other serves graphs that are too large for that.
//
// Problem.eachSource yields the shortest paths from each origin. In them, order lists the vertices in
// reach, tight lists the tight arcs in topological order, and shareOfHead is sigma(tail) /
// sigma(head) for such an arc. An arc's edges are the parallel edges that tie for it. They count as
// one path, and share its traffic equally.

import (
	"math/big"
	"slices"
)

// Selected is the traffic of the trips on the routes that use at least one selected edge.
type Selected struct {
	Vertices, Edges []float64
	// Pairs has the amount of each origin and destination that takes such routes. It lacks the pairs that have none.
	Pairs map[[2]int32]float64
}

func (p Problem) newSelected() Selected {
	return Selected{
		Vertices: make([]float64, p.Vertices),
		Edges:    make([]float64, len(p.Tails)),
		Pairs:    map[[2]int32]float64{},
	}
}

// addRoute loads a route with some traffic, if any of its edges is selected.
func (s Selected) addRoute(vertices, edges []int, traffic *big.Rat, isSelected []bool) {
	if traffic.Sign() == 0 || !slices.ContainsFunc(edges, func(e int) bool { return isSelected[e] }) {
		return
	}
	amount, last := nearestFloat(traffic), len(vertices)-1
	s.Pairs[[2]int32{int32(vertices[0]), int32(vertices[last])}] += amount
	for _, v := range vertices[1:last] {
		s.Vertices[v] += amount
	}
	for _, e := range edges {
		s.Edges[e] += amount
	}
}

// SelectedByListing lists every shortest route of each trip, with every choice among parallel edges that tie.
func (p Problem) SelectedByListing(isSelected []bool) Selected {
	selected := p.newSelected()
	for paths := range p.eachSource {
		// This loads one route, and then each route that is one edge longer. The route's share is the
		// part of one path that it stands for, which is less than 1 after a choice among parallel
		// edges. So it carries its pair's traffic, times that share, divided by the pair's number of
		// paths.
		var extend func(vertices, edges []int, share *big.Rat)
		extend = func(vertices, edges []int, share *big.Rat) {
			last := int32(vertices[len(vertices)-1])
			// The count is a big.Float, which turns into a fraction exactly. tripsBetween is the
			// total of the pair's trips, as a new fraction.
			pathCount, _ := paths.pathCount[last].Rat(nil)
			traffic := p.tripsBetween(paths.source, last)
			selected.addRoute(vertices, edges, traffic.Mul(traffic, share).Quo(traffic, pathCount), isSelected)
			for _, a := range paths.tight {
				if a.tail != last {
					continue
				}
				divided := new(big.Rat).Quo(share, big.NewRat(int64(len(a.edges)), 1))
				for _, e := range a.edges {
					extend(append(vertices, int(a.head)), append(edges, e), divided)
				}
			}
		}
		extend([]int{int(paths.source)}, nil, big.NewRat(1, 1))
	}
	return selected
}

// SelectedByListing lists every best route of each trip along the lines.
func (l Lines) SelectedByListing(isSelected []bool) Selected {
	selected := l.newSelected()
	for source := range l.Vertices {
		for _, r := range l.Routes(source) {
			// The traffic of a pair is shared evenly by its best routes, whose number is Ties.
			traffic := l.amount(source, r.Lines[len(r.Lines)-1], r.Along)
			selected.addRoute(r.Lines, r.Edges, traffic.Quo(traffic, big.NewRat(int64(r.Ties), 1)), isSelected)
		}
	}
	return selected
}

// SelectedBySearch gives the same as SelectedByListing, up to rounding. It cuts each route at its first selected edge.
// The piece before that edge must avoid the selection, and the piece after it may be any shortest path.
func (p Problem) SelectedBySearch(isSelected []bool) Selected {
	selected := p.newSelected()
	for paths := range p.eachSource {
		// These are the shares of the paths to each vertex that have had no selected edge, and that have had one.
		notYet, already := make([]float64, p.Vertices), make([]float64, p.Vertices)
		notYet[paths.source] = 1
		for _, a := range paths.tight {
			share := paths.shareOfHead(a) / float64(len(a.edges))
			for _, e := range a.edges {
				already[a.head] += share * already[a.tail]
				if isSelected[e] {
					already[a.head] += share * notYet[a.tail]
				} else {
					notYet[a.head] += share * notYet[a.tail]
				}
			}
		}
		// These are all traffic that reaches each vertex, and the part of it that has a selected edge still ahead.
		all, ahead := make([]float64, p.Vertices), make([]float64, p.Vertices)
		for _, v := range paths.order {
			// At first this is only the traffic that ends at v. The backward pass adds what goes on
			// from v.
			all[v] = p.trafficTo(paths, v)
			if amount := all[v] * already[v]; amount > 0 {
				selected.Pairs[[2]int32{paths.source, v}] = amount
			}
		}
		for _, a := range slices.Backward(paths.tight) {
			share := paths.shareOfHead(a) / float64(len(a.edges))
			for _, e := range a.edges {
				fromHereOn := ahead[a.head]
				if isSelected[e] {
					fromHereOn = all[a.head]
				}
				// All traffic counts on the paths that have had a selected edge before e. On the
				// others, only that counts which has one at e or later.
				load := share * (already[a.tail]*all[a.head] + notYet[a.tail]*fromHereOn)
				selected.Edges[e] += load
				if a.tail != paths.source {
					selected.Vertices[a.tail] += load
				}
				all[a.tail] += share * all[a.head]
				ahead[a.tail] += share * fromHereOn
			}
		}
	}
	return selected
}
