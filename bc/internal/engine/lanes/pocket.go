package lanes

import (
	"context"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// pockets are the sets of targets that the lanes need not visit, because a dominator receives for them. They are the
// mirror image of funnels, and name vertices as the problem does.
//
// The region of a dominator is the set of the other vertices that it dominates: every path from outside enters the
// region by way of the dominator. The pocket is the part of the region that lies on no shortest path from the dominator
// to a vertex outside. For the sources outside the region, a pocket is like a pending tree in the reduction rule of
// Bentert et al. The dominator takes on the pocket's weight, and one scalar search at the end routes all that was sent
// into the pocket.
type pockets struct {
	graph *graph.Adjacency
	// dominator has, for each vertex in a region, the dominator of that region. It has graph.None for other vertices.
	dominator []int32
	// inPocket tells, for each vertex, whether it is in the pocket of its region.
	inPocket []bool
	// vertexCount is the number of vertices in all pockets.
	vertexCount int
}

// findPockets finds the pockets of the outermost dominators below the hub. The adjacency backward has the arcs of g
// reversed. A batch that starts in a region has to open its pocket, which takes time in the size of the pocket. So a
// region gets no pocket if, with its dominator, it has more than mostVertices vertices.
func findPockets(ctx context.Context, g, backward *graph.Adjacency, hub int32, mostVertices int) *pockets {
	p := &pockets{
		graph:     g,
		dominator: graph.Filled[int32](g.N(), graph.None),
		inPocket:  make([]bool, g.N()),
	}
	// The immediate dominator of order[i] is order[parent[i]], which comes earlier. The hub is order[0].
	// The argument true lets paths also start at the vertices that the hub does not reach, since
	// sources there must not enter a region other than by its dominator either.
	order, parent := g.Dominators(ctx, backward, hub, true)
	hasRegion := make([]bool, g.N())
	for i, v := range order {
		if parent[i] <= 0 {
			continue // The vertex is the hub, or has no dominator below the hub.
		}
		outermost := order[parent[i]]
		if p.dominator[outermost] != graph.None {
			outermost = p.dominator[outermost]
		}
		p.dominator[v] = outermost
		hasRegion[outermost] = true
	}

	walk := regionWalk{
		ctx:       ctx,
		pockets:   p,
		depth:     make([]int32, g.N()),
		visitedBy: graph.Filled[int32](g.N(), graph.None),
	}
	for _, v := range order {
		if !hasRegion[v] {
			continue
		}
		walk.searchFrom(v)
		if len(walk.region) <= mostVertices {
			walk.markPocket()
		}
	}
	return p
}

// regionWalk searches one region after another, breadth-first from its dominator and one arc beyond the region.
type regionWalk struct {
	ctx     context.Context
	pockets *pockets
	// region lists the latest dominator, and then the vertices of its region by depth.
	region []int32
	// visitedBy has, for each vertex, the last dominator whose search has reached the vertex, or graph.None.
	visitedBy []int32
	// depth is the depth of each vertex in that search.
	depth []int32
}

// searchFrom lists the region of a dominator. It sets the depths of the region's vertices and of their out-neighbours.
func (w *regionWalk) searchFrom(dominator int32) {
	w.region = append(w.region[:0], dominator)
	w.depth[dominator] = 0
	w.visitedBy[dominator] = dominator
	for next := 0; next < len(w.region); next++ {
		halt.PollEvery(w.ctx, next)
		u := w.region[next]
		for _, v := range w.pockets.graph.Neighbours(u) {
			if w.visitedBy[v] == dominator {
				continue
			}
			w.visitedBy[v] = dominator
			w.depth[v] = w.depth[u] + 1
			if w.pockets.dominator[v] == dominator {
				w.region = append(w.region, v)
			}
		}
	}
}

// markPocket marks the pocket of the latest region. It goes from the deepest vertex up, and a vertex joins the pocket
// if all of its successors are in a pocket.
func (w *regionWalk) markPocket() {
	p := w.pockets
	for i := len(w.region) - 1; i > 0; i-- {
		if u := w.region[i]; !w.leadsOut(u) {
			p.inPocket[u] = true
			p.vertexCount++
		}
	}
}

// leadsOut reports whether a vertex of the latest region has a tight arc to a vertex that is in no pocket.
func (w *regionWalk) leadsOut(u int32) bool {
	for _, v := range w.pockets.graph.Neighbours(u) {
		if w.depth[v] == w.depth[u]+1 && !w.pockets.inPocket[v] {
			return true
		}
	}
	return false
}

// movedToEnd returns an order of the vertices with those in pockets last in each piece. Most batches never enter a
// pocket, so the rows and masks that they do use then lie close together.
func (p *pockets) movedToEnd(ctx context.Context, order, pieces []int32) []int32 {
	const keysPerPiece = 2
	keys := make([]int32, len(order))
	for piece, end := range pieces[1:] {
		for v := pieces[piece]; v < end; v++ {
			keys[v] = int32(keysPerPiece * piece)
			if p.inPocket[v] {
				keys[v]++
			}
		}
	}
	return graph.SortedBy(ctx, order, keys, keysPerPiece*len(pieces))
}
