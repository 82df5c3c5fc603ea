package sweep

import (
	"cmp"
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// eliminationOrder eliminates vertices by least effective degree. It returns nil as soon as hopeless says so.
func eliminationOrder(ctx context.Context, g graph.Edges, hopeless func(outlook) bool) []int32 {
	const densePerDegree, maxDense = 256, 1 << 14
	degree := make([]int32, g.N)
	sparse := newSparseFill(g, degree)
	var fill fillGraph = sparse
	queue, known := newDegreeQueue(degree), slices.Clone(degree)
	order := make([]int32, 0, g.N)
	state, ends := outlook{remaining: g.N}, 2*sparse.used

	for ; state.remaining > 0; state.remaining-- {
		v := queue.front()
		d := int(degree[v])
		if d > 8 || len(order)%256 == 0 {
			halt.Poll(ctx)
			if state.edges = ends / 2; hopeless(state) {
				return nil
			}
		}
		if sparse != nil && state.remaining <= min(densePerDegree*d, maxDense) {
			fill, sparse = newDenseFill(sparse), nil
		}
		if d == state.remaining-1 {
			return appendByDegree(order, degree)
		}
		if sparse != nil && explodes(g, state) {
			if state.edges = max(state.edges, state.remaining*state.remaining/8); hopeless(state) {
				return nil
			}
			return appendByDegree(order, degree)
		}
		queue.remove(v)
		order, ends = append(order, v), ends-d
		for _, u := range fill.eliminate(v) {
			queue.move(u, effectiveDegree(degree[u], d-1))
			ends, known[u] = ends+int(degree[u]-known[u]), degree[u]
		}
		if state.done.add(d); d == 2 {
			state.done.spared++
		}
	}
	return order
}

// explodes reports whether fill has multiplied the edges so much that a good part of the rest will
// become a clique, whatever the order. Planar meshes stay clear of this: they pass twice their
// edges only with a third of their vertices left, and peak below three times.
func explodes(g graph.Edges, state outlook) bool {
	gone := 1 - float64(state.remaining)/float64(g.N)
	return float64(state.edges) > (2+4*gone*gone)*float64(g.M())+1<<20
}

// effectiveDegree is the degree of a vertex that would cause about as much fill as this one, some
// of whose neighbours have just been joined to each other. Ordering by it spares up to a quarter of
// the triangles.
func effectiveDegree(degree int32, joined int) int32 {
	pairs := int64(degree)*int64(degree-1) - int64(joined*(joined-1))*19/20
	return int32(math.Ceil(math.Sqrt(float64(pairs))))
}

func appendByDegree(order, degree []int32) []int32 {
	first := len(order)
	for v, d := range degree {
		if d >= 0 {
			order = append(order, int32(v))
		}
	}
	slices.SortStableFunc(order[first:], func(u, v int32) int { return cmp.Compare(degree[u], degree[v]) })
	return order
}
