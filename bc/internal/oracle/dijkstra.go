package oracle

// This file is Dijkstra's algorithm in big integers, which are much quicker than fractions.
//
// A length is first multiplied by the common denominator of all lengths, which makes it a whole number of units. That
// number is shifted up by zeroBits, and the low bits count a route's edges of length 0. Comparing two such keys thus
// compares the lengths first and those counts second, as span.compare does.
//
// Problem.arcs gives one arc for each tail and head that an open edge joins. An arc's span is its
// exact length, with its number of zeros, which is 0 or 1.

import (
	"container/heap"
	"math/big"
)

// zeroBits is the number of low bits of a key, which is enough for the zeros of any route.
const zeroBits = 32

// A keyedArc is an arc with the key of its span.
type keyedArc struct {
	*arc
	key *big.Int
}

// A keyedGraph is a problem's graph, ready for searches.
type keyedGraph struct {
	leaving     [][]keyedArc // by tail
	isZone      []bool
	denominator *big.Int // the number of units in a length of 1
	limit       *big.Int // the least key that is beyond the cutoff, or nil if there is no cutoff
}

// keyedGraph lists the problem's arcs by their tails, and turns their spans and the cutoff into keys.
func (p Problem) keyedGraph() keyedGraph {
	arcs := p.arcs()
	g := keyedGraph{
		leaving:     make([][]keyedArc, p.Vertices),
		isZone:      make([]bool, p.Vertices),
		denominator: commonDenominator(arcs),
	}
	for _, a := range arcs {
		key := keyOf(g.wholeUnits(a.length), a.zeros)
		g.leaving[a.tail] = append(g.leaving[a.tail], keyedArc{arc: a, key: key})
	}
	for _, v := range p.Zones {
		g.isZone[v] = true
	}
	if p.Cutoff != nil {
		// A route of one more unit is beyond the cutoff. Any shorter route is within it, whatever its
		// zeros.
		unitsWithin := g.wholeUnits(decimal(*p.Cutoff))
		g.limit = keyOf(new(big.Int).Add(unitsWithin, big.NewInt(1)), 0)
	}
	return g
}

// commonDenominator returns the least common multiple of the denominators of the arcs' lengths.
func commonDenominator(arcs []*arc) *big.Int {
	multiple := big.NewInt(1)
	for _, a := range arcs {
		divisor := new(big.Int).GCD(nil, nil, multiple, a.length.Denom())
		multiple.Mul(multiple, new(big.Int).Quo(a.length.Denom(), divisor))
	}
	return multiple
}

// wholeUnits returns the number of units in a length, rounded down.
func (g keyedGraph) wholeUnits(length *big.Rat) *big.Int {
	units := new(big.Int).Mul(length.Num(), g.denominator)
	return units.Quo(units, length.Denom())
}

// keyOf returns the key of a route of so many units, with so many edges of length 0.
func keyOf(units *big.Int, zeros int) *big.Int {
	key := new(big.Int).Lsh(units, zeroBits)
	return key.Add(key, big.NewInt(int64(zeros)))
}

// shortestPaths holds the shortest paths from one source to the vertices in its reach, that is, within the cutoff.
type shortestPaths struct {
	graph   keyedGraph
	source  int32
	order   []int32    // the vertices in reach, from the nearest on
	reached []bool     // by vertex; each search makes a new slice, so a caller may keep it
	tight   []keyedArc // all arcs into a vertex come before the arcs out of it
	// These are indexed by vertex, and are valid only for vertices in reach.
	key       []big.Int   // of the distance
	pathCount []big.Float // rounded, but with an exponent that cannot overflow
}

