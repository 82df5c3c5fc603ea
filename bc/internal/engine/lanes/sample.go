package lanes

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// sampled is what a few searches have shown of the work in a layout. Zero means unknown. They run
// while its sources are still vertices of the problem.
type sampled struct {
	vertices, arcs, steps float64 // that one batch reaches, goes over and traces
	turns                 float64 // how often a shortest path changes from rising to falling labels or back
}

// someBatches are few enough for the others to hide the cost of trying them.
func (l *layout) someBatches() (some [][]int32) {
	batches := len(l.sources) / simd.SearchLanes
	samples := min(batches/24, 3+batches/256, 16)
	for i := range samples {
		some = append(some, l.sources[(2*i+1)*batches/(2*samples)*simd.SearchLanes:][:simd.SearchLanes])
	}
	return some
}

func (l *layout) sampleLevels(ctx context.Context, p *engine.Problem, g *graph.Adjacency, level simd.Level) {
	batches := l.someBatches()
	if batches == nil {
		return
	}
	w, share := newWave(ctx, level, &graph.Adjacency{Start: g.Start, Head: simd.Padded(g.Head)}), 1/float64(len(batches))
	room := make([]simd.Step, 0, len(g.Head)+simd.StepPadding)
	for _, sources := range batches {
		arcs, steps := 0, 0
		w.forget()
		w.begin(sources)
		for depth := 1.0; len(w.front) > 0 && depth <= p.TieRule.Cutoff; depth++ {
			if depth > 1 {
				for _, visit := range w.front {
					arcs += g.Degree(visit.Vertex)
				}
			}
			found := w.scan(w.front, room)
			w.advance(found)
			steps += len(found)
		}
		l.vertices, l.arcs, l.steps = l.vertices+share*float64(len(w.reached)), l.arcs+share*float64(arcs), l.steps+share*float64(steps)
	}
}

func (l *layout) sampleLengths(ctx context.Context, p *engine.Problem, g *graph.Adjacency) {
	search := paths.NewSearch(ctx, g, p.TieRule, nil)
	if batches := l.someBatches(); p.Directed || p.TieRule.HasCutoff() {
		share := 1 / float64(len(batches))
		for _, sources := range batches {
			for _, v := range search.Around(sources) {
				l.vertices, l.arcs = l.vertices+share, l.arcs+share*float64(g.Degree(v))
			}
		}
	}

	label, parent, turns := graph.Inverse(l.order), make([]int32, p.N), make([]int32, p.N)
	search.From(l.sources[len(l.sources)/2])
	search.Tree(parent)
	for _, v := range search.Order[1:] {
		u := parent[v]
		turns[v] = turns[u]
		if parent[u] != graph.None && (label[parent[u]] < label[u]) != (label[u] < label[v]) {
			turns[v]++
		}
		l.turns += float64(turns[v]) / float64(len(search.Order))
	}
}
