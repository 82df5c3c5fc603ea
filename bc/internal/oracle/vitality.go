package oracle

// This file defines vitality: what the pairs lose when one vertex or edge is closed. Each pair counts
// by its amount. Stranded adds up the pairs that are left without a route, and Detour the extra
// distance of the others. Harmonic is the fall in 1/distance, and Gravity the fall in exp(-decay *
// distance).

import (
	"math"
	"math/big"
	"slices"
)

// Loss is what the pairs that had a route lose when one vertex or edge is closed.
type Loss struct{ Stranded, Detour, Harmonic, Gravity float64 }

// routeLengths are the exact lengths of the best route of a pair. Only on angular lines does gravity decay over
// another length than the distance.
type routeLengths struct{ distance, decaying *big.Rat }

// routeTable has the best route of each ordered pair of different vertices that has one within the cutoff.
type routeTable map[[2]int32]routeLengths

// Losses closes some edges in turn, or else some vertices, and finds all routes again each time. The Decay is that
// of gravity, and leaves the weights of the pairs alone.
func (p Problem) Losses(ofEdges bool, closed []int32) []Loss {
	return p.losses(Problem.routeTable, ofEdges, closed)
}

// Losses is that of a Problem, for the routes along lines.
func (l Lines) Losses(ofEdges bool, closed []int32) []Loss {
	routesIn := func(p Problem) routeTable {
		changed := l
		changed.Problem = p
		return changed.routeTable()
	}
	return l.losses(routesIn, ofEdges, closed)
}

// routeTable searches from each vertex that sends anything, and lists the exact distances. A vertex's
// key, without its low zeroBits bits, is its distance as a whole number of units, and a length of 1
// has denominator units.
func (p Problem) routeTable() routeTable {
	routes := routeTable{}
	for paths := range p.eachSource {
		for _, v := range paths.order[1:] {
			distance := new(big.Rat).SetFrac(new(big.Int).Rsh(&paths.key[v], zeroBits), paths.graph.denominator)
			routes[[2]int32{paths.source, v}] = routeLengths{distance: distance, decaying: distance}
		}
	}
	return routes
}

// routeTable lists the best routes from each line. Cost is a route's sum over its turns, and Along is
// its length. Tied routes agree in both.
func (l Lines) routeTable() routeTable {
	routes := routeTable{}
	for source := range l.Vertices {
		for _, r := range l.Routes(source) {
			pair := [2]int32{int32(source), int32(r.Lines[len(r.Lines)-1])}
			routes[pair] = routeLengths{distance: r.Cost, decaying: r.Along}
		}
	}
	return routes
}

// losses compares the routes before and after each closure, for any way of finding routes. The pairs that start or end
// at a closed vertex do not count.
func (p Problem) losses(routesIn func(Problem) routeTable, ofEdges bool, closed []int32) []Loss {
	// With its own Decay at 0, the problem gives each pair an amount that needs no distance.
	decay := p.Decay
	p.Decay = 0
	before := routesIn(p)
	losses := make([]Loss, len(closed))
	for i, element := range closed {
		after := routesIn(p.closing(ofEdges, element))
		for pair, route := range before {
			if !ofEdges && slices.Contains(pair[:], element) {
				continue
			}
			detoured, hasRoute := after[pair]
			if hasRoute && route.distance.Cmp(detoured.distance) == 0 && route.decaying.Cmp(detoured.decaying) == 0 {
				continue
			}
			weight, _ := p.amount(int(pair[0]), int(pair[1]), nil).Float64()
			if hasRoute {
				losses[i].addDetour(weight, route, detoured, decay)
			} else {
				losses[i].addStranded(weight, route, decay)
			}
		}
	}
	return losses
}

// closing returns the problem with one edge at an infinite length, or with one vertex as a zone.
func (p Problem) closing(isEdge bool, element int32) Problem {
	if !isEdge {
		p.Zones = append(slices.Clone(p.Zones), element)
		return p
	}
	if p.Lengths == nil {
		p.Lengths = slices.Repeat([]float64{1}, len(p.Tails))
	}
	p.Lengths = slices.Clone(p.Lengths)
	p.Lengths[element] = math.Inf(1)
	return p
}

// Each term of a loss is exact before it is rounded to a float64, but for the exponentials.

// addStranded adds the loss of a pair that has no route left.
func (l *Loss) addStranded(weight float64, route routeLengths, decay float64) {
	l.Stranded += weight
	if route.distance.Sign() > 0 {
		l.Harmonic += weightedFloat(weight, new(big.Rat).Inv(route.distance))
	}
	l.Gravity += weight * math.Exp(-weightedFloat(decay, route.decaying))
}

// addDetour adds the loss of a pair whose route has changed.
func (l *Loss) addDetour(weight float64, before, after routeLengths, decay float64) {
	l.Detour += weightedFloat(weight, new(big.Rat).Sub(after.distance, before.distance))
	// A pair at the distance 0 has no reciprocal to lose.
	if before.distance.Sign() > 0 {
		fall := new(big.Rat).Inv(before.distance)
		l.Harmonic += weightedFloat(weight, fall.Sub(fall, new(big.Rat).Inv(after.distance)))
	}
	// The fall is exp(-decay*before) * (1 - exp(-longer)), and Expm1 keeps the digits of a small
	// fall.
	longer := weightedFloat(decay, new(big.Rat).Sub(after.decaying, before.decaying))
	l.Gravity -= weight * math.Exp(-weightedFloat(decay, before.decaying)) * math.Expm1(-longer)
}

// weightedFloat is the nearest float64 to weight * value.
func weightedFloat(weight float64, value *big.Rat) float64 {
	product, _ := new(big.Rat).Mul(new(big.Rat).SetFloat64(weight), value).Float64()
	return product
}
