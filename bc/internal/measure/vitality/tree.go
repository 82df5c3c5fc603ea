package vitality

// This file is the first pass for each source. The engine hands over a paths.DAG, which lists the reached
// vertices from the source outward, and the tight arcs in topological order. A paths.Ruler measures
// distances again in the user's lengths, by extending a tail's distance along one edge.

import (
	"context"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
)

// tree is the dominator tree of one source's tight arcs. The parent of a vertex is the last vertex before it that
// lies on all of its shortest paths, so closing a vertex can delay only its descendants. Where routes tie, this tree
// is much shallower than a tree of shortest paths.
//
// A closed line can cut all shortest paths to a vertex with two sites, neither of which dominates that vertex. So on
// lines the parent is simply the first predecessor. Some descendants of a site then turn out to have no delay.
//
// The tree numbers the reached vertices afresh, from the source outward, and all later passes use those numbers.
// Parents then precede their children, and neighbours lie close together in memory.
type tree struct {
	ctx context.Context
	net *network
	// edgeOfArc has the edge of each arc that the engine searches.
	edgeOfArc []int32

	// original has the network's number of each vertex. numberOf is the inverse, and is graph.None out of reach.
	original, numberOf []int32
	vertices           []treeVertex
	// firstArcs has the first tight arc into each vertex, and the ruler has the distances in the user's lengths.
	firstArcs []firstArc
	ruler     *paths.Ruler
	// preorder lists the vertices so that each subtree is a range. An index into this list is called a place.
	preorder []int32
}

// source is the tree's number for its source.
const source int32 = 0

type treeVertex struct {
	parent int32
	// soleEdge is the edge from the parent if the vertex has no other tight arc, and otherwise graph.None. It is
	// valid only if edges are being closed.
	soleEdge int32
	// The subtree of the vertex is preorder[place:place+size].
	place, size int32
	// heaviest is the child with the largest subtree, or graph.None.
	heaviest int32
	// nextPlace is where the next child that is not the heaviest will go.
	nextPlace int32
}

// firstArc is the first of the tight arcs into a vertex. The tail is numbered by the tree, and the arc by the engine.
type firstArc struct {
	tail, arc int32
	// isTied says that the vertex has another tight arc. It is never set on lines.
	isTied bool
}

func (v *treeVertex) subtree() span { return span{first: v.place, end: v.place + v.size} }

// newTree returns an empty tree with room for all vertices. searched is the adjacency that the engine
// searches.
func newTree(ctx context.Context, net *network, searched *graph.Adjacency) *tree {
	n := net.edges.N
	return &tree{
		ctx:       ctx,
		net:       net,
		edgeOfArc: searched.Edge,
		original:  make([]int32, 0, n),
		numberOf:  graph.Filled[int32](n, graph.None),
		vertices:  make([]treeVertex, n),
		firstArcs: make([]firstArc, n),
		ruler:     paths.NewRuler(net.rule, n, net.whole.unit),
		preorder:  make([]int32, n),
	}
}

// size is the number of reached vertices.
func (t *tree) size() int32 { return int32(len(t.original)) }

// build replaces the tree by that of another source.
func (t *tree) build(dag *paths.DAG) {
	for _, original := range t.original {
		t.numberOf[original] = graph.None
	}
	t.original = append(t.original[:0], dag.Reached()...)
	for v, original := range t.original {
		t.numberOf[original] = int32(v)
		t.vertices[v] = treeVertex{parent: graph.None, size: 1, heaviest: graph.None}
	}
	t.findParents(dag.Arcs())
	t.measureDistances()
	t.findSizes()
	t.numberInPreorder()
}

// findParents sets the parent of each vertex, and notes the first tight arc into it. The dominator of a
// vertex is the common ancestor of its predecessors, whose own parents are final by the time that their
// arcs come.
func (t *tree) findParents(tightArcs []paths.TightArc) {
	followsOneRoute := t.net.whole.hasLines
	for i, arc := range tightArcs {
		halt.PollEvery(t.ctx, i)
		tail, head := t.numberOf[arc.Tail], t.numberOf[arc.Head]
		vertex := &t.vertices[head]
		switch {
		case vertex.parent == graph.None:
			vertex.parent = tail
			t.firstArcs[head] = firstArc{tail: tail, arc: arc.Arc}
		case !followsOneRoute:
			t.firstArcs[head].isTied = true
			vertex.parent = t.commonAncestor(vertex.parent, tail)
		}
	}
}

// measureDistances measures each vertex along its first tight arc, and fills in the sole edges.
func (t *tree) measureDistances() {
	// The ruler gives the source the distance 0, and Extend measures a head from its tail.
	t.ruler.Start(source)
	if t.net.commonLength > 0 && !t.net.whole.closesEdges && !t.net.rule.HasTiers() {
		// No pass needs the edges then, and to look them up would take longer than all the rest of this one.
		for v := source + 1; v < t.size(); v++ {
			t.ruler.Extend(t.firstArcs[v].tail, paths.MeasuredEdge{Length: t.net.commonLength}, v)
		}
		return
	}
	for v := source + 1; v < t.size(); v++ {
		first := t.firstArcs[v]
		edge := t.edgeOfArc[first.arc]
		t.ruler.Extend(first.tail, t.net.measured(edge), v)
		if first.isTied {
			edge = graph.None
		}
		t.vertices[v].soleEdge = edge
	}
}

// commonAncestor returns the lowest common ancestor. Parents have lower numbers, so the higher vertex climbs.
func (t *tree) commonAncestor(u, v int32) int32 {
	// The source is an ancestor of all, so v need not climb the rest of the way to it.
	for u != v && u != source {
		if u > v {
			u = t.vertices[u].parent
		} else {
			v = t.vertices[v].parent
		}
	}
	return u
}

// findSizes sets the size and the heaviest child of each vertex, from the leaves up.
func (t *tree) findSizes() {
	for v := t.size() - 1; v > source; v-- {
		child := &t.vertices[v]
		parent := &t.vertices[child.parent]
		parent.size += child.size
		if parent.heaviest == graph.None || child.size > t.vertices[parent.heaviest].size {
			parent.heaviest = v
		}
	}
}

// numberInPreorder sets the places, with the heaviest child first. A path from the source then runs through few
// stretches of the preorder, and so its sites fall into few batches, each of which must repair the end of that path.
func (t *tree) numberInPreorder() {
	for v := range t.size() {
		vertex := &t.vertices[v]
		if v != source {
			parent := &t.vertices[vertex.parent]
			if parent.heaviest == v {
				vertex.place = parent.place + 1
			} else {
				vertex.place = parent.nextPlace
				parent.nextPlace += vertex.size
			}
		}
		// The other children follow the subtree of the heaviest.
		if vertex.heaviest != graph.None {
			vertex.nextPlace = vertex.place + 1 + t.vertices[vertex.heaviest].size
		}
		t.preorder[vertex.place] = v
	}
}
