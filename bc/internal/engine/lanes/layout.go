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

// tree is a forest of shortest paths to each piece's hub. Sources that are close in it see most of the
// graph by the same arcs, which is what lets lanes share work.
type tree struct {
	components
	outward, parent []int32
	depth           float64 // the mean number of edges from a vertex to its root
	inner           float64 // the share of the vertices that have children
	radius          float64 // with lengths, no vertex is further from its piece's hub, either way
}

// layout is an order of the vertices and of the sources for searching in lanes.
type layout struct {
	tree
	order    []int32
	sources  []int32 // as vertices of the problem
	corrects bool    // whether labels are corrected, as they must be if there are lengths
	width    simd.Width
	sampled
}

// choose is for a problem of loads, which may have other sources than the brief's.
func (t tree) choose(ctx context.Context, p *engine.Problem, b *engine.PlanInput, tracing Tracing) layout {
	g := b.Graph
	if p.Lengths != nil {
		return t.forLengths(ctx, p, g)
	}
	// In breadth-first search, lanes share only what they reach at the same level.
	l := layout{tree: t, sources: sourcesIn(t.outward, p, g)}
	l.sampleLevels(ctx, p, g, b.ISA)
	if tracing == BreadthFirst || tracing == Cheaper && !l.correctingPays(p, b.PlannedISA) {
		l.order = g.ByFallingDegree(ctx, t.outward, p.Pieces)
		return l
	}
	l.correct(ctx, p, g)
	l.width = simd.Hops
	if tracing == Cheaper && l.deep() { // Then it is nearly acyclic, and has no funnels or pockets, which need hops.
		l.width = simd.NarrowestFor(float64(p.N))
	}
	return l
}

func (t tree) forLengths(ctx context.Context, p *engine.Problem, g *graph.Adjacency) layout {
	l := layout{tree: t}
	l.correct(ctx, p, g)
	if len(l.sources) > 0 && len(g.Head) > 0 {
		longest := slices.Max(g.Length)
		l.width = widthFor(p.TieRule, longest, min(2*t.radius, longest*float64(p.N)))
		l.sampleLengths(ctx, p, g)
	}
	return l
}

// correct lays out for correcting labels. Levels do not matter then, and a source has most in common with its
// parent and its children.
func (l *layout) correct(ctx context.Context, p *engine.Problem, g *graph.Adjacency) {
	depthFirst := graph.Inverse(graph.Preorder(l.outward, l.parent))
	l.order = l.sinksFirst(ctx, depthFirst)
	if l.nearlyAcyclic() {
		if order, sources := l.byHeight(ctx, g, l.order, p.Pieces); order != nil {
			l.order, depthFirst = order, sources
		}
	}
	l.sources, l.corrects = sourcesIn(depthFirst, p, g), true
}

func sourcesIn(order []int32, p *engine.Problem, g *graph.Adjacency) []int32 {
	return slices.DeleteFunc(slices.Clone(order), func(v int32) bool { return !p.IsSource(g, v) })
}

// growTree takes the problem's arcs reversed.
func growTree(ctx context.Context, p *engine.Problem, toHub *graph.Adjacency, strong components) tree {
	const unplaced = -2
	parent := graph.Filled[int32](p.N, unplaced)
	t := tree{components: strong, outward: make([]int32, 0, p.N), parent: parent}
	var dijkstra *paths.Search
	if p.Lengths != nil {
		dijkstra = paths.NewSearch(ctx, toHub, p.TieRule, nil)
	}
	for i, end := range p.Pieces[1:] {
		hub := toHub.Hub(p.Pieces[i], end)
		if dijkstra != nil {
			dijkstra.Within(hub, math.Inf(1))
			dijkstra.Tree(parent)
			t.outward = append(t.outward, dijkstra.Order...)
			t.radius = max(t.radius, dijkstra.Dist[t.outward[len(t.outward)-1]])
			if p.Directed || len(t.outward) < int(end) {
				t.radius = math.Inf(1)
			}
		}
		for v, root := p.Pieces[i], hub; v <= end; v, root = v+1, v {
			if parent[root] != unplaced {
				continue
			}
			parent[root] = graph.None
			next := len(t.outward)
			for t.outward = append(t.outward, root); next < len(t.outward); next++ {
				halt.PollEvery(ctx, next)
				for _, w := range toHub.Neighbours(t.outward[next]) {
					if parent[w] == unplaced {
						parent[w], t.outward = t.outward[next], append(t.outward, w)
					}
				}
			}
		}
	}

	depth, isInner := make([]int32, p.N), make([]bool, p.N)
	for _, v := range t.outward {
		if parent[v] != graph.None {
			depth[v] = depth[parent[v]] + 1
			t.depth += float64(depth[v]) / float64(p.N)
			if !isInner[parent[v]] {
				isInner[parent[v]], t.inner = true, t.inner+1/float64(p.N)
			}
		}
	}
	return t
}

// widthFor is the narrowest that holds the longest length, and the furthest distance that counts.
func widthFor(rule paths.TieRule, longest, furthest float64) simd.Width {
	if !rule.IsWhole() {
		return simd.Float
	}
	return simd.NarrowestFor(max(longest, min(furthest, rule.Horizon())))
}
