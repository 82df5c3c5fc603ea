package order

// This file orders a graph by nested dissection, which needs a small separator in each region. The
// graph has no coordinates, so breadth-first searches make some up. findSeparator (separator.go) then
// finds the fewest vertices that part the low end of such an axis from its high end. It gives a
// separator a cost, which is low if the separator is small and balanced, and infinite if there is none.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/pool"
)

// region is a connected subgraph of the whole graph that is being dissected. It numbers its own vertices from 0,
// in breadth-first order. A leaf is a region that is not cut further, and is ordered by least degree.
type region struct {
	graph.Adjacency
	wholeVertex []int32 // by vertex of the region, its number in the whole graph
	order       []int32 // the part of the whole graph's order that the region's vertices are to fill
}

const (
	// leafSize is the number of vertices up to which a region is a leaf.
	leafSize = 128
	// largestLeaf is the number of vertices up to which a region without a separator may be a leaf too.
	largestLeaf = 512
)

// dissectionBytes estimates the memory of dissect, with the garbage that the collector has yet to free.
func dissectionBytes(g *graph.Adjacency) int64 {
	const bytesPerVertex, bytesPerArc = 400, 16
	return bytesPerVertex*int64(g.N()) + bytesPerArc*int64(len(g.Head))
}

// dissectionTime estimates the nanoseconds of dissect.
func dissectionTime(g *graph.Adjacency) float64 {
	const nanosecondsPerArc = 250
	return nanosecondsPerArc * float64(len(g.Head))
}

// dissect orders a graph by nested dissection (George 1973): a separator comes last, after the regions
// that it leaves, which are ordered in the same way. The hubs serve as the first separator. The result
// is nil if a large region has no small separator.
//
// It cuts all regions of one level of the recursion at a time, so that threads can share them, and
// orders the leaves last.
func dissect(ctx context.Context, whole *graph.Adjacency, hubs []int32) []int32 {
	n := whole.N()
	all := region{Adjacency: *whole, wholeVertex: graph.Ascending(n), order: make([]int32, n)}
	var leaves []*region
	regions := all.split(ctx, hubs)
	for len(regions) > 0 {
		var large []*region
		for _, r := range regions {
			if r.N() > leafSize {
				large = append(large, r)
			} else {
				leaves = append(leaves, r)
			}
		}
		separators := bestSeparators(ctx, large)
		for i, r := range large {
			// A region without a separator becomes a leaf if it is small enough. splitEach passes it
			// by.
			if separators[i] != nil {
				continue
			}
			if r.N() > largestLeaf {
				return nil
			}
			leaves = append(leaves, r)
		}
		regions = splitEach(ctx, large, separators)
	}
	// Each thread calls the outer function once, for its scratch, and the inner one for each leaf.
	pool.Distribute(ctx, len(leaves), func(context.Context) func(int) {
		columnOf := graph.Filled[int32](n, graph.None)
		return func(i int) { leaves[i].orderByDegree(whole, columnOf) }
	})
	return all.order
}

// axisCount is the number of axes along which a region's separator is sought.
const axisCount = 2

// bestSeparators returns, for each region, the best separator along any axis, or nil if there is none. The first
// regions of a dissection are few, so each axis of each region is a separate piece of work for the threads.
func bestSeparators(ctx context.Context, regions []*region) [][]int32 {
	axes := make([][axisCount][]int32, len(regions))
	pool.DistributePlainly(ctx, len(regions), func(ctx context.Context, i int) {
		axes[i] = regions[i].axes(ctx)
	})
	candidates := make([][axisCount]separator, len(regions))
	pool.DistributePlainly(ctx, axisCount*len(regions), func(ctx context.Context, number int) {
		i, axis := number/axisCount, number%axisCount
		candidates[i][axis] = findSeparator(ctx, &regions[i].Adjacency, axes[i][axis])
	})
	separators := make([][]int32, len(regions))
	for i := range regions {
		// noSeparator has an infinite cost and nil vertices, so the result is nil if every axis fails.
		best := noSeparator()
		for _, candidate := range candidates[i] {
			if candidate.cost < best.cost {
				best = candidate
			}
		}
		separators[i] = best.vertices
	}
	return separators
}

// splitEach splits the regions whose separators are not nil, and returns all the regions that this leaves.
func splitEach(ctx context.Context, regions []*region, separators [][]int32) []*region {
	children := make([][]*region, len(regions))
	pool.DistributePlainly(ctx, len(regions), func(ctx context.Context, i int) {
		if separators[i] != nil {
			children[i] = regions[i].split(ctx, separators[i])
		}
	})
	return slices.Concat(children...)
}

