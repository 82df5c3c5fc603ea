// Package oracle computes betweenness and distances from their definitions, for tests. It shares no code with the
// engines, and compares lengths exactly, so that rounding never decides which routes tie.
//
// It has two methods. Scores (scores.go) shares no idea with the engines either. It takes all distances from Floyd and
// Warshall's algorithm, and asks of every pair and every vertex or edge what share of the pair's shortest paths passes
// there, in exact fractions. Searched (searched.go) is Brandes' algorithm as a textbook has it, and serves graphs that
// are too large for Scores.
//
// An arc is one direction of an edge. An arc is tight for a source if it lies on a shortest path from that source.
package oracle

import (
	"math"
	"math/big"
	"strconv"
)

// Problem mirrors the input of package bc. Each number counts as the decimal that it prints as, so that 0.1 + 0.2
// equals 0.3.
type Problem struct {
	Vertices      int
	Directed      bool
	Tails, Heads  []int32   // the ends of each edge
	Lengths       []float64 // of each edge; nil means all 1, and infinity closes an edge
	Send, Receive []float64 // the weights of each vertex; nil means all 1
	Cutoff        *float64  // Unless it is nil, only pairs at most this far apart count.
	Zones         []int32   // Routes may not pass these vertices. Scores and GroupScorer ignore them.
	Endpoints     bool      // whether a path also counts for its two ends
	// Trips, if not nil, has the amounts of each pair of an origin and a destination that sends anything.
	Trips map[[2]int32][]float64
	// Decay makes a pair count exp(-Decay * distance) times. That exponential is a float64, and so is not exact.
	Decay float64
}

// A span is the length of a route, with its number of edges of length 0. Of two routes of equal length, the route with
// fewer such edges is the shorter, so that no shortest path can go round a cycle.
type span struct {
	length *big.Rat // nil if there is no route
	zeros  int
}

func (a span) exists() bool { return a.length != nil }

// plus returns the span of one route followed by another.
func (a span) plus(b span) span {
	if !a.exists() || !b.exists() {
		return span{}
	}
	return span{length: new(big.Rat).Add(a.length, b.length), zeros: a.zeros + b.zeros}
}

// compare is negative if a is shorter than b, 0 if they tie, and otherwise positive. A missing route is the longest.
func (a span) compare(b span) int {
	switch {
	case !a.exists() && !b.exists():
		return 0
	case !a.exists():
		return 1
	case !b.exists():
		return -1
	case a.length.Cmp(b.length) != 0:
		return a.length.Cmp(b.length)
	default:
		return a.zeros - b.zeros
	}
}

// decimal returns the shortest decimal that rounds to a finite float, as a new fraction.
func decimal(value float64) *big.Rat {
	fraction, _ := new(big.Rat).SetString(strconv.FormatFloat(value, 'g', -1, 64))
	return fraction
}

// exact returns the decimal of values[i] as a new fraction, or 1 if values is nil.
func exact(values []float64, i int) *big.Rat {
	if values == nil {
		return big.NewRat(1, 1)
	}
	return decimal(values[i])
}

func nearestFloat(fraction *big.Rat) float64 {
	value, _ := fraction.Float64()
	return value
}

// rounded returns the nearest float to each of the fractions.
func rounded(fractions []big.Rat) []float64 {
	values := make([]float64, len(fractions))
	for i := range fractions {
		values[i] = nearestFloat(&fractions[i])
	}
	return values
}

// An arc stands for all edges from its tail to its head. It has the span of the shortest of them.
type arc struct {
	tail, head int32
	span
	edges []int // the parallel edges that have this span, and share the arc's load equally
}

// arcs returns the problem's arcs in the order of their first edges. Loops and closed edges give no arcs.
func (p Problem) arcs() (arcs []*arc) {
	byEnds := map[[2]int32]*arc{}
	add := func(u, v int32, e int, edgeSpan span) {
		ends := [2]int32{u, v}
		if byEnds[ends] == nil {
			byEnds[ends] = &arc{tail: u, head: v}
			arcs = append(arcs, byEnds[ends])
		}
		a := byEnds[ends]
		// A new arc has no span yet, and so any edge is shorter.
		switch order := edgeSpan.compare(a.span); {
		case order < 0:
			a.span = edgeSpan
			a.edges = []int{e}
		case order == 0:
			a.edges = append(a.edges, e)
		}
	}
	for e, u := range p.Tails {
		v := p.Heads[e]
		isClosed := p.Lengths != nil && math.IsInf(p.Lengths[e], 1)
		if u == v || isClosed {
			continue
		}
		edgeSpan := span{length: exact(p.Lengths, e)}
		if edgeSpan.length.Sign() == 0 {
			edgeSpan.zeros = 1
		}
		add(u, v, e, edgeSpan)
		if !p.Directed {
			add(v, u, e, edgeSpan)
		}
	}
	return arcs
}