// eachSource yields the shortest paths from each vertex that sends anything. It reuses the value that it yields.
func (p Problem) eachSource(yield func(*shortestPaths) bool) {
	paths := &shortestPaths{
		graph:     p.keyedGraph(),
		key:       make([]big.Int, p.Vertices),
		pathCount: make([]big.Float, p.Vertices),
	}
	isOrigin := make([]bool, p.Vertices)
	for pair := range p.Trips {
		isOrigin[pair[0]] = true
	}
	for source := range int32(p.Vertices) {
		lacksTrips := p.Trips != nil && !isOrigin[source]
		if weight(p.Send, source) == 0 || lacksTrips {
			continue
		}
		paths.source = source
		paths.findDistances()
		paths.findTightArcs()
		paths.countPaths()
		if !yield(paths) {
			return
		}
	}
}

// arcsFrom returns the arcs by which a route may go on from u. A route may start at a zone, but not pass one.
func (s *shortestPaths) arcsFrom(u int32) []keyedArc {
	if u != s.source && s.graph.isZone[u] {
		return nil
	}
	return s.graph.leaving[u]
}

// findDistances fills in key, reached and order by Dijkstra's algorithm. A vertex enters the heap again each time
// its label improves, and its older entries are passed over.
func (s *shortestPaths) findDistances() {
	s.order = nil
	s.reached = make([]bool, len(s.key))
	settled := make([]bool, len(s.key))
	s.key[s.source].SetInt64(0)
	s.reached[s.source] = true
	waiting := &labelHeap{{vertex: s.source, key: new(big.Int)}}
	route := new(big.Int)
	for waiting.Len() > 0 {
		u := heap.Pop(waiting).(label).vertex
		if settled[u] {
			continue
		}
		settled[u] = true
		s.order = append(s.order, u)
		for _, a := range s.arcsFrom(u) {
			route.Add(&s.key[u], a.key)
			withinCutoff := s.graph.limit == nil || route.Cmp(s.graph.limit) < 0
			improves := !s.reached[a.head] || route.Cmp(&s.key[a.head]) < 0
			if withinCutoff && improves {
				s.reached[a.head] = true
				s.key[a.head].Set(route)
				heap.Push(waiting, label{vertex: a.head, key: new(big.Int).Set(route)})
			}
		}
	}
}

// findTightArcs lists the arcs whose key makes up the difference between the keys of their ends. It takes the tails in
// the order of the search, so all arcs into a vertex come before the arcs out of it.
func (s *shortestPaths) findTightArcs() {
	s.tight = s.tight[:0]
	route := new(big.Int)
	for _, u := range s.order {
		for _, a := range s.arcsFrom(u) {
			route.Add(&s.key[u], a.key)
			if s.reached[a.head] && route.Cmp(&s.key[a.head]) == 0 {
				s.tight = append(s.tight, a)
			}
		}
	}
}

// countPaths fills in pathCount, forward along the tight arcs.
func (s *shortestPaths) countPaths() {
	for _, v := range s.order {
		s.pathCount[v].SetInt64(0)
	}
	s.pathCount[s.source].SetInt64(1)
	for _, a := range s.tight {
		s.pathCount[a.head].Add(&s.pathCount[a.head], &s.pathCount[a.tail])
	}
}

// shareOfHead returns the share of the shortest paths to a tight arc's head that come by that arc.
func (s *shortestPaths) shareOfHead(a keyedArc) float64 {
	share, _ := new(big.Float).Quo(&s.pathCount[a.tail], &s.pathCount[a.head]).Float64()
	return share
}

// distanceTo returns the distance of a vertex in reach, rounded to a float.
func (s *shortestPaths) distanceTo(v int32) float64 {
	units := new(big.Float).SetInt(new(big.Int).Rsh(&s.key[v], zeroBits))
	denominator := new(big.Float).SetInt(s.graph.denominator)
	distance, _ := units.Quo(units, denominator).Float64()
	return distance
}

// A label is a tentative distance of a vertex.
type label struct {
	vertex int32
	key    *big.Int
}

// labelHeap lets package heap keep the least label first.
type labelHeap []label

func (h labelHeap) Len() int           { return len(h) }
func (h labelHeap) Less(i, j int) bool { return h[i].key.Cmp(h[j].key) < 0 }
func (h labelHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *labelHeap) Push(item any)     { *h = append(*h, item.(label)) }

func (h *labelHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