// split puts a separator at the end of the region's order. It returns the components that are left without the
// separator, each as a region with its own part of the order. They are found by breadth-first search.
func (r *region) split(ctx context.Context, separator []int32) (children []*region) {
	const unseen, inSeparator = -1, -2
	others := r.N() - len(separator)
	childVertex := graph.Filled[int32](r.N(), unseen) // by vertex of r, its number in its component
	for i, v := range separator {
		childVertex[v] = inSeparator
		r.order[others+i] = r.wholeVertex[v]
	}
	// All children lie one after another in these three slices. Each child has one more start than vertices.
	const usualChildren = 4
	queue := make([]int32, 0, others)
	starts := make([]int32, 0, others+usualChildren)
	heads := make([]int32, 0, len(r.Head))
	// Each search numbers one component from 0 and, as it scans each vertex, writes that vertex's arcs
	// under the new numbers, without those into the separator.
	for root := range int32(r.N()) {
		if childVertex[root] != unseen {
			continue
		}
		firstVertex := len(queue)
		firstStart := len(starts)
		firstHead := len(heads)
		childVertex[root] = 0
		queue = append(queue, root)
		for i := firstVertex; i < len(queue); i++ {
			halt.PollEvery(ctx, i)
			starts = append(starts, int32(len(heads)-firstHead))
			for _, w := range r.Neighbours(queue[i]) {
				if childVertex[w] == unseen {
					childVertex[w] = int32(len(queue) - firstVertex)
					queue = append(queue, w)
				}
				if childVertex[w] != inSeparator {
					heads = append(heads, childVertex[w])
				}
			}
			queue[i] = r.wholeVertex[queue[i]] // The used part of the queue becomes the child's wholeVertex.
		}
		starts = append(starts, int32(len(heads)-firstHead))
		children = append(children, &region{
			Adjacency:   graph.Adjacency{Start: starts[firstStart:], Head: heads[firstHead:]},
			wholeVertex: queue[firstVertex:],
			order:       r.order[firstVertex:len(queue)],
		})
	}
	return children
}

// axes returns coordinates for a graph that has none. An axis has two poles, and a vertex's coordinate is its
// distance from the first pole minus its distance from the second. Each pole is as far as possible from all
// earlier poles.
func (r *region) axes(ctx context.Context) (axes [axisCount][]int32) {
	queue := make([]int32, r.N()+1)
	toNearestPole := graph.Filled[int32](r.N(), math.MaxInt32)
	pole := int32(r.N() - 1) // The vertices are in breadth-first order, so the last is far out.
	// searchFromNextPole returns the distances from the current pole. It then moves pole to the vertex
	// that is farthest from its nearest pole so far.
	searchFromNextPole := func() []int32 {
		distances := r.distancesFrom(ctx, pole, queue)
		farthest := int32(0)
		for v, distance := range distances {
			toNearestPole[v] = min(toNearestPole[v], distance)
			if toNearestPole[v] > farthest {
				farthest = toNearestPole[v]
				pole = int32(v)
			}
		}
		return distances
	}
	for axis := range axes {
		coordinates := searchFromNextPole()
		for v, distance := range searchFromNextPole() {
			coordinates[v] -= distance
		}
		axes[axis] = coordinates
	}
	return axes
}

// distancesFrom returns the number of edges from a source to each vertex, by breadth-first search. The queue is
// scratch, with one entry more than the region has vertices.
func (r *region) distancesFrom(ctx context.Context, source int32, queue []int32) []int32 {
	distance := graph.Filled[int32](r.N(), graph.None)
	distance[source] = 0
	queue[0] = source
	for at, end := 0, 1; at < end; at++ {
		halt.PollEvery(ctx, at)
		next := uint32(distance[queue[at]] + 1)
		// This loop has no branch. As an unsigned number graph.None is the largest, and the only distance with
		// its top bit set. Each neighbour is written to the queue, but stays there only if it had that distance.
		for _, w := range r.Neighbours(queue[at]) {
			known := uint32(distance[w])
			distance[w] = int32(min(known, next))
			queue[end] = w
			end += int(known >> 31)
		}
	}
	return distance
}

// orderByDegree fills the order of a leaf by least degree. The degrees include the neighbours in the
// separators around the leaf, which are eliminated later. columnOf is scratch by vertex of the whole
// graph, and is all graph.None before and after.
//
// It eliminates in a matrix of bits (dense.go), which has a row for each vertex of the leaf, and
// further columns for their neighbours outside. Each vertex counts as its own neighbour there.
// beginEliminating lists the neighbours of a vertex, and inheritNeighbours joins one of them to the
// others and returns its new degree.
func (r *region) orderByDegree(whole *graph.Adjacency, columnOf []int32) {
	columns := r.assignColumns(whole, columnOf)
	matrix := newBitMatrix(r.N(), len(columns))
	degree := make([]int32, r.N())
	for row, v := range r.wholeVertex {
		for _, w := range whole.Neighbours(v) {
			matrix.flip(int32(row), columnOf[w])
		}
		matrix.flip(int32(row), int32(row))
		degree[row] = int32(whole.Degree(v))
	}
	var neighbours []int32
	for place := range r.order {
		v := int32(slices.Index(degree, slices.Min(degree)))
		r.order[place] = r.wholeVertex[v]
		degree[v] = math.MaxInt32 // so that v is not picked again
		neighbours = matrix.beginEliminating(v, neighbours[:0])
		for _, u := range neighbours {
			if inLeaf := int(u) < len(degree); inLeaf {
				degree[u] = matrix.inheritNeighbours(u, v)
			}
		}
	}
	for _, v := range columns {
		columnOf[v] = graph.None
	}
}

// assignColumns lists the region's vertices and then their neighbours outside the region, all by their numbers in
// the whole graph. It sets columnOf to the place of each in that list.
func (r *region) assignColumns(whole *graph.Adjacency, columnOf []int32) (columns []int32) {
	columns = slices.Clone(r.wholeVertex)
	for i, v := range r.wholeVertex {
		columnOf[v] = int32(i)
	}
	for _, v := range r.wholeVertex {
		for _, w := range whole.Neighbours(v) {
			if columnOf[w] == graph.None {
				columnOf[w] = int32(len(columns))
				columns = append(columns, w)
			}
		}
	}
	return columns
}
