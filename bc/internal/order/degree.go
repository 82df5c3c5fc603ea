package order

import (
	"cmp"
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// elimination removes vertices by least degree.
type elimination struct {
	ctx      context.Context
	hopeless func(Outlook) bool
	original graph.Edges

	degree, known []int32     // known is what ends has counted
	height        []int32     // of the tree under each vertex so far
	sparse        *sparseFill // nil once fill is dense
	fill          fillGraph
	queue         *degreeQueue
	ends          int // of the edges that are left

	order []int32
	state Outlook
	spent int64 // bytes, but for the sparse fill's growth

	expands    bool // the graph has no small separators in sight
	fewestEnds int
}

func newElimination(ctx context.Context, g graph.Edges, hopeless func(Outlook) bool) *elimination {
	e := &elimination{ctx: ctx, hopeless: hopeless, original: g, sparse: newSparseFill(ctx, g), order: make([]int32, 0, g.N)}
	e.fill, e.degree, e.state = e.sparse, e.sparse.degree, Start(g)
	e.queue, e.known, e.height = newDegreeQueue(e.degree), slices.Clone(e.degree), make([]int32, g.N)
	for _, d := range e.degree {
		e.ends += int(d)
	}
	e.spent, e.fewestEnds = e.state.Bytes, e.ends
	return e
}

// givesUp asks whether it is hopeless to go on, if so many of the remaining vertices end as a clique.
func (e *elimination) givesUp(clique int) bool { return e.hopeless(e.outlook(clique)) }

func (e *elimination) outlook(clique int) Outlook {
	outlook := e.state
	outlook.Edges, outlook.Bytes = max(e.ends/2, clique*clique/2), e.spent
	if e.sparse != nil {
		outlook.Bytes += e.sparse.grown
	}
	return outlook
}

func (e *elimination) affords(detour float64) bool {
	outlook := e.outlook(0)
	outlook.Detour = detour
	return !e.hopeless(outlook)
}

// likelyClique is a low guess of how many of the remaining vertices will end up as one clique. An expander
// will have one, unless it is a tree of small cliques. Elimination tells them apart: it adds edges to the
// first, and takes edges from the second.
func (e *elimination) likelyClique() int {
	e.fewestEnds = min(e.fewestEnds, e.ends)
	if e.expands && e.ends > e.fewestEnds+e.fewestEnds/32 {
		return e.state.Remaining / 8
	}
	return 0
}

// levelsPerDegree makes a vertex on top of a tall tree wait as if it had a higher degree. A narrow graph,
// such as a ladder, has its least degree where the last vertex went. Eaten from one end, it would make
// a tree that is a path.
const levelsPerDegree = 8

// upTo goes on until the least degree exceeds a limit. It returns false if that is hopeless.
func (e *elimination) upTo(limit int) bool {
	const densePerDegree, maxDense = 256, 1 << 14
	for state := &e.state; state.Remaining > 0; state.Remaining-- {
		v := e.queue.front()
		d, stop := int(e.degree[v]), int(e.queue.least) > limit
		if d > 8 || len(e.order)%256 == 0 || stop {
			halt.Poll(e.ctx)
			if e.givesUp(e.likelyClique()) {
				return false
			}
		}
		if stop {
			break
		}
		if e.sparse != nil && limit == math.MaxInt && state.Remaining <= min(densePerDegree*d, maxDense) {
			e.spent += int64(state.Remaining) * int64(state.Remaining) / 8
			if e.givesUp(0) {
				return false
			}
			e.fill, e.sparse, e.spent = newDenseFill(e.sparse), nil, e.spent+e.sparse.grown
		}
		if d == state.Remaining-1 {
			e.finish()
			break
		}
		if e.sparse != nil && e.explodes() {
			if e.givesUp(state.Remaining / 2) {
				return false
			}
			e.finish()
			break
		}
		e.queue.remove(v)
		e.order, e.ends = append(e.order, v), e.ends-d
		for _, u := range e.fill.eliminate(v) {
			e.height[u] = max(e.height[u], e.height[v]+1)
			// A new leaf waits among the chains. Peeled from its end, a path would make a tree as deep.
			e.queue.move(u, max(e.degree[u], 2, e.height[u]/levelsPerDegree))
			e.ends, e.known[u] = e.ends+int(e.degree[u]-e.known[u]), e.degree[u]
		}
		state.Links, state.Triangles = state.Links+float64(d), state.Triangles+float64(d*(d-1)/2)
	}
	return true
}

// explodes reports whether fill has multiplied the edges so much that a good part of the rest will
// become a clique, whatever the order. Planar meshes stay clear of this: they pass twice their
// edges only with a third of their vertices left, and peak below three times.
func (e *elimination) explodes() bool {
	gone := 1 - float64(e.state.Remaining)/float64(e.original.N)
	return float64(e.ends/2) > (2+4*gone*gone)*float64(e.original.M())+1<<20
}

// finish appends the remaining vertices by their present degrees.
func (e *elimination) finish() {
	first := len(e.order)
	for v, d := range e.degree {
		if d >= 0 {
			e.order = append(e.order, int32(v))
		}
	}
	slices.SortStableFunc(e.order[first:], func(u, v int32) int { return cmp.Compare(e.degree[u], e.degree[v]) })
	e.state.Remaining = 0
}
