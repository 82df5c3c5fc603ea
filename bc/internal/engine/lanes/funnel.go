package lanes

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// A directed graph has cut vertices that hold in one direction only: links lead into a web site from
// everywhere, but out of it only by way of its home page. Such a vertex is a post-dominator, here called a
// neck, and the sources whose paths to the bulk of the graph all pass it are its members. As in a chain (Lemma
// 6), they need no search of their own beyond it: the neck's lane takes on their demand.
//
// A funnel is all that a neck's members reach without passing the neck.

type funnels struct {
	neckOf       []int32   // of each member, or graph.None
	own, send    []float64 // what each vertex sends by itself, and once the necks have taken over
	mostVertices int       // of any funnel
	work         float64   // the sum, over the members, of their funnel's size
}

// perVertex is how many arcs take a search as long as one vertex. Sizes are in arcs.
const perVertex = 5

// findFunnels takes the outermost necks whose funnels are no larger than given. It returns nil if
// there are none. Necks are dominators in the reversed graph, as seen from a hub.
func findFunnels(ctx context.Context, p *engine.Problem, g, backward *graph.Adjacency, hub int32, largest int) *funnels {
	order, above := backward.Dominators(ctx, g, hub, false)
	members, size := make([]int, len(order)), make([]int, len(order)) // of all that a vertex dominates
	for i := len(order) - 1; i > 0; i-- {
		if p.Send[order[i]] > 0 {
			members[above[i]]++
		}
		members[above[i]] += members[i]
		size[above[i]] += size[i] + perVertex + g.Degree(order[i])
	}
	// One thread serves all members of a neck, so they must not take longer than a few dozen batches.
	// And funnels can be large through dead ends, which only a walk shows, so walks are rationed.
	mostWork, allowance := 1024*largest, 256*largest
	f, walk := &funnels{neckOf: graph.Filled[int32](p.N, graph.None), own: p.Send, send: slices.Clone(p.Send)}, newFunnelWalk(g)
	start, children := graph.GroupBy(ctx, above, len(order))
	for open := []int32{0}; len(open) > 0; {
		i := open[len(open)-1]
		open = open[:len(open)-1]
		if members[i] == 0 {
			continue
		}
		halt.Poll(ctx)
		if limit := min(largest, mostWork/members[i], allowance); size[i] <= limit && g.Degree(order[i]) > 0 {
			sources := sourcesBelow(p, order, start, children, i)
			walked := walk.from(sources, order[i], limit)
			allowance -= walked
			if walked <= limit {
				f.add(order[i], sources, walked)
				f.mostVertices = max(f.mostVertices, len(walk.vertices))
				continue
			}
		}
		open = append(open, children[start[i]:start[i+1]]...)
	}
	if f.work == 0 {
		return nil
	}
	return f
}

// sourcesBelow lists the sources that order[top] dominates.
func sourcesBelow(p *engine.Problem, order, start, children []int32, top int32) []int32 {
	below := []int32{top}
	for next := 0; next < len(below); next++ {
		below = append(below, children[start[below[next]]:start[below[next]+1]]...)
	}
	return slices.DeleteFunc(graph.Gather(order, below[1:]), func(v int32) bool { return p.Send[v] == 0 })
}

func (f *funnels) add(neck int32, members []int32, size int) {
	for _, v := range members {
		f.neckOf[v], f.send[neck], f.send[v] = neck, f.send[neck]+f.send[v], 0
	}
	f.work += float64(len(members)) * float64(size)
}

// funnelWalk lists funnels.
type funnelWalk struct {
	graph    *graph.Adjacency
	vertices []int32 // of the last funnel, its neck first
	listed   []bool
}

func newFunnelWalk(g *graph.Adjacency) *funnelWalk {
	return &funnelWalk{graph: g, listed: make([]bool, g.N())}
}

// from returns the size of a funnel, but stops once that is over the limit.
func (w *funnelWalk) from(members []int32, neck int32, limit int) (size int) {
	for _, v := range w.vertices {
		w.listed[v] = false
	}
	w.vertices = append(append(w.vertices[:0], neck), members...)
	for _, v := range w.vertices {
		w.listed[v] = true
	}
	for next := 1; next < len(w.vertices) && size <= limit; next++ {
		size += perVertex + w.graph.Degree(w.vertices[next])
		for _, v := range w.graph.Neighbours(w.vertices[next]) {
			if !w.listed[v] {
				w.listed[v], w.vertices = true, append(w.vertices, v)
			}
		}
	}
	return size
}
