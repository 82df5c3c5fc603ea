package sampling

import (
	"context"
	"math/rand/v2"

	"adaptivebc/bc/internal/graph"
)

// pairs is the drawer that sends a unit to one target. Searches from both ends cut out a corridor
// that holds all shortest paths between the two. The ordinary search then decides ties and counts
// paths, within that corridor.
type pairs struct {
	*stratum
	ctx      context.Context
	meeting  meeting
	corridor corridor
}

// meeting searches from both ends.
type meeting interface {
	// cut adds to c each arc that is on a shortest path from source to target, and perhaps others,
	// but none twice.  It estimates the time that it took.
	cut(source, target int32, c *corridor) (nanoseconds float64)
}

func newPairs(ctx context.Context, st *stratum) *pairs {
	d := &pairs{stratum: st, ctx: ctx, corridor: newCorridor(st)}
	if st.Lengths == nil {
		d.meeting = newMeetingByLevel(ctx, st)
	} else {
		d.meeting = newMeetingByLength(ctx, st)
	}
	return d
}

func (d *pairs) draw(random *rand.Rand, credits []credit) ([]credit, float64) {
	source := d.sending.pick(random)
	return d.between(source, d.receiving.pickOther(random, source), credits)
}

func (d *pairs) between(source, target int32, credits []credit) ([]credit, float64) {
	const setup = 1000 // nanoseconds
	c := &d.corridor
	c.reset()
	cutting := d.meeting.cut(source, target, c)
	if c.M() == 0 {
		return credits, cutting
	}
	items := c.vertices
	if d.WantEdges {
		items = c.edges
	}
	demand := make([]float64, c.N)
	demand[c.label[target]] = 1
	router := newRouter(d.ctx, c.Adjacency(d.ctx), d.TieRule, graph.Gather(d.items, items), d.WantEdges)
	credits, routing := router.route(c.label[source], 1, demand, credits)
	return credits, cutting + setup + routing
}

// end is the search from the source, or against the arcs from the target.
type end struct {
	graph    *graph.Adjacency
	reversed bool
	order    []int32 // the vertices whose distance is known
	known    graph.Set
}

func newEnds(st *stratum) (source, target end) {
	return end{graph: st.forward, known: graph.NewSet(st.N)}, end{graph: st.backward, reversed: true, known: graph.NewSet(st.N)}
}

func (e *end) forget() {
	e.known.Clear(e.order)
	e.order = e.order[:0]
}

func (e *end) learn(v int32) {
	e.known.Add(v)
	e.order = append(e.order, v)
}
