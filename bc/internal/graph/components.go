package graph

import (
	"context"
	"math"

	"adaptivebc/bc/internal/halt"
)

// Components numbers the connected components in the order of their lowest vertices, and returns the component of
// each vertex. It ignores directions, and closed edges connect their ends like any other.
func (g Edges) Components(ctx context.Context) (componentOf []int32, count int) {
	// This is a union-find forest with path halving. A root is its own parent, and any other parent is a lower vertex.
	parent := Ascending(g.N)
	findRoot := func(v int32) int32 {
		for parent[v] != v {
			parent[v] = parent[parent[v]]
			v = parent[v]
		}
		return v
	}
	for e, u := range g.Tails {
		halt.PollEvery(ctx, e)
		tailRoot, headRoot := findRoot(u), findRoot(g.Heads[e])
		parent[max(tailRoot, headRoot)] = min(tailRoot, headRoot)
	}
	// The result overwrites the forest from the lowest vertex up, so a parent has its component before its children.
	componentOf = parent
	for v, parentOfV := range parent {
		if int(parentOfV) == v {
			componentOf[v] = int32(count)
			count++
		} else {
			componentOf[v] = componentOf[parentOfV]
		}
	}
	return componentOf, count
}

// StrongComponents numbers the strongly connected components, and returns the component of each vertex. The numbers
// are in reverse topological order: no arc leads to a component with a higher number.
//
// It is the depth-first search of Tarjan (1972), with a stack of its own in place of recursion.
func (g *Adjacency) StrongComponents(ctx context.Context) (componentOf []int32, count int) {
	// A vertex's lowlink is the least preorder number that it is known to reach among the vertices that have no
	// component yet. Preorder numbers start at 1, which leaves room for two special values.
	const (
		unvisited = 0
		assigned  = math.MaxInt32 // The vertex has its component, and lowers no other lowlink.
	)
	// A call is a vertex on the search's current path.
	type call struct{ vertex, nextArc, preorder int32 }
	var (
		calls      []call
		unassigned []int32 // visited vertices without a component, in preorder
		lowlink    = make([]int32, g.N())
		visited    int32
	)
	componentOf = make([]int32, g.N())
	visit := func(v int32) {
		visited++
		halt.PollEvery(ctx, int(visited))
		lowlink[v] = visited
		calls = append(calls, call{vertex: v, nextArc: g.Start[v], preorder: visited})
		unassigned = append(unassigned, v)
	}
	for root := range int32(g.N()) {
		if lowlink[root] == unvisited {
			visit(root)
		}
		for len(calls) > 0 {
			// Pass over the arcs to visited vertices, and follow the first other arc. That arc stays the next arc, so
			// the child's lowlink is taken in here when the child is finished.
			current := &calls[len(calls)-1]
			u := current.vertex
			for current.nextArc < g.Start[u+1] && lowlink[g.Head[current.nextArc]] != unvisited {
				lowlink[u] = min(lowlink[u], lowlink[g.Head[current.nextArc]])
				current.nextArc++
			}
			if current.nextArc < g.Start[u+1] {
				visit(g.Head[current.nextArc])
				continue
			}

			// If u reaches no earlier vertex, it forms a component with the unassigned vertices that came after it.
			if lowlink[u] == current.preorder {
				for lowlink[u] != assigned {
					v := unassigned[len(unassigned)-1]
					unassigned = unassigned[:len(unassigned)-1]
					lowlink[v] = assigned
					componentOf[v] = int32(count)
				}
				count++
			}
			calls = calls[:len(calls)-1]
		}
	}
	return componentOf, count
}
