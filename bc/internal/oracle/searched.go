package oracle

import (
	"container/heap"
	"math"
	"math/big"
	"slices"
)

// tree is the shortest paths from one source.
type tree struct {
	source  int32
	order   []int32 // the vertices in reach, from the nearest on
	reached []bool
	tight   []wholeArc // all arcs into a vertex come before those out of it
	dist    []big.Int
	count   []big.Float
	unit    *big.Int
}

// trees is the textbook's search from each source, for graphs of thousands of vertices. Distances are
// exact. Path counts cannot overflow, and are rounded like the sums of loads.
func (p Problem) trees(yield func(*tree) bool) {
	leaving, limit, denominator := p.wholeArcs()
	t := &tree{dist: make([]big.Int, p.Vertices), count: make([]big.Float, p.Vertices), unit: denominator}
	isOrigin := make([]bool, p.Vertices)
	for pair := range p.Trips {
		isOrigin[pair[0]] = true
	}
	isZone := make([]bool, p.Vertices)
	for _, v := range p.Zones {
		isZone[v] = true
	}
	var route big.Int
	for source := range int32(p.Vertices) {
		if weight(p.Send, source) == 0 || p.Trips != nil && !isOrigin[source] {
			continue
		}
		onward := func(u int32) []wholeArc {
			if u != source && isZone[u] {
				return nil
			}
			return leaving[u]
		}
		t.source, t.tight = source, t.tight[:0]
		t.order, t.reached = settle(source, onward, limit, t.dist)
		for _, u := range t.order {
			t.count[u].SetInt64(0)
			for _, a := range onward(u) {
				if t.reached[a.head] && route.Add(&t.dist[u], a.whole).Cmp(&t.dist[a.head]) == 0 {
					t.tight = append(t.tight, a)
				}
			}
		}
		t.count[source].SetInt64(1)
		for _, a := range t.tight {
			t.count[a.head].Add(&t.count[a.head], &t.count[a.tail])
		}
		if !yield(t) {
			return
		}
	}
}

func weight(weights []float64, v int32) float64 {
	if weights == nil {
		return 1
	}
	return weights[v]
}

// share is that of the paths to an arc's head which come by the arc.
func (t *tree) share(a wholeArc) float64 {
	share, _ := new(big.Float).Quo(&t.count[a.tail], &t.count[a.head]).Float64()
	return share
}

func (t *tree) distance(v int32) float64 {
	whole := new(big.Float).SetInt(new(big.Int).Rsh(&t.dist[v], zeroBits))
	distance, _ := whole.Quo(whole, new(big.Float).SetInt(t.unit)).Float64()
	return distance
}

// Searched is Scores by a search from each source.
func (p Problem) Searched() (vertices, edges []float64) {
	vertices, edges = make([]float64, p.Vertices), make([]float64, len(p.Tails))
	ending, onward := make([]float64, p.Vertices), make([]float64, p.Vertices)
	for t := range p.trees {
		for _, v := range t.order {
			ending[v], onward[v] = weight(p.Send, t.source)*weight(p.Receive, v), 0
			if p.Trips != nil {
				ending[v], _ = p.demand(int(t.source), int(v), nil).Float64()
			} else if p.Decay != 0 {
				ending[v] *= math.Exp(-p.Decay * t.distance(v))
			}
		}
		for _, a := range slices.Backward(t.tight) {
			share := t.share(a)
			flow := share * (ending[a.head] + onward[a.head])
			onward[a.tail] += flow
			if a.tail != t.source || p.Endpoints {
				vertices[a.tail] += flow
			}
			if p.Endpoints {
				vertices[a.head] += share * ending[a.head]
			}
			for _, e := range a.edges {
				edges[e] += flow / float64(len(a.edges))
			}
		}
	}
	return vertices, edges
}

// Unrouted is the total of the trips that have no route within the cutoff.
func (p Problem) Unrouted() float64 {
	reached, total := map[int32][]bool{}, make([]big.Rat, 1)
	for t := range p.trees {
		reached[t.source] = t.reached
	}
	for pair := range p.Trips {
		if !reached[pair[0]][pair[1]] {
			total[0].Add(&total[0], p.demand(int(pair[0]), int(pair[1]), nil))
		}
	}
	return rounded(total)[0]
}

