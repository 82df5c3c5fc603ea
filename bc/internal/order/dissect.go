package order

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/pool"
)

// region is a connected subgraph of what is being dissected, the whole.
type region struct {
	graph.Adjacency
	vertex []int32 // in the whole
	order  []int32 // its stretch of the result
}

// Parts are cut down to leafSize. One that has no separator may stay as large as largestLeaf.
const leafSize, largestLeaf = 128, 512

// dissectionBytes allows for the garbage of the rounds that the collector has yet to free.
func dissectionBytes(g *graph.Adjacency) int64 { return 400*int64(g.N()) + 16*int64(len(g.Head)) }

func dissectionTime(g *graph.Adjacency) float64 { return 250 * float64(len(g.Head)) }

// dissect is nested dissection (George 1973): a separator comes last, after the regions that it
// leaves. The hubs are the first. It returns nil if a large region has no small separator.
func dissect(ctx context.Context, whole *graph.Adjacency, hubs []int32) []int32 {
	n := whole.N()
	all := region{Adjacency: *whole, vertex: graph.Ascending(n), order: make([]int32, n)}
	var leaves []*region
	for regions := all.without(ctx, hubs); len(regions) > 0; {
		large := regions[:0]
		for _, p := range regions {
			if p.N() > leafSize {
				large = append(large, p)
			} else {
				leaves = append(leaves, p)
			}
		}
		separators, children := separateEach(ctx, large), make([][]*region, len(large))
		for i, p := range large {
			if separators[i] == nil {
				if p.N() > largestLeaf {
					return nil
				}
				leaves = append(leaves, p)
			}
		}
		pool.DistributePlainly(ctx, len(large), func(ctx context.Context, i int) {
			if separators[i] != nil {
				children[i] = large[i].without(ctx, separators[i])
			}
		})
		regions = slices.Concat(children...)
	}
	pool.Distribute(ctx, len(leaves), func(context.Context) func(int) {
		column := graph.Filled[int32](n, graph.None)
		return func(i int) { leaves[i].orderByDegree(whole, column) }
	})
	return all.order
}

// separateEach returns the best separator that it finds of each region, or nil. The first regions are
// few, so threads share them by axis.
func separateEach(ctx context.Context, regions []*region) [][]int32 {
	axes, found := make([][2][]int32, len(regions)), make([]separator, 2*len(regions))
	pool.DistributePlainly(ctx, len(regions), func(ctx context.Context, i int) { axes[i] = regions[i].axes(ctx) })
	pool.DistributePlainly(ctx, len(found), func(ctx context.Context, i int) {
		found[i] = separate(ctx, &regions[i/2].Adjacency, axes[i/2][i%2])
	})
	best, costs := make([][]int32, len(regions)), graph.Filled(len(regions), math.Inf(1))
	for i, s := range found {
		if s.cost < costs[i/2] {
			best[i/2], costs[i/2] = s.vertices, s.cost
		}
	}
	return best
}

// without puts a separator at the end of the order, and returns the regions that it leaves.
func (p *region) without(ctx context.Context, separator []int32) (regions []*region) {
	const unseen, removed = -1, -2
	n := p.N() - len(separator)
	local := graph.Filled[int32](p.N(), unseen)
	for i, v := range separator {
		local[v], p.order[n+i] = removed, p.vertex[v]
	}
	queue, start, head := make([]int32, 0, n), make([]int32, 0, n+4), make([]int32, 0, len(p.Head))
	for seed := range int32(p.N()) {
		if local[seed] != unseen {
			continue
		}
		first, firstStart, firstHead := len(queue), len(start), len(head)
		local[seed], queue = 0, append(queue, seed)
		for i := first; i < len(queue); i++ {
			halt.PollEvery(ctx, i)
			start = append(start, int32(len(head)-firstHead))
			for _, w := range p.Neighbours(queue[i]) {
				if local[w] == unseen {
					local[w], queue = int32(len(queue)-first), append(queue, w)
				}
				if local[w] != removed {
					head = append(head, local[w])
				}
			}
			queue[i] = p.vertex[queue[i]]
		}
		start = append(start, int32(len(head)-firstHead))
		regions = append(regions, &region{graph.Adjacency{Start: start[firstStart:], Head: head[firstHead:]}, queue[first:], p.order[first:len(queue)]})
	}
	return regions
}

// axes stand in for coordinates. Each is the difference of the distances from two far vertices.
func (p *region) axes(ctx context.Context) (axes [2][]int32) {
	n := p.N()
	queue, nearest := make([]int32, n+1), graph.Filled[int32](n, math.MaxInt32)
	from := int32(n - 1) // the vertices are in breadth-first order
	for i := range 4 {
		distance := graph.Filled[int32](n, graph.None)
		distance[from], queue[0] = 0, from
		for at, end := 0, 1; at < end; at++ {
			halt.PollEvery(ctx, at)
			next := distance[queue[at]] + 1
			for _, w := range p.Neighbours(queue[at]) {
				d := distance[w]
				queue[end], distance[w] = w, int32(min(uint32(d), uint32(next)))
				end += int(uint32(d) >> 31)
			}
		}
		farthest := int32(0)
		for v, d := range distance {
			nearest[v] = min(nearest[v], d)
			if nearest[v] > farthest {
				from, farthest = int32(v), nearest[v]
			}
			if i%2 == 1 {
				axes[i/2][v] -= d
			}
		}
		if i%2 == 0 {
			axes[i/2] = distance
		}
	}
	return axes
}

// orderByDegree orders a small region by least degree, which counts the separators around it too.
// column is scratch for the whole's vertices, and is all graph.None before and after.
func (p *region) orderByDegree(whole *graph.Adjacency, column []int32) {
	n, around := p.N(), slices.Clone(p.vertex)
	for i, v := range p.vertex {
		column[v] = int32(i)
	}
	for _, v := range p.vertex {
		for _, w := range whole.Neighbours(v) {
			if column[w] == graph.None {
				column[w], around = int32(len(around)), append(around, w)
			}
		}
	}
	m, degree := newBitMatrix(n, len(around)), make([]int32, n)
	for i, v := range p.vertex {
		for _, w := range whole.Neighbours(v) {
			m.flip(int32(i), column[w])
		}
		m.flip(int32(i), int32(i))
		degree[i] = int32(whole.Degree(v))
	}
	var neighbours []int32
	for at := range p.order {
		v := int32(slices.Index(degree, slices.Min(degree)))
		p.order[at], degree[v] = p.vertex[v], math.MaxInt32
		neighbours = m.isolate(v, neighbours[:0])
		for _, u := range neighbours {
			if int(u) < n {
				degree[u] = m.absorb(u, v)
			}
		}
	}
	for _, v := range around {
		column[v] = graph.None
	}
}
