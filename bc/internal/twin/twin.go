// Package twin merges twins, which are vertices that have the same arcs in and out, apart from any arcs between
// themselves. It applies only to graphs without lengths.
//
// Twins are interchangeable, and none lies on a shortest path from another. So one vertex with a number of copies
// can stand for a whole class of twins (after Puzis et al. 2014). The engines solve that smaller problem, the
// quotient. Each twin then gets an even share of its class's load, and the traffic between the twins of one class is
// added, which needs no search:
//
//   - Adjacent twins send each other their traffic along the edge between them.
//   - Other twins send it in two steps, split evenly over their two-way neighbours. A two-way neighbour is one with
//     an arc in each direction, as every neighbour has in an undirected graph.
package twin

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
)

// Merging must remove more than one vertex in so many, or it is not worth building the quotient.
const verticesPerMergedTwin = 50

// Quotient is a problem with one vertex for each class of twins. A vertex without twins is a class by itself.
type Quotient struct {
	engine.Problem
	whole *engine.Problem
	// classOf has the quotient's vertex for each vertex of the whole.
	classOf []int32
	// mergedEdgeOf has the quotient's edge for each edge of the whole, or graph.None for an edge between twins.
	mergedEdgeOf []int32
	// relayed has, for each class, the traffic among its twins that passes any one of their two-way neighbours. It
	// is 0 for adjacent twins.
	relayed []float64
	// hasEdgeBack tells whether each edge of the whole has an opposite edge. It is nil if the graph is undirected.
	hasEdgeBack []bool
}

// Merge returns the quotient of p, whose adjacency is g. It returns nil if twins cannot be merged in such a problem,
// or if merging them would save next to nothing.
func Merge(ctx context.Context, p *engine.Problem, g *graph.Adjacency) *Quotient {
	if !canMerge(p) {
		return nil
	}
	// The finder gives each vertex its lowest twin as its leader, and counts as merged the vertices
	// that are not their own leaders.
	finder := newFinder(ctx, p, g)
	twins := finder.findTwins()
	if twins.merged <= p.N/verticesPerMergedTwin {
		return nil
	}
	classes := p.N - twins.merged
	// ForPart keeps the kind of demand, but without its factors, which TakeFactors fills in below.
	q := &Quotient{
		Problem: engine.Problem{
			Demand:    engine.ForPart(p.Demand),
			Send:      make([]float64, classes),
			Receive:   make([]float64, classes),
			Copies:    make([]float64, classes),
			Pieces:    []int32{0},
			TieRule:   p.TieRule,
			WantEdges: p.WantEdges,
		},
		whole:       p,
		relayed:     make([]float64, classes),
		hasEdgeBack: finder.hasEdgeBack,
	}
	q.formClasses(twins, finder)

	// Each edge now joins the classes of its ends. Simple merges the parallel edges that result, and
	// drops the loops, which were edges between twins.
	edges := p.Renumbered(q.classOf)
	edges.N = classes
	q.Edges, q.mergedEdgeOf = edges.Simple(ctx)
	// The result needs no check, since the finder has paired only twins whose factors agree.
	q.TakeFactors()
	return q
}

// canMerge reports whether p is a kind of problem whose twins this package can merge. It must have no
// lengths and no cutoff, and ask for the loads of all pairs.
func canMerge(p *engine.Problem) bool {
	countsOnlyEdges := p.Lengths == nil && !p.TieRule.HasCutoff()
	allPairsSend := p.WantsLoads() && p.Trips() == nil
	hasDirectedFactors := p.Directed && p.HasFactors() // The finder compares the factors of outgoing arcs only.
	return countsOnlyEdges && allPairsSend && !hasDirectedFactors
}

