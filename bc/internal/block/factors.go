package block

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// Peeled is a problem with factors, without its pending trees.
//
// A stand-in sends and receives what gets through between the trees and their root. The load on its edge then
// tells how much the rest of the graph weighs from there, and the trees' loads follow from that.
//
// If only the loss is wanted, what gets through moves to the root itself. The stand-in has the rest, behind an
// edge of factor 0.
type Peeled struct {
	Core engine.Problem

	whole   *engine.Problem
	trees   *Trees
	passing passing
	lost    float64 // within the trees, and not counted in the core
}

// Peel returns nil if too few vertices are in pending trees to pay for it.
func Peel(ctx context.Context, p *engine.Problem) *Peeled {
	t := PeelTrees(ctx, p.Edges, 0.75)
	if t == nil {
		return nil
	}
	r := &Peeled{whole: p, trees: t, passing: make(passing, len(t.Branches))}
	for b, branch := range t.Branches {
		r.passing[b] = weight{ofEdge(p.Factors(), branch.Up), ofEdge(p.Factors(), branch.Down)}
	}
	own := make([]weight, p.N)
	for v := range own {
		own[v] = weight{p.Send[v], p.Receive[v]}
	}
	if p.WantsOnlyLost() {
		r.makeCore(own, r.loseWithinTrees(own), 0)
		return r
	}
	if !p.Symmetric() { // One edge would mix up what a stand-in sends with what it receives.
		t.Direct()
	}
	below := make([]weight, p.N)
	for b, branch := range t.Branches {
		below[branch.Parent] = below[branch.Parent].plus(own[branch.Child].plus(below[branch.Child]).times(r.passing[b]))
	}
	r.makeCore(own, below, 1)
	r.Core.WantEdges = true
	return r
}

// Removed is the number of vertices in the trees.
func (r *Peeled) Removed() int { return len(r.trees.Branches) }

// ofEdge is 0 for an edge that is missing.
func ofEdge(values []float64, e int32) float64 {
	if e == graph.None {
		return 0
	}
	return values[e]
}

// makeCore puts the stand-ins and their edges last. Such an edge is a bridge, and may have any length. It gets one
// that its root has already, which adds nothing to the range of the lengths.
func (r *Peeled) makeCore(own, standIns []weight, factor float64) {
	t, c := r.trees, &r.Core
	*c = engine.Problem{Edges: t.Core, TieRule: r.whole.TieRule, Demand: r.whole.Demand}
	c.SetFactors(graph.Gather(r.whole.Factors(), t.edges))
	addVertex := func(w weight) { c.Send, c.Receive = append(c.Send, w.send), append(c.Receive, w.receive) }
	for _, v := range t.Vertices {
		addVertex(own[v])
	}
	shortest := graph.Filled(c.N, math.Inf(1))
	for e, length := range c.Lengths {
		u, v := c.Tails[e], c.Heads[e]
		shortest[u], shortest[v] = min(shortest[u], length), min(shortest[v], length)
	}
	for _, root := range t.Roots {
		addVertex(standIns[t.Vertices[root]])
		c.AddLeaf(root, shortest[root], shortest[root])
	}
	c.AppendFactors(graph.Filled(c.M()-len(t.edges), factor))
	c.Pieces = []int32{0, int32(c.N)}
}

// loseWithinTrees adds to each vertex's weight what gets through from below, and returns what is blocked on the way.
func (r *Peeled) loseWithinTrees(free []weight) (blocked []weight) {
	blocked = make([]weight, len(free))
	between := func(a, b weight) float64 { return a.send*b.receive + b.send*a.receive }
	for b, branch := range r.trees.Branches {
		child, parent, passing := branch.Child, branch.Parent, r.passing[b]
		stopped := blocked[child].plus(free[child].times(weight{1 - passing.send, 1 - passing.receive}))
		if branch.Up == graph.None {
			stopped.send = 0
		}
		if branch.Down == graph.None {
			stopped.receive = 0
		}
		passed := free[child].times(passing)
		r.lost += between(stopped, free[parent].plus(blocked[parent])) + between(passed, blocked[parent])
		free[parent], blocked[parent] = free[parent].plus(passed), blocked[parent].plus(stopped)
	}
	// The core counts the pairs of a root and its stand-in again. They are a part of the result, so taking them
	// off costs that no accuracy.
	for _, root := range r.trees.Roots {
		r.lost -= between(free[r.trees.Vertices[root]], blocked[r.trees.Vertices[root]])
	}
	return blocked
}

// Loads turns those of the core into those of the whole.
func (r *Peeled) Loads(ctx context.Context, core paths.Loads) paths.Loads {
	p, t := r.whole, r.trees
	loads := p.NewLoads()
	if p.WantsOnlyLost() {
		loads.Lost[0] = core.Lost[0] + r.lost
		return loads
	}
	for local, v := range t.Vertices {
		loads.Vertex[v] = core.Vertex[local]
	}
	send, receive := r.weightsFromTrees(core.Edge[len(t.edges):])
	tops, members := t.forest.weigh(ctx, r.passing, send, receive, loads.Vertex)
	if !p.WantEdges {
		return loads
	}
	for local, e := range t.edges {
		loads.Edge[e] += core.Edge[local]
	}
	for b, branch := range t.Branches {
		hanging := members[branch.Child].times(r.passing[b])
		if branch.Up != graph.None {
			loads.Edge[branch.Up] += hanging.send * tops[b].receive
		}
		if branch.Down != graph.None {
			loads.Edge[branch.Down] += tops[b].send * hanging.receive
		}
	}
	return loads
}

// weightsFromTrees lets each root stand for all that is outside its trees, given the loads on the stand-ins' edges.
func (r *Peeled) weightsFromTrees(loads []float64) (send, receive []float64) {
	per := func(load, weight float64) float64 {
		if weight == 0 { // Nothing gets through, so nothing depends on it.
			return 0
		}
		return load / weight
	}
	t := r.trees
	send, receive = slices.Clone(r.whole.Send), slices.Clone(r.whole.Receive)
	for i, root := range t.Roots {
		out, in := loads[i]/2, loads[i]/2
		if r.Core.Directed {
			out, in = loads[2*i], loads[2*i+1]
		}
		v, standIn := t.Vertices[root], t.Core.N+i
		receive[v], send[v] = per(out, r.Core.Send[standIn]), per(in, r.Core.Receive[standIn])
	}
	return send, receive
}

// passing is the reacher of pending trees with factors. For each branch it has the shares that get through, of
// what the child sends and of what it receives.
type passing []weight

func (p passing) fromTop(b int, weights []weight) weight { return weights[1].times(p[b]) }

func (p passing) fromEach(b int, weights, seen []weight) {
	seen[1] = weights[0].times(weight{send: p[b].receive, receive: p[b].send})
}
