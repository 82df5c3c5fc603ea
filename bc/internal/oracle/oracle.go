// Package oracle is the definition of betweenness in exact fractions, for tests.
//
// It shares no code with the engines. Scores shares no idea either: it takes all distances from Floyd
// and Warshall, and asks of every pair and every vertex or edge what share of the pair's paths passes
// it. Searched serves graphs that are too large for that.
package oracle

import (
	"math"
	"math/big"
	"slices"
	"strconv"
)

// Problem mirrors the input of package bc. Lengths count as the decimals that they print as.
type Problem struct {
	Vertices      int
	Directed      bool
	Tails, Heads  []int32
	Lengths       []float64 // nil means all 1
	Send, Receive []float64 // nil means all 1
	Cutoff        *float64
	Zones         []int32 // Only the methods that search from each source honour these.
	Endpoints     bool
	// Trips, if not nil, has the amounts of each pair that sends anything.
	Trips map[[2]int32][]float64
	// Decay is the one thing that is not exact: the exponential of each exact distance is a float64.
	Decay float64
}

// span is the length of a route, with its number of zero-length edges to break ties.
type span struct {
	length *big.Rat // nil if there is no route
	zeros  int
}

func (a span) plus(b span) span {
	if a.length == nil || b.length == nil {
		return span{}
	}
	return span{new(big.Rat).Add(a.length, b.length), a.zeros + b.zeros}
}

func (a span) compare(b span) int {
	switch {
	case a.length == nil && b.length == nil:
		return 0
	case a.length == nil:
		return 1
	case b.length == nil:
		return -1
	case a.length.Cmp(b.length) != 0:
		return a.length.Cmp(b.length)
	default:
		return a.zeros - b.zeros
	}
}

func exact(values []float64, i int) *big.Rat {
	if values == nil {
		return big.NewRat(1, 1)
	}
	value, _ := new(big.Rat).SetString(strconv.FormatFloat(values[i], 'g', -1, 64))
	return value
}

func square[T any](n int) [][]T {
	rows := make([][]T, n)
	for i := range rows {
		rows[i] = make([]T, n)
	}
	return rows
}

// arc is the shortest of the edges from tail to head, and all edges that are as short.
type arc struct {
	tail, head int32
	span
	edges []int
}

func (p Problem) arcs() (arcs []*arc) {
	byEnds := map[[2]int32]*arc{}
	add := func(u, v int32, e int, s span) {
		known := byEnds[[2]int32{u, v}]
		if known == nil {
			known = &arc{tail: u, head: v}
			byEnds[[2]int32{u, v}], arcs = known, append(arcs, known)
		}
		if order := s.compare(known.span); order < 0 {
			known.span, known.edges = s, []int{e}
		} else if order == 0 {
			known.edges = append(known.edges, e)
		}
	}
	for e, u := range p.Tails {
		v := p.Heads[e]
		if u == v || p.Lengths != nil && math.IsInf(p.Lengths[e], 1) {
			continue
		}
		s := span{length: exact(p.Lengths, e)}
		if s.length.Sign() == 0 {
			s.zeros = 1
		}
		add(u, v, e, s)
		if !p.Directed {
			add(v, u, e, s)
		}
	}
	return arcs
}

func distances(n int, arcs []*arc) [][]span {
	dist := square[span](n)
	for v := range n {
		dist[v][v].length = new(big.Rat)
	}
	for _, a := range arcs {
		dist[a.tail][a.head] = a.span
	}
	for via := range n {
		for s := range n {
			for t := range n {
				if route := dist[s][via].plus(dist[via][t]); route.compare(dist[s][t]) < 0 {
					dist[s][t] = route
				}
			}
		}
	}
	return dist
}

// countPaths returns the number of shortest paths to each vertex from a source at these distances,
// and the arcs on them.
func countPaths(source int, dist []span, arcs []*arc) (count []big.Int, tight []*arc) {
	for _, a := range arcs {
		if dist[a.tail].length != nil && dist[a.tail].plus(a.span).compare(dist[a.head]) == 0 {
			tight = append(tight, a)
		}
	}
	slices.SortFunc(tight, func(a, b *arc) int { return dist[a.head].compare(dist[b.head]) })
	count = make([]big.Int, len(dist))
	count[source].SetInt64(1)
	for _, a := range tight {
		count[a.head].Add(&count[a.head], &count[a.tail])
	}
	return count, tight
}

// Scores returns the nearest floats to the exact scores of the vertices and the edges.
func (p Problem) Scores() (vertices, edges []float64) {
	n, arcs := p.Vertices, p.arcs()
	dist, count, tight := distances(n, arcs), make([][]big.Int, n), make([][]*arc, n)
	for s := range n {
		count[s], tight[s] = countPaths(s, dist[s], arcs)
	}
	through, along, passes := make([]big.Rat, n), make([]big.Rat, len(p.Tails)), make([]bool, n)
	for s := range n {
		for t := range n {
			if s == t || !p.within(dist[s][t]) {
				continue
			}
			perPath := p.demand(s, t, dist[s][t].length)
			perPath.Quo(perPath, new(big.Rat).SetInt(&count[s][t]))
			add := func(sum *big.Rat, before, after *big.Int, sharers int) {
				share := new(big.Rat).SetFrac(new(big.Int).Mul(before, after), big.NewInt(int64(sharers)))
				sum.Add(sum, share.Mul(share, perPath))
			}
			for v := range n {
				passes[v] = dist[s][v].plus(dist[v][t]).compare(dist[s][t]) == 0
				if passes[v] && (p.Endpoints || v != s && v != t) {
					add(&through[v], &count[s][v], &count[v][t], 1)
				}
			}
			for _, a := range tight[s] {
				for _, e := range a.edges {
					if passes[a.head] {
						add(&along[e], &count[s][a.tail], &count[a.head][t], len(a.edges))
					}
				}
			}
		}
	}
	return rounded(through), rounded(along)
}

func rounded(exact []big.Rat) []float64 {
	values := make([]float64, len(exact))
	for i := range exact {
		values[i], _ = exact[i].Float64()
	}
	return values
}