// Meeting is the traffic whose path has a member of the group on it, ends included.
func (p Problem) Meeting(group []int32) (total float64) {
	for t := range p.trees {
		met := make([]float64, p.Vertices) // the share of the paths to each vertex
		for _, a := range t.tight {
			if slices.Contains(group, a.tail) || slices.Contains(group, a.head) {
				met[a.head] += t.share(a)
			} else {
				met[a.head] += t.share(a) * met[a.tail]
			}
		}
		for _, v := range t.order {
			total += weight(p.Send, t.source) * weight(p.Receive, v) * met[v]
		}
	}
	return total
}

// Pair is two different vertices, of which the first sends anything, and the second receives anything and
// is in reach.
type Pair struct {
	Source, Target int32
	Distance       float64 // the nearest float to the exact one
}

// Pairs yields all of them, by source.
func (p Problem) Pairs(yield func(Pair) bool) {
	for t := range p.trees {
		for _, v := range t.order[1:] {
			if weight(p.Receive, v) > 0 && !yield(Pair{t.source, v, t.distance(v)}) {
				return
			}
		}
	}
}

// wholeArc has its length as a whole number, in whose lowest zeroBits the zeros are counted.
type wholeArc struct {
	*arc
	whole *big.Int
}

const zeroBits = 32

// wholeArcs returns the arcs by tail, a distance that is just beyond the cutoff or nil, and what
// the lengths were multiplied by.
func (p Problem) wholeArcs() (leaving [][]wholeArc, limit, denominator *big.Int) {
	arcs, denominator := p.arcs(), big.NewInt(1)
	for _, a := range arcs {
		common := new(big.Int).GCD(nil, nil, denominator, a.length.Denom())
		denominator.Mul(denominator, common.Quo(a.length.Denom(), common))
	}
	whole := func(length *big.Rat, units, zeros int) *big.Int {
		x := new(big.Int).Mul(length.Num(), denominator)
		x.Quo(x, length.Denom()).Add(x, big.NewInt(int64(units)))
		return x.Lsh(x, zeroBits).Add(x, big.NewInt(int64(zeros)))
	}
	leaving = make([][]wholeArc, p.Vertices)
	for _, a := range arcs {
		leaving[a.tail] = append(leaving[a.tail], wholeArc{a, whole(a.length, 0, a.zeros)})
	}
	if p.Cutoff != nil {
		limit = whole(exact([]float64{*p.Cutoff}, 0), 1, 0)
	}
	return leaving, limit, denominator
}

// settle fills in the distances below limit, and lists their vertices from the nearest on.
func settle(source int32, leaving func(int32) []wholeArc, limit *big.Int, dist []big.Int) (order []int32, reached []bool) {
	reached, done := make([]bool, len(dist)), make([]bool, len(dist))
	waiting, route := &candidates{{source, new(big.Int)}}, new(big.Int)
	dist[source].SetInt64(0)
	for reached[source] = true; waiting.Len() > 0; {
		u := heap.Pop(waiting).(candidate).vertex
		if done[u] {
			continue
		}
		done[u], order = true, append(order, u)
		for _, a := range leaving(u) {
			route.Add(&dist[u], a.whole)
			if (limit == nil || route.Cmp(limit) < 0) && (!reached[a.head] || route.Cmp(&dist[a.head]) < 0) {
				reached[a.head] = true
				heap.Push(waiting, candidate{a.head, new(big.Int).Set(dist[a.head].Set(route))})
			}
		}
	}
	return order, reached
}

type candidate struct {
	vertex int32
	dist   *big.Int
}

type candidates []candidate

func (c candidates) Len() int           { return len(c) }
func (c candidates) Less(i, j int) bool { return c[i].dist.Cmp(c[j].dist) < 0 }
func (c candidates) Swap(i, j int)      { c[i], c[j] = c[j], c[i] }
func (c *candidates) Push(item any)     { *c = append(*c, item.(candidate)) }

func (c *candidates) Pop() any {
	last := (*c)[len(*c)-1]
	*c = (*c)[:len(*c)-1]
	return last
}
