package oracle

// This file ranks targets by their exact distances. Edges of length 0 count for nothing there.
//
// Problem.eachSource searches from each vertex that sends anything. In its result, a vertex's key
// without the low zeroBits bits is its distance as a whole number of units, and a length of 1 has
// denominator units. Lines.Routes lists the best routes from a line, each with its Lines and its
// Cost.

import (
	"math/big"
	"slices"
)

// ranked sorts the targets that a source reaches by their distances, and keeps the order of those that are equally
// near. A distance is nil if there is no route. The source itself comes first.
func ranked(source int32, targets []int32, distanceTo func(target int32) *big.Rat) (pairs []Pair) {
	distances := map[int32]*big.Rat{}
	var others []int32
	for _, target := range targets {
		if target == source {
			pairs = append(pairs, Pair{Source: source, Target: source})
		} else if distances[target] = distanceTo(target); distances[target] != nil {
			others = append(others, target)
		}
	}
	slices.SortStableFunc(others, func(a, b int32) int { return distances[a].Cmp(distances[b]) })
	for _, target := range others {
		pairs = append(pairs, Pair{Source: source, Target: target, Distance: nearestFloat(distances[target])})
	}
	return pairs
}

// Ranked gives each source that sends anything all of the targets in its reach, the nearest first. The targets must
// not repeat.
func (p Problem) Ranked(targets []int32) map[int32][]Pair {
	bySource := map[int32][]Pair{}
	for paths := range p.eachSource {
		bySource[paths.source] = ranked(paths.source, targets, func(target int32) *big.Rat {
			if !paths.reached[target] {
				return nil
			}
			return new(big.Rat).SetFrac(new(big.Int).Rsh(&paths.key[target], zeroBits), paths.graph.denominator)
		})
	}
	return bySource
}

// Ranked gives each line all of the targets in its reach, by the cost of the best routes to them.
func (l Lines) Ranked(targets []int32) map[int32][]Pair {
	bySource := map[int32][]Pair{}
	for source := range int32(l.Vertices) {
		costs := make([]*big.Rat, l.Vertices)
		for _, r := range l.Routes(int(source)) {
			costs[r.Lines[len(r.Lines)-1]] = r.Cost
		}
		bySource[source] = ranked(source, targets, func(target int32) *big.Rat { return costs[target] })
	}
	return bySource
}