// formClasses numbers the classes in the order of their leaders, and sums up their weights, copies and
// relayed traffic. The leader of a class is its lowest vertex. It takes over the memory of
// twins.leader.
//
// Twins that are not adjacent exchange their traffic by way of their two-way neighbours, the relays,
// each of which takes an even share.
func (q *Quotient) formClasses(twins twinList, finder *finder) {
	p := q.whole
	q.classOf = twins.leader // Each vertex's leader is read just before its class is written.
	classes := int32(0)
	// Pieces lists 0, and then where each piece's vertices end. Twins share a neighbour or an edge,
	// and so a piece. The quotient thus has the same pieces.
	for piece, end := range p.Pieces[1:] {
		for v := p.Pieces[piece]; v < end; v++ {
			if leader := twins.leader[v]; leader == v {
				q.classOf[v] = classes
				classes++
			} else {
				q.classOf[v] = q.classOf[leader]
			}
			class := q.classOf[v]
			if relays := finder.twoWayDegree(v); relays > 0 && !twins.isAdjacent[v] {
				// So far the class has the weights of the twins before v, which are 0 if v is its leader.
				withEarlierTwins := p.Send[v]*q.Receive[class] + q.Send[class]*p.Receive[v]
				q.relayed[class] += withEarlierTwins / float64(relays)
			}
			q.Send[class] += p.Send[v]
			q.Receive[class] += p.Receive[v]
			q.Copies[class]++
		}
		q.Pieces = append(q.Pieces, classes)
	}
}

// TakeFactors copies the whole problem's factors, if it has any, to the quotient. Call it again when they change. It
// returns false if edges that were merged now have different factors, and the quotient is then of no more use.
func (q *Quotient) TakeFactors() (agree bool) {
	wholeFactors := q.whole.Factors()
	if wholeFactors == nil {
		return true
	}
	const notSet = -1.0
	factors := graph.Filled(q.M(), notSet)
	q.SetFactors(factors)
	for e, mergedEdge := range q.mergedEdgeOf {
		if mergedEdge == graph.None {
			continue
		}
		if known := factors[mergedEdge]; known != notSet && known != wholeFactors[e] {
			return false
		}
		factors[mergedEdge] = wholeFactors[e]
	}
	return true
}

// Expand turns the quotient's loads into the loads of the whole problem: each twin's even share, plus the traffic
// between twins. The argument and the result are vectors in the layout that Problem.Loads reads.
func (q *Quotient) Expand(vector []float64) []float64 {
	p := q.whole
	expanded := make([]float64, p.LoadCount())
	quotientLoads, loads := q.Loads(vector), p.Loads(expanded)
	// Loads gives views of a vector, so all that is added to loads goes into expanded.
	copy(loads.Lost, quotientLoads.Lost)
	for v, class := range q.classOf {
		loads.Vertex[v] += quotientLoads.Vertex[class] / q.Copies[class]
	}

	// This is 1 in a directed graph, and 2 in an undirected one.
	arcsPerEdge := float64(p.ArcCount() / p.M())
	for e, u := range p.Tails {
		v := p.Heads[e]
		classU, classV := q.classOf[u], q.classOf[v]

		// relayedByV is u's even share of the traffic that the twins of u exchange by way of v, and relayedByU is
		// the converse. direct is what u and v send each other along this edge if they are twins themselves.
		var relayedByV, relayedByU, direct float64
		if q.hasEdgeBack == nil || q.hasEdgeBack[e] {
			relayedByV = q.relayed[classU] / q.Copies[classU]
			relayedByU = q.relayed[classV] / q.Copies[classV]
		}
		if classU == classV {
			direct = p.Send[u] * p.Receive[v]
			if !p.Directed {
				direct += p.Send[v] * p.Receive[u]
			}
		}

		factor := p.Factor(int32(e))
		// Where the lost traffic is counted, every factor is 0 or 1, and all traffic by an edge of
		// factor 0 is lost.
		if factor == 0 && len(loads.Lost) > 0 {
			loads.Lost[0] += relayedByV + relayedByU + direct
		}
		// A relayed path has two edges, and twins have the same factor to each neighbour.
		relayedByV = relayedByV * factor * factor
		relayedByU = relayedByU * factor * factor

		loads.Vertex[v] += relayedByV
		if !p.Directed { // In a directed graph, u gets its share from the edge back.
			loads.Vertex[u] += relayedByU
		}
		if !p.WantEdges {
			continue
		}
		if classU == classV {
			loads.Edge[e] += direct * factor
			continue
		}
		// Twins have equal weights if edges are scored. So the arc from u to v carries u's share of the relayed
		// traffic away from u, and v's share towards v. An undirected edge carries as much again the other way.
		evenShare := quotientLoads.Edge[q.mergedEdgeOf[e]] / (q.Copies[classU] * q.Copies[classV])
		loads.Edge[e] += evenShare + arcsPerEdge*(relayedByV+relayedByU)
	}
	return expanded
}
