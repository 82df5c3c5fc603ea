package sampling

// A drawer makes one sample of a stratum at a time, and returns it as credits. The stratum has the
// running sums of the weights by which sources and targets are picked, in sending and receiving. Its
// list items has the number by which a credit names each of its vertices, or each of its edges if it
// wants edge loads.

import (
	"context"
	"math/rand/v2"

	"adaptivebc/bc/internal/graph"
)

// pairs is the drawer that sends one unit from a random source to a random target. A search from both ends cuts out
// a corridor, which is a small subgraph that holds all shortest paths between the two. The ordinary search then decides
// the ties and counts the paths, within that corridor.
type pairs struct {
	*stratum
	ctx      context.Context
	search   bidirectionalSearch
	corridor corridor
}

// bidirectionalSearch searches from a source and from a target until the two sides meet.
type bidirectionalSearch interface {
	// cutCorridor adds to c each arc that is on a shortest path from source to target. It may add other arcs too,
	// but none twice. It estimates the time that it took.
	cutCorridor(source, target int32, c *corridor) (nanoseconds float64)
}

// newPairs returns one thread's drawer, with the search that suits the stratum's lengths.
func newPairs(ctx context.Context, st *stratum) *pairs {
	d := &pairs{stratum: st, ctx: ctx, corridor: newCorridor(st)}
	if st.Lengths == nil {
		d.search = newBidirectionalBFS(ctx, st)
	} else {
		d.search = newBidirectionalDijkstra(ctx, st)
	}
	return d
}

// draw picks a source and another vertex as the target, each by its weight, and samples that pair.
func (d *pairs) draw(random *rand.Rand, credits []credit) ([]credit, float64) {
	source := d.sending.pick(random)
	target := d.receiving.pickOther(random, source)
	return d.between(source, target, credits)
}

// between sends one unit along the shortest paths of a pair. It appends the credits, and also returns
// an estimate of its time in nanoseconds.
func (d *pairs) between(source, target int32, credits []credit) ([]credit, float64) {
	const newRouterNanoseconds = 1000 // fitted
	c := &d.corridor
	c.reset()
	cutting := d.search.cutCorridor(source, target, c)
	if c.M() == 0 { // The source does not reach the target.
		return credits, cutting
	}
	// The corridor has local numbers. Its lists vertices and edges lead from those to the stratum's,
	// and local leads back.
	itemsInStratum := c.vertices
	if d.WantEdges {
		itemsInStratum = c.edges
	}
	receive := make([]float64, c.N)
	receive[c.local[target]] = 1
	// The router names each credit by its number in the whole graph, which Gather looks up.
	router := newRouter(d.ctx, c.Adjacency(d.ctx), d.TieRule, graph.Gather(d.items, itemsInStratum), d.WantEdges)
	// The source sends 1, and only the target receives, so exactly one unit is routed.
	credits, routing := router.route(c.local[source], 1, receive, credits)
	return credits, cutting + newRouterNanoseconds + routing
}

// side is what the two kinds of bidirectional search keep for each of their sides: the search from the source along
// the arcs, or the search from the target against them.
type side struct {
	graph    *graph.Adjacency
	reversed bool // set on the target's side
	// order lists the settled vertices, which are those whose distance is known.
	order   []int32
	settled graph.Set
}

// newSides returns the two sides for a stratum, with nothing settled.
func newSides(st *stratum) (source, target side) {
	source = side{graph: st.forward, settled: graph.NewSet(st.N)}
	target = side{graph: st.backward, reversed: true, settled: graph.NewSet(st.N)}
	return source, target
}

// forget empties the side for the next search.
func (s *side) forget() {
	s.settled.Clear(s.order)
	s.order = s.order[:0]
}

func (s *side) settle(v int32) {
	s.settled.Add(v)
	s.order = append(s.order, v)
}
