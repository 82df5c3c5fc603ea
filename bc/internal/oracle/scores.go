package oracle

// This file scores vertices, edges and groups straight from the definitions, in exact fractions and cubic time.
//
// A span is the exact length of a route with its number of zeros, and does not exist if there is no
// route. An arc has a span, and lists the parallel edges that tie for it and so share its load.
// Problem.within tests a span against the cutoff, and Problem.amount is the traffic between two
// vertices.

import (
	"math/big"
	"slices"
)

// allPairs holds the shortest paths between all vertices. Each field is indexed by the source first.
type allPairs struct {
	distance  [][]span    // by source and target
	pathCount [][]big.Int // by source and target
	tight     [][]*arc    // by source; all arcs into a vertex come before the arcs out of it
}

// allPairs finds the distances between all vertices, and from those the tight arcs and path counts of each source.
func (p Problem) allPairs() allPairs {
	arcs := p.arcs()
	all := allPairs{
		distance:  floydWarshall(p.Vertices, arcs),
		pathCount: make([][]big.Int, p.Vertices),
		tight:     make([][]*arc, p.Vertices),
	}
	for s := range p.Vertices {
		all.tight[s] = tightArcs(all.distance[s], arcs)
		all.pathCount[s] = countPaths(s, p.Vertices, all.tight[s])
	}
	return all
}

// floydWarshall returns the distances between n vertices, by source and target.
func floydWarshall(n int, arcs []*arc) [][]span {
	distance := make([][]span, n)
	for v := range n {
		distance[v] = make([]span, n)
		distance[v][v].length = new(big.Rat)
	}
	for _, a := range arcs {
		distance[a.tail][a.head] = a.span
	}
	for via := range n {
		for s := range n {
			for t := range n {
				route := distance[s][via].plus(distance[via][t])
				if route.compare(distance[s][t]) < 0 {
					distance[s][t] = route
				}
			}
		}
	}
	return distance
}

// tightArcs returns the arcs on shortest paths from a source that has these distances, with the nearest heads first.
func tightArcs(distance []span, arcs []*arc) (tight []*arc) {
	for _, a := range arcs {
		route := distance[a.tail].plus(a.span)
		if route.exists() && route.compare(distance[a.head]) == 0 {
			tight = append(tight, a)
		}
	}
	slices.SortFunc(tight, func(a, b *arc) int { return distance[a.head].compare(distance[b.head]) })
	return tight
}

// countPaths returns the number of paths from a source to each of n vertices, along arcs in the order of tightArcs.
func countPaths(source, n int, tight []*arc) []big.Int {
	pathCount := make([]big.Int, n)
	pathCount[source].SetInt64(1)
	for _, a := range tight {
		pathCount[a.head].Add(&pathCount[a.head], &pathCount[a.tail])
	}
	return pathCount
}

// Scores returns the nearest floats to the exact scores of the vertices and the edges.
func (p Problem) Scores() (vertices, edges []float64) {
	all := p.allPairs()
	vertexLoads := make([]big.Rat, p.Vertices)
	edgeLoads := make([]big.Rat, len(p.Tails))
	for s := range p.Vertices {
		for t := range p.Vertices {
			if s != t && p.within(all.distance[s][t]) {
				p.addPair(all, s, t, vertexLoads, edgeLoads)
			}
		}
	}
	return rounded(vertexLoads), rounded(edgeLoads)
}

// addPair adds the traffic from s to t to the loads. The number of shortest paths that pass a vertex or an arc is the
// path count from s up to there, times the path count from there to t.
func (p Problem) addPair(all allPairs, s, t int, vertexLoads, edgeLoads []big.Rat) {
	trafficPerPath := p.amount(s, t, all.distance[s][t].length)
	trafficPerPath.Quo(trafficPerPath, new(big.Rat).SetInt(&all.pathCount[s][t]))
	addPaths := func(load *big.Rat, pathsBefore, pathsAfter *big.Int, sharedBy int) {
		paths := new(big.Int).Mul(pathsBefore, pathsAfter)
		traffic := new(big.Rat).SetFrac(paths, big.NewInt(int64(sharedBy)))
		traffic.Mul(traffic, trafficPerPath)
		load.Add(load, traffic)
	}

	isOnPath := make([]bool, p.Vertices)
	for v := range p.Vertices {
		route := all.distance[s][v].plus(all.distance[v][t])
		isOnPath[v] = route.compare(all.distance[s][t]) == 0
		isEnd := v == s || v == t
		if isOnPath[v] && (p.Endpoints || !isEnd) {
			addPaths(&vertexLoads[v], &all.pathCount[s][v], &all.pathCount[v][t], 1)
		}
	}
	for _, a := range all.tight[s] {
		// An arc that is tight from s lies on a shortest path to t exactly if its head does.
		if !isOnPath[a.head] {
			continue
		}
		for _, e := range a.edges {
			addPaths(&edgeLoads[e], &all.pathCount[s][a.tail], &all.pathCount[a.head][t], len(a.edges))
		}
	}
}

// GroupScorer returns a function that gives the betweenness of a group of vertices. The shortest paths of a pair that
// meet the group are all its shortest paths, less those that are left when the group is deleted.
func (p Problem) GroupScorer() func(group []int32) float64 {
	all := p.allPairs()
	return func(group []int32) float64 {
		isMember := make([]bool, p.Vertices)
		for _, v := range group {
			isMember[v] = true
		}
		touchesGroup := func(a *arc) bool { return isMember[a.tail] || isMember[a.head] }

		score := new(big.Rat)
		for s := range p.Vertices {
			arcsLeft := slices.DeleteFunc(slices.Clone(all.tight[s]), touchesGroup)
			pathsLeft := countPaths(s, p.Vertices, arcsLeft)
			for t := range p.Vertices {
				hasPath := s != t && all.distance[s][t].exists()
				endsInGroup := isMember[s] || isMember[t]
				if hasPath && (p.Endpoints || !endsInGroup) {
					pathsMeeting := new(big.Int).Sub(&all.pathCount[s][t], &pathsLeft[t])
					score.Add(score, new(big.Rat).SetFrac(pathsMeeting, &all.pathCount[s][t]))
				}
			}
		}
		return nearestFloat(score)
	}
}
