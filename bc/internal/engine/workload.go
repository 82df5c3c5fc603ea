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
	// Problem and Graph are safe to try searches on. They are those of the PlanInput, except that the lengths of a
	// demand for Distances, which have not been fitted to any tie rule, are clamped.
	Problem *Problem
	Graph   *graph.Adjacency
	Sources []int32
	// All searches together visit about so many vertices and arcs.
	Vertices, Arcs float64
}

// Workload returns the workload of the problem, which it works out on the first call.
func (in *PlanInput) Workload(ctx context.Context) *Workload {
	if in.workload != nil {
		return in.workload
	}
	p := in.Problem
	w := &Workload{Problem: p, Graph: in.Graph, Sources: p.Sources(in.Graph)}
	if p.Consumer() != nil && p.Lengths != nil && !p.TieRule.HasRadius() {
		w.clampLengths()
	}
	w.Vertices, w.Arcs = w.Problem.Visits(w.Graph)
	w.sampleVisits(ctx)
	in.workload = w
	return w
}

// Reach is about how many vertices one search reaches.
func (w *Workload) Reach() float64 { return w.Vertices / float64(max(1, len(w.Sources))) }

// Sending returns what the workload would be if the vertices had other weights as sources.
func (w *Workload) Sending(send []float64) *Workload {
	p := *w.Problem
	p.Send = send
	sources := p.Sources(w.Graph)
	share := float64(len(sources)) / float64(len(w.Sources))
	return &Workload{Problem: &p, Graph: w.Graph, Sources: sources, Vertices: share * w.Vertices, Arcs: share * w.Arcs}
}

// clampLengths replaces the problem and the graph by copies whose lengths are near their median. Planning looks at
// shortest paths, which need lengths that no sum swallows, and it only has to see about the same distances.
func (w *Workload) clampLengths() {
	const (
		samplesForMedian = 63
		// Lengths within this factor of the median, either way, are far from being swallowed by any sum.
		spread = 1024
	)
	median := paths.MedianLength(w.Problem.Lengths, samplesForMedian)
	least, most := median/spread, median*spread
	p := *w.Problem
	p.Lengths = slices.Clone(p.Lengths)
	for e, length := range p.Lengths {
		if length < least || length > most {
			p.Lengths[e] = min(max(length, least), most)
		}
	}
	g := *w.Graph
	g.Length = graph.Gather(p.Lengths, g.Edge)
	w.Problem = &p
	w.Graph = &g
}

// sampleCount is how many searches to try. A search can fall short of its whole piece only through a cutoff or through
// directions, and the samples must be few enough to hide among the real sources.
func (w *Workload) sampleCount() int {
	const (
		// A search within a cutoff is short, so more of them are affordable.
		sourcesPerSampleInCutoff, mostSamplesInCutoff = 128, 16
		sourcesPerSample, mostSamples                 = 1024, 8
		// Reach along directions varies so much that fewer samples would mislead.
		fewestSamples = 4
	)
	if w.Problem.TieRule.HasCutoff() {
		return min(len(w.Sources)/sourcesPerSampleInCutoff, mostSamplesInCutoff)
	}
	samples := min(len(w.Sources)/sourcesPerSample, mostSamples)
	if !w.Problem.Directed || samples < fewestSamples {
		return 0
	}
	return samples
}

// sampleVisits corrects Vertices and Arcs, which so far count whole pieces, by searches from a few sources.
func (w *Workload) sampleVisits(ctx context.Context) {
	const (
		// If the first search reaches more tenths of the graph than this, the count of whole pieces stands.
		nearlyAllTenths = 9
		// If searches seem to reach less than an eighth of the graph, scalar search looks quick and may win.
		smallReach = 1.0 / 8
	)
	samples := w.sampleCount()
	if samples == 0 {
		return
	}
	p := w.Problem
	g := *w.Graph
	rule := p.TieRule
	if !rule.HasCutoff() { // Lengths then do not change what a search reaches.
		g.Length = nil
		rule = paths.Exactly()
	}
	search := paths.NewSearch(ctx, &g, rule, nil)
	sourcesPerSample := float64(len(w.Sources)) / float64(samples)
	vertices, arcs := 0.0, 0.0
	for i := range samples {
		search.From(w.Sources[scattered(i, len(w.Sources))])
		if i == 0 && 10*len(search.Order) > nearlyAllTenths*p.N {
			return
		}
		for _, v := range search.Order {
			vertices += sourcesPerSample
			arcs += sourcesPerSample * float64(g.Degree(v))
		}
	}
	w.Vertices = vertices
	w.Arcs = arcs
	if !rule.HasCutoff() && p.Lengths != nil && w.Reach() < smallReach*float64(p.N) {
		w.sampleTargets(ctx, samples)
	}
}

// sampleTargets counts the same visits from their other end, and keeps the higher estimate. A few sources may reach
// most of the graph, as the oldest papers do against the citations. Samples of sources then miss them, but a search
// backward from almost any target shows them.
func (w *Workload) sampleTargets(ctx context.Context, samples int) {
	p := w.Problem
	backward := *p.Backward(ctx, w.Graph)
	backward.Length = nil
	search := paths.NewSearch(ctx, &backward, paths.Exactly(), nil)
	targetsPerSample := float64(p.N) / float64(samples)
	vertices, arcs := 0.0, 0.0
	for i := range samples {
		target := int32(scattered(i, p.N))
		search.From(target)
		for _, v := range search.Order {
			if p.IsSource(w.Graph, v) { // The search from v would visit the target and its arcs.
				vertices += targetsPerSample
				arcs += targetsPerSample * float64(w.Graph.Degree(target))
			}
		}
	}
	w.Vertices = max(w.Vertices, vertices)
	w.Arcs = max(w.Arcs, arcs)
}

// scattered returns the i-th number of a sequence below n that steps by the golden ratio. Even steps could all fall on
// one side of a grid, and so could the powers of two of graph.Scattered.
func scattered(i, n int) int {
	// The second conversion keeps the compiler from fusing the two operations, which would round otherwise on arm64.
	_, fraction := math.Modf(0.5 + float64(float64(i)*math.Phi))
	return int(fraction * float64(n))
}
