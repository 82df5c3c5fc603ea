package lanes

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// layout is an order of the vertices and of the sources for searching in lanes.
type layout struct {
	order   []int32 // each piece by falling degree, or with lengths outward from its hub
	sources []int32 // as positions in order
	depth   float64 // the mean number of edges from a vertex to its piece's hub
	inner   float64 // the share of the vertices that have children in the tree
	width   simd.Width
	sampled
}

// arrange grows a tree from each piece's hub. Sources that are close in the tree see most of the
// graph at the same levels and by the same arcs, which is what lets lanes share work. toHub has
// the arcs of g reversed.
func arrange(ctx context.Context, p *engine.Problem, g, toHub *graph.Adjacency, level simd.Level) layout {
	l := layout{order: make([]int32, 0, p.N), sources: make([]int32, 0, p.N)}
	const unplaced = -2
	parent := graph.Filled[int32](p.N, unplaced)
	var dijkstra *paths.Search
	if p.Lengths != nil {
		dijkstra = paths.NewSearch(ctx, toHub, p.TieRule, nil)
	}
	radius := 0.0
	for i, end := range p.Pieces[1:] {
		hub := toHub.Hub(p.Pieces[i], end)
		if dijkstra != nil {
			dijkstra.Within(hub, math.Inf(1))
			dijkstra.Tree(parent)
			l.order = append(l.order, dijkstra.Order...)
			radius = max(radius, dijkstra.Dist[l.order[len(l.order)-1]])
			if p.Directed || len(l.order) < int(end) {
				radius = math.Inf(1)
			}
		}
		for v, root := p.Pieces[i], hub; v <= end; v, root = v+1, v {
			if parent[root] != unplaced {
				continue
			}
			parent[root] = graph.None
			next := len(l.order)
			for l.order = append(l.order, root); next < len(l.order); next++ {
				halt.PollEvery(ctx, next)
				for _, w := range toHub.Neighbours(l.order[next]) {
					if parent[w] == unplaced {
						parent[w], l.order = l.order[next], append(l.order, w)
					}
				}
			}
		}
	}

	depth, isInner := make([]int32, p.N), make([]bool, p.N)
	for _, v := range l.order {
		if parent[v] != graph.None {
			depth[v] = depth[parent[v]] + 1
			l.depth += float64(depth[v]) / float64(p.N)
			if !isInner[parent[v]] {
				isInner[parent[v]], l.inner = true, l.inner+1/float64(p.N)
			}
		}
		if p.IsSource(g, v) {
			l.sources = append(l.sources, v)
		}
	}
	if p.Lengths == nil {
		l.sampleLevels(ctx, p, g, level)
		l.order = g.ByFallingDegree(ctx, l.order, p.Pieces)
	} else if len(l.sources) > 0 && len(g.Head) > 0 {
		if p.Directed {
			l.order = sinksFirst(ctx, g, l.order)
		}
		longest := slices.Max(g.Length)
		l.width = widthFor(p.TieRule, longest, min(2*radius, longest*float64(p.N)))
		l.sampleLengths(ctx, p, g)
	}
	l.sources = graph.Gather(graph.Inverse(l.order), l.sources)
	return l
}

// widthFor is the narrowest that holds the longest length, and the furthest distance that counts.
func widthFor(rule paths.TieRule, longest, furthest float64) simd.Width {
	if !rule.Whole {
		return simd.Float
	}
	return simd.NarrowestFor(max(longest, min(furthest, rule.Horizon())))
}

// sinksFirst sorts by strong component, so that one falling pass crosses them all.
func sinksFirst(ctx context.Context, g *graph.Adjacency, order []int32) []int32 {
	component, count := g.StrongComponents(ctx)
	_, sorted := graph.GroupBy(ctx, graph.Gather(component, order), count)
	return graph.Gather(order, sorted)
}
