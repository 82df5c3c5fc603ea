package engine

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// Workload is how much a search from every source would visit. The engines' estimates start from it.
type Workload struct {
	// Problem and Graph are safe to try searches on. They are the brief's, except that a problem of
	// distances, whose lengths may be any, has those clamped.
	Problem *Problem
	Graph   *graph.Adjacency
	Sources []int32
	// About so many are visited by all searches together.
	Vertices, Arcs float64
}

// Workload is worked out on the first call.
func (b *PlanInput) Workload(ctx context.Context) *Workload {
	if b.workload == nil {
		w := &Workload{Problem: b.Problem, Graph: b.Graph, Sources: b.Problem.Sources(b.Graph)}
		if b.Problem.Consumer() != nil && b.Problem.Lengths != nil && !b.Problem.TieRule.HasRadius() {
			w.clampLengths()
		}
		w.Vertices, w.Arcs = w.Problem.Visits(w.Graph)
		w.sampleVisits(ctx)
		b.workload = w
	}
	return b.workload
}

// Reach is about how many vertices one search reaches.
func (w *Workload) Reach() float64 { return w.Vertices / float64(max(1, len(w.Sources))) }

// Sending is the workload if the vertices sent other amounts.
func (w *Workload) Sending(send []float64) *Workload {
	p := *w.Problem
	p.Send = send
	sources := p.Sources(w.Graph)
	share := float64(len(sources)) / float64(len(w.Sources))
	return &Workload{Problem: &p, Graph: w.Graph, Sources: sources, Vertices: share * w.Vertices, Arcs: share * w.Arcs}
}

// clampLengths keeps the lengths near their median. Planning looks at shortest paths, which need lengths
// that no sum swallows; it only has to see about the same distances.
func (w *Workload) clampLengths() {
	const samples, spread = 63, 1024
	median, p, g := paths.MedianLength(w.Problem.Lengths, samples), *w.Problem, *w.Graph
	p.Lengths = slices.Clone(p.Lengths)
	for e, length := range p.Lengths {
		if length < median/spread || length > median*spread {
			p.Lengths[e] = min(max(length, median/spread), median*spread)
		}
	}
	g.Length = graph.Gather(p.Lengths, g.Edge)
	w.Problem, w.Graph = &p, &g
}

// sampleVisits corrects the visits by a few searches, where directions or a cutoff may keep them
// small and there are enough sources to hide the cost.
func (w *Workload) sampleVisits(ctx context.Context) {
	p, samples := w.Problem, min(len(w.Sources)/128, 16)
	g, rule := *w.Graph, p.TieRule
	if !rule.HasCutoff() {
		g.Length, rule, samples = nil, paths.Exactly(), min(len(w.Sources)/1024, 8)
	}
	if !rule.HasCutoff() && (!p.Directed || samples < 4) || samples == 0 {
		return
	}
	search, each := paths.NewSearch(ctx, &g, rule, nil), float64(len(w.Sources))/float64(samples)
	vertices, arcs := 0.0, 0.0
	for i := range samples {
		search.From(w.Sources[scattered(i, len(w.Sources))])
		if i == 0 && 10*len(search.Order) > 9*p.N {
			return
		}
		for _, v := range search.Order {
			vertices, arcs = vertices+each, arcs+each*float64(g.Degree(v))
		}
	}
	w.Vertices, w.Arcs = vertices, arcs
	if !rule.HasCutoff() && p.Lengths != nil && 8*w.Reach() < float64(p.N) { // Scalar search would look quick.
		w.sampleTargets(ctx, samples)
	}
}

// sampleTargets counts the same visits from their other end, and keeps the higher estimate. If a few sources reach
// most, as the oldest papers do against the citations, samples of sources miss them, but each target shows them.
func (w *Workload) sampleTargets(ctx context.Context, samples int) {
	p, backward := w.Problem, *w.Problem.Backward(ctx, w.Graph)
	backward.Length = nil
	search, each := paths.NewSearch(ctx, &backward, paths.Exactly(), nil), float64(p.N)/float64(samples)
	vertices, arcs := 0.0, 0.0
	for i := range samples {
		target := int32(scattered(i, p.N))
		search.From(target)
		for _, v := range search.Order {
			if p.IsSource(w.Graph, v) {
				vertices, arcs = vertices+each, arcs+each*float64(w.Graph.Degree(target))
			}
		}
	}
	w.Vertices, w.Arcs = max(w.Vertices, vertices), max(w.Arcs, arcs)
}

// scattered is the i-th of some numbers below n. Even steps could all fall on one side of a grid, and so could
// graph.Scattered's powers of two.
func scattered(i, n int) int {
	_, fraction := math.Modf(0.5 + float64(float64(i)*math.Phi))
	return int(fraction * float64(n))
}
