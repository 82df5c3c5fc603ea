package lanes

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// funnels are the sets of sources that share the lane of a post-dominator. They name vertices as the problem does.
//
// A vertex post-dominates a source if all paths from the source to the hub of the graph pass that vertex. The funnel
// of a post-dominator holds the sources that it post-dominates, and all that they reach without passing it. Those
// sources reach everything else by way of the post-dominator. So each needs only a scalar search of the funnel, and the
// post-dominator's lane carries their traffic on from there. Lemma 6 of Bentert et al. does the same for a chain.
//
// The size of a funnel measures the work of one such search: its arcs, and arcsPerVertex more for each vertex.
type funnels struct {
	// postDominator has, for each source in a funnel, the post-dominator that searches for the source. It has
	// graph.None for all other vertices.
	postDominator []int32
	// ownSend is the problem's weight of each vertex as a source. In laneSend the weights of the sources in funnels
	// have moved to their post-dominators.
	ownSend  []float64
	laneSend []float64
	// mostVertices is the largest number of vertices in any funnel.
	mostVertices int
	// searchedSize is the sum, over the sources in funnels, of the size of the source's funnel.
	searchedSize float64
}

// These limits on the work for funnels are in multiples of the largest size of a funnel.
const (
	// One thread serves all sources of a funnel, so together they must not take longer than a few dozen batches.
	mostSearchingPerFunnel = 1024
	// Dead ends can make a funnel large, and only a walk shows that. So the walks of planning are rationed.
	mostWalkingInAll = 256
)

// findFunnels picks the outermost post-dominators whose funnels have at most the size largest. It returns nil if there
// are none. The adjacency backward has the arcs of g reversed.
func findFunnels(
	ctx context.Context, p *engine.Problem, g, backward *graph.Adjacency, hub int32, largest int,
) *funnels {
	tree := newPostDominatorTree(ctx, p, g, backward, hub)
	f := &funnels{
		postDominator: graph.Filled[int32](p.N, graph.None),
		ownSend:       p.Send,
		laneSend:      slices.Clone(p.Send),
	}
	walk := newFunnelWalk(g)
	walkingLeft := mostWalkingInAll * largest

	// The tree is searched from its root, and the children of a node are tried only if its own funnel is too large.
	const rootNode = 0
	for stack := []int32{rootNode}; len(stack) > 0; {
		node := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if tree.sourcesBelow[node] == 0 {
			continue
		}
		halt.Poll(ctx)
		v := tree.vertex[node]
		// The funnel must be small enough for one search, for the searches of all its sources together,
		// and for the walking that is left.
		limit := min(largest, mostSearchingPerFunnel*largest/tree.sourcesBelow[node], walkingLeft)
		// A vertex without arcs would get no lane.
		// The descendants are all in the funnel, so their size is a lower bound that can spare the
		// walk.
		if tree.sizeBelow[node] <= limit && g.Degree(v) > 0 {
			sources := tree.listSourcesBelow(node, p.Send)
			size := walk.list(sources, v, limit)
			walkingLeft -= size
			if size <= limit {
				f.add(v, sources, size, len(walk.vertices))
				continue
			}
		}
		stack = append(stack, tree.childrenOf(node)...)
	}
	if f.searchedSize == 0 {
		return nil
	}
	return f
}

// add records a funnel of the given size and number of vertices, and moves its sources' weights to its post-dominator.
func (f *funnels) add(postDominator int32, sources []int32, size, vertices int) {
	for _, v := range sources {
		f.postDominator[v] = postDominator
		f.laneSend[postDominator] += f.laneSend[v]
		f.laneSend[v] = 0
	}
	f.searchedSize += float64(len(sources)) * float64(size)
	f.mostVertices = max(f.mostVertices, vertices)
}

// postDominatorTree has a node for each vertex that can reach the hub. A node's parent is its immediate post-dominator,
// and node 0 is the hub.
type postDominatorTree struct {
	// vertex is the vertex of each node.
	vertex []int32
	// The children of node i are children[start[i]:start[i+1]].
	start, children []int32
	// sourcesBelow counts the sources among the proper descendants of each node.
	sourcesBelow []int
	// sizeBelow is the size of the proper descendants of each node, measured as the size of a funnel is.
	sizeBelow []int
}

// newPostDominatorTree finds the post-dominators of g as the dominators of backward, which has the arcs reversed.
func newPostDominatorTree(
	ctx context.Context, p *engine.Problem, g, backward *graph.Adjacency, hub int32,
) *postDominatorTree {
	// The nodes are in depth-first order, and parent has the node of each one's immediate dominator.
	// The argument false says that paths start only at the hub.
	vertex, parent := backward.Dominators(ctx, g, hub, false)
	t := &postDominatorTree{
		vertex:       vertex,
		sourcesBelow: make([]int, len(vertex)),
		sizeBelow:    make([]int, len(vertex)),
	}
	// Every node comes after its parent, so a node's totals are complete when this loop gets to the node.
	for node := len(vertex) - 1; node > 0; node-- {
		v := vertex[node]
		if p.Send[v] > 0 {
			t.sourcesBelow[parent[node]]++
		}
		t.sourcesBelow[parent[node]] += t.sourcesBelow[node]
		t.sizeBelow[parent[node]] += t.sizeBelow[node] + arcsPerVertex + g.Degree(v)
	}
	// Grouping the nodes by their parents lists the children of each. The root has no parent, and is
	// left out.
	t.start, t.children = graph.GroupBy(ctx, parent, len(vertex))
	return t
}

func (t *postDominatorTree) childrenOf(node int32) []int32 {
	return t.children[t.start[node]:t.start[node+1]]
}

// listSourcesBelow returns the vertices of a node's proper descendants, but only those with a positive weight in send.
func (t *postDominatorTree) listSourcesBelow(node int32, send []float64) []int32 {
	subtree := []int32{node}
	for next := 0; next < len(subtree); next++ {
		subtree = append(subtree, t.childrenOf(subtree[next])...)
	}
	descendants := graph.Gather(t.vertex, subtree[1:])
	return slices.DeleteFunc(descendants, func(v int32) bool { return send[v] == 0 })
}

// funnelWalk lists the vertices of one funnel after another.
type funnelWalk struct {
	graph *graph.Adjacency
	// vertices are those of the latest funnel, with its post-dominator first.
	vertices []int32
	// listed tells, for each vertex of the graph, whether it is in vertices.
	listed []bool
}

func newFunnelWalk(g *graph.Adjacency) *funnelWalk {
	return &funnelWalk{graph: g, listed: make([]bool, g.N())}
}

// list sets w.vertices to the post-dominator and all that the sources reach without passing it. It returns the size of
// that funnel. Once the size is over the limit, it stops and leaves the list unfinished.
func (w *funnelWalk) list(sources []int32, postDominator int32, limit int) (size int) {
	for _, v := range w.vertices {
		w.listed[v] = false
	}
	w.vertices = append(w.vertices[:0], postDominator)
	w.vertices = append(w.vertices, sources...)
	for _, v := range w.vertices {
		w.listed[v] = true
	}
	// The walk starts at index 1, so that it never goes on from the post-dominator.
	for next := 1; next < len(w.vertices) && size <= limit; next++ {
		u := w.vertices[next]
		size += arcsPerVertex + w.graph.Degree(u)
		for _, v := range w.graph.Neighbours(u) {
			if !w.listed[v] {
				w.listed[v] = true
				w.vertices = append(w.vertices, v)
			}
		}
	}
	return size
}
