package lanes

import (
	"context"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// Pockets are the mirror image of funnels. A door is a dominator: a vertex by which every path from outside
// enters a set of vertices, its site. Its pocket holds those of them that lie on no shortest way out again. To
// sources outside, a pocket is a pending tree (Reduction Rule 1): its door receives for it, and one search at
// the end spreads what came in.

type pockets struct {
	graph  *graph.Adjacency
	doorOf []int32 // of each vertex in a site but the door, or graph.None
	hidden []bool  // whether it is in the pocket
	count  int     // of those that are
}

// findPockets takes the outermost sites, which are what each vertex dominates as seen from the hub.
// A batch that starts in a site has to open its pocket, so sites of too many vertices get none.
func findPockets(ctx context.Context, g, backward *graph.Adjacency, hub int32, mostVertices int) *pockets {
	order, above := g.Dominators(ctx, backward, hub, true)
	s := &pockets{graph: g, doorOf: graph.Filled[int32](g.N(), graph.None), hidden: make([]bool, g.N())}
	isDoor := make([]bool, g.N())
	for i, v := range order {
		if above[i] > 0 {
			s.doorOf[v] = s.doorOf[order[above[i]]]
			if s.doorOf[v] == graph.None {
				s.doorOf[v] = order[above[i]]
			}
			isDoor[s.doorOf[v]] = true
		}
	}
	walk := siteWalk{pockets: s, ctx: ctx, depth: make([]int32, g.N()), visitor: graph.Filled[int32](g.N(), graph.None)}
	for _, v := range order {
		if !isDoor[v] {
			continue
		}
		walk.from(v)
		if len(walk.site) <= mostVertices {
			walk.hide()
		}
	}
	return s
}

// siteWalk searches one site after another, and one arc beyond each.
type siteWalk struct {
	*pockets
	ctx            context.Context
	site           []int32 // its door first, then by depth
	depth, visitor []int32 // from the last door that has got to a vertex, and that door
}

func (w *siteWalk) from(door int32) {
	w.site, w.depth[door], w.visitor[door] = append(w.site[:0], door), 0, door
	for next := 0; next < len(w.site); next++ {
		halt.PollEvery(w.ctx, next)
		for _, v := range w.graph.Neighbours(w.site[next]) {
			if w.visitor[v] == door {
				continue
			}
			w.depth[v], w.visitor[v] = w.depth[w.site[next]]+1, door
			if w.doorOf[v] == door {
				w.site = append(w.site, v)
			}
		}
	}
}

func (w *siteWalk) hide() {
	for next := len(w.site) - 1; next > 0; next-- {
		u, leadsOut := w.site[next], false
		for _, v := range w.graph.Neighbours(u) {
			leadsOut = leadsOut || w.depth[v] == w.depth[u]+1 && !w.hidden[v]
		}
		if !leadsOut {
			w.hidden[u], w.count = true, w.count+1
		}
	}
}
