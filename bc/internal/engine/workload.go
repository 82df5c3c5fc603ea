package engine

// This file measures how much work a problem is, before any engine plans for it. All engines of a contest
// get the same PlanInput, which holds the problem and its adjacency, and so share one Workload.
// Problem.Visits gives a first bound, in which each search visits the whole piece of its source. Trial
// searches then lower that bound.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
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
	// Only a demand for Distances has a consumer. Under a radius a length packs the turning and the
	// metres of an arc into one number, which clamping would garble.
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
// It supposes that the mean work of a source stays the same.
func (w *Workload) Sending(send []float64) *Workload {
	p := *w.Problem
	p.Send = send
	sources := p.Sources(w.Graph)
	share := float64(len(sources)) / float64(max(1, len(w.Sources)))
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
	// The adjacency has its own copy of the lengths, by arc, and Edge has the edge of each arc.
	g.Length = graph.Gather(p.Lengths, g.Edge)
	w.Problem = &p
	w.Graph = &g
}

// sampleVisits corrects Vertices and Arcs, which so far count whole pieces, by searches from scattered sources. Only a
// cutoff or directions can keep a search short of its whole piece.
//
// No fixed number of searches would do, because a few sources may do most of the work, as in a citation network. So the
// sample goes on until it has itself done a fixed amount of work, as in the adaptive sampling of Lipton and Naughton
// (1989). The less the searches reach, the more of them it takes. Sources that are rare enough to be missed then cannot
// have much more work between them than the estimate has, even if each of them reaches its whole piece.
func (w *Workload) sampleVisits(ctx context.Context) {
	const (
		// The sample is complete when it has done the work of so many searches of a whole piece. At worst, an estimate
		// is then three times too low once in 400 calls.
		wholeSearches = 4
		// The sample must also hide among the real sources. If this limit ends it, it may have missed about so many
		// searches of a whole piece, which take about as long as the steps of a call that are linear in the graph.
		sourcesPerSample = 64
		// A sample is too coarse to tell an estimate above this share of the whole pieces from the whole pieces.
		nearlyAll = 0.9
	)
	p := w.Problem
	mostSamples := len(w.Sources) / sourcesPerSample
	mayFallShort := p.Directed || p.TieRule.HasCutoff()
	if !mayFallShort || mostSamples == 0 {
		return
	}
	sources := float64(len(w.Sources))
	wholeWork := w.Vertices + w.Arcs
	enoughWork := wholeSearches * wholeWork / sources

	reachedFrom := w.newReachFinder(ctx)
	var samples, vertices, arcs int
	for ; samples < mostSamples && float64(vertices+arcs) < enoughWork; samples++ {
		for _, v := range reachedFrom(w.Sources[scattered(samples, len(w.Sources))]) {
			vertices++
			arcs += w.Graph.Degree(v)
		}
	}
	// Each sampled search stands for so many sources.
	scale := sources / float64(samples)
	if scale*float64(vertices+arcs) < nearlyAll*wholeWork {
		w.Vertices = scale * float64(vertices)
		w.Arcs = scale * float64(arcs)
	}
}

// newReachFinder returns a function that lists the vertices which a search from a source would visit. The list is
// valid until the next call.
func (w *Workload) newReachFinder(ctx context.Context) func(source int32) []int32 {
	if rule := w.Problem.TieRule; rule.HasCutoff() {
		search := paths.NewSearch(ctx, w.Graph, rule, nil)
		return func(source int32) []int32 {
			search.From(source)
			return search.Order
		}
	}
	// Without a cutoff the lengths do not matter, and a bare traversal is several times as quick as a search.
	seen := graph.NewSet(w.Problem.N)
	reached := make([]int32, 0, w.Problem.N)
	return func(source int32) []int32 {
		// The last call's list has all members of the set, so clearing need not touch the whole set.
		seen.Clear(reached)
		seen.Add(source)
		reached = append(reached[:0], source)
		for i := 0; i < len(reached); i++ {
			halt.PollEvery(ctx, i)
			for _, v := range w.Graph.Neighbours(reached[i]) {
				if !seen.Has(v) {
					seen.Add(v)
					reached = append(reached, v)
				}
			}
		}
		return reached
	}
}

// scattered returns the i-th number of a sequence below n that steps by the golden ratio. Even steps could all fall on
// one side of a grid, and so could the powers of two of graph.Scattered.
// The fractions of the multiples of the golden ratio cover the range evenly, however many are taken.
func scattered(i, n int) int {
	// The second conversion keeps the compiler from fusing the two operations, which would round otherwise on arm64.
	_, fraction := math.Modf(0.5 + float64(float64(i)*math.Phi))
	return int(fraction * float64(n))
}
