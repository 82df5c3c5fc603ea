// Package twin merges vertices that have the same arcs in and out, in graphs without
// lengths. Twins are interchangeable, and none lies on a shortest path from another, so
// one vertex with a number of copies can stand for them all (after Puzis et al. 2014).
package twin

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
)

// Quotient is a problem with one vertex for each class of twins.
type Quotient struct {
	engine.Problem
	whole     *engine.Problem
	class     []int32
	classEdge []int32 // graph.None for an edge between twins
	// relay is what the twins of a class send each other by way of each two-way neighbour, unless
	// they are adjacent.
	relay  []float64
	twoWay []bool // whether an edge has one back; nil if all do
}

// Merge returns the quotient of p, whose adjacency is g, or nil if that would save next to nothing.
func Merge(ctx context.Context, p *engine.Problem, g *graph.Adjacency) *Quotient {
	if !p.WantsLoads() || p.Lengths != nil || p.TieRule.HasCutoff() || p.Trips() != nil || p.Directed && p.HasFactors() {
		return nil
	}
	f := newFinder(ctx, p, g)
	leader, adjacent, merged := f.findTwins(hashNeighbours(ctx, p))
	if merged <= p.N/50 {
		return nil
	}
	classes := p.N - merged
	q := &Quotient{whole: p, class: leader, relay: make([]float64, classes), twoWay: f.twoWay}
	q.Problem = engine.Problem{
		Send: make([]float64, classes), Receive: make([]float64, classes), Copies: make([]float64, classes),
		Pieces: []int32{0}, TieRule: p.TieRule, WantEdges: p.WantEdges, Demand: engine.ForPart(p.Demand),
	}
	next := int32(0)
	for i, end := range p.Pieces[1:] {
		for v := p.Pieces[i]; v < end; v++ {
			if leader[v] == v {
				q.class[v] = next
				next++
			} else {
				q.class[v] = q.class[leader[v]]
			}
			c := q.class[v]
			if leader[v] != v && !adjacent[v] && f.twoWayDegree(v) > 0 {
				q.relay[c] += (p.Send[v]*q.Receive[c] + q.Send[c]*p.Receive[v]) / float64(f.twoWayDegree(v))
			}
			q.Send[c], q.Receive[c], q.Copies[c] = q.Send[c]+p.Send[v], q.Receive[c]+p.Receive[v], q.Copies[c]+1
		}
		q.Pieces = append(q.Pieces, next)
	}
	edges := p.Relabelled(q.class)
	edges.N = classes
	q.Edges, q.classEdge = edges.Simple(ctx)
	q.TakeFactors()
	return q
}

// TakeFactors copies those of the whole problem, and reports whether all twins still agree in them.
func (q *Quotient) TakeFactors() (agree bool) {
	factors := q.whole.Factors()
	if factors == nil {
		return true
	}
	const notSet = -1.0
	own := graph.Filled(q.M(), notSet)
	q.SetFactors(own)
	for e, merged := range q.classEdge {
		if merged == graph.None {
			continue
		}
		if known := own[merged]; known != notSet && known != factors[e] {
			return false
		}
		own[merged] = factors[e]
	}
	return true
}

// Expand returns the twins' even shares of the quotient's loads, plus the traffic among twins.
// Both are the numbers that Problem.Loads reads.
func (q *Quotient) Expand(numbers []float64) []float64 {
	p, expanded := q.whole, make([]float64, q.whole.LoadCount())
	loads, whole := q.Loads(numbers), p.Loads(expanded)
	copy(whole.Lost, loads.Lost)
	ways := float64(p.ArcCount() / p.M())
	for v, c := range q.class {
		whole.Vertex[v] += loads.Vertex[c] / q.Copies[c]
	}
	for e, u := range p.Tails {
		v := p.Heads[e]
		a, b := q.class[u], q.class[v]
		fromU, fromV := 0.0, 0.0
		if q.twoWay == nil || q.twoWay[e] {
			fromU, fromV = q.relay[a]/q.Copies[a], q.relay[b]/q.Copies[b]
		}
		factor, direct := p.Factor(int32(e)), 0.0
		if a == b {
			direct = p.Send[u] * p.Receive[v]
			if !p.Directed {
				direct += p.Send[v] * p.Receive[u]
			}
		}
		if factor == 0 && len(whole.Lost) > 0 {
			whole.Lost[0] += fromU + fromV + direct
		}
		fromU, fromV = fromU*factor*factor, fromV*factor*factor
		whole.Vertex[v] += fromU
		if !p.Directed {
			whole.Vertex[u] += fromV
		}
		switch {
		case !p.WantEdges:
		case a == b:
			whole.Edge[e] += direct * factor
		default:
			whole.Edge[e] += loads.Edge[q.classEdge[e]]/(q.Copies[a]*q.Copies[b]) + ways*(fromU+fromV)
		}
	}
	return expanded
}
