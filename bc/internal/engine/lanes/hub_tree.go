package lanes

// This file is the first step of planning. It grows the forest from which a layout takes the order of the
// vertices and that of the sources. After a scalar search, a paths.Search lists the reached vertices in
// Order, nearest first, and its Tree gives each of them a predecessor.

import (
	"context"
	"math"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
)

// hubTree is a forest of shortest paths towards the hub of each piece, which is its vertex of the highest in-degree.
// Sources that are close together in the forest reach most of the graph by the same arcs, so their lanes share steps.
// The vertices that cannot reach their hub are in further trees, with arbitrary roots.
type hubTree struct {
	components strongComponents
	// backward has the reversed arcs, along which the forest is grown.
	backward *graph.Adjacency
	// outward lists all vertices, tree by tree, and within a tree by distance to the root.
	outward []int32
	// parent is the next vertex on the way to the root, or graph.None for a root.
	parent []int32

	// meanDepth is the mean number of edges from a vertex to its root.
	meanDepth float64
	// innerShare is the share of the vertices that have children.
	innerShare float64
	// radius bounds the distance between any vertex and its hub, in both directions. It is infinite if no bound is
	// known, and is set only for a graph with lengths.
	radius float64
}

// notInTree is the parent of a vertex that no tree has taken yet.
const notInTree = -2

// growHubTree grows the forest of a problem, whose reversed arcs are in backward.
func growHubTree(ctx context.Context, p *engine.Problem, backward *graph.Adjacency, c strongComponents) hubTree {
	t := hubTree{
		components: c,
		backward:   backward,
		outward:    make([]int32, 0, p.N),
		parent:     graph.Filled[int32](p.N, notInTree),
	}
	var dijkstra *paths.Search
	if p.Lengths != nil {
		dijkstra = paths.NewSearch(ctx, backward, p.TieRule, nil)
	}
	for i, end := range p.Pieces[1:] {
		first := p.Pieces[i]
		hub := backward.Hub(first, end)
		if dijkstra == nil {
			t.growBreadthFirst(ctx, backward, hub)
		} else {
			t.growByDistance(dijkstra, hub)
			// The pieces are consecutive ranges, so a tree that spans this piece brings the list up to its
			// end.
			missedSome := len(t.outward) < int(end)
			// The tree has only the distances to the hub, which in a directed graph do not bound those
			// from it.
			if p.Directed || missedSome {
				t.radius = math.Inf(1)
			}
		}
		for v := first; v < end; v++ {
			if t.parent[v] == notInTree {
				t.growBreadthFirst(ctx, backward, v)
			}
		}
	}
	t.measureShape()
	return t
}

// growByDistance adds the tree of shortest paths to a hub. The search must be on the reversed arcs.
func (t *hubTree) growByDistance(dijkstra *paths.Search, hub int32) {
	// The search ignores the tie rule's cutoff, since the tree must take in all that can reach the
	// hub.
	dijkstra.Within(hub, math.Inf(1))
	dijkstra.Tree(t.parent)
	t.outward = append(t.outward, dijkstra.Order...)
	farthest := t.outward[len(t.outward)-1]
	t.radius = max(t.radius, dijkstra.Dist[farthest])
}

// growBreadthFirst adds a tree of the vertices that reach a root without passing an earlier tree. It ignores lengths.
func (t *hubTree) growBreadthFirst(ctx context.Context, backward *graph.Adjacency, root int32) {
	parent := t.parent
	parent[root] = graph.None
	queue := append(t.outward, root)
	for next := len(t.outward); next < len(queue); next++ {
		halt.PollEvery(ctx, next)
		v := queue[next]
		for _, w := range backward.Neighbours(v) {
			if parent[w] == notInTree {
				parent[w] = v
				queue = append(queue, w)
			}
		}
	}
	t.outward = queue
}

// measureShape sets meanDepth and innerShare.
func (t *hubTree) measureShape() {
	n := len(t.parent)
	depth := make([]int32, n)
	hasChild := make([]bool, n)
	for _, v := range t.outward {
		parent := t.parent[v]
		if parent == graph.None {
			continue
		}
		depth[v] = depth[parent] + 1
		t.meanDepth += float64(depth[v]) / float64(n)
		if !hasChild[parent] {
			hasChild[parent] = true
			t.innerShare += 1 / float64(n)
		}
	}
}

// depthFirst lists all vertices in the preorder of the forest.
func (t *hubTree) depthFirst() []int32 { return graph.Inverse(graph.Preorder(t.outward, t.parent)) }
