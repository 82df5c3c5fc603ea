package run

// This file recovers the tasks that a fast engine gives up, which it does when a pair has more shortest paths than
// it can count, or routes that it cannot rank. Scalar search, a paths.Search, can do both: From finds the
// shortest paths from a source and lists the reached vertices in Order, and the problem's Route then runs
// Brandes' backward pass.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// retryInSmallerSets takes sources that a worker has given up, and runs them again in ever smaller sets. It adds the
// output of the sets that succeed to sums, and returns the sources that fail even alone. The scratch vector must be
// as long as sums.
func retryInSmallerSets(w engine.SourceWorker, sources []int32, sums, scratch []float64) (failed []int32) {
	// The size of a set is a power of 4, so that the larger sets fill a batch of lanes exactly. It is the
	// largest that is less than half of the sources, or else 1.
	const base = 4
	if len(sources) == 1 {
		return sources
	}
	size := 1
	for 2*size*base < len(sources) {
		size *= base
	}
	for set := range slices.Chunk(sources, size) {
		clear(scratch)
		if w.RunSources(set, scratch) {
			engine.Add(sums, scratch)
		} else {
			failed = append(failed, retryInSmallerSets(w, set, sums, scratch)...)
		}
	}
	return failed
}

// redo routes the pairs that sources and rank describe, as LoadsJob.Pairs does, by scalar search, which
// has no limit on the number of paths. It returns their loads, followed by a 1 that counts the task as
// redone. If rank is nil, the pairs are all that start at one of the sources. Otherwise they are those
// of a half sweep, whose target has a higher rank than their source.
func (s *Stage) redo(ctx context.Context, sources, rank []int32) []float64 {
	p := s.Problem
	output := make([]float64, s.redoneLength())
	redoneTasks := &output[p.LoadCount()]
	*redoneTasks = 1

	search := paths.NewSearch(ctx, s.adjacency(ctx), p.TieRule, p.Copies)
	receive := p.Receive
	if rank != nil {
		receive = make([]float64, p.N)
	}
	for _, source := range sources {
		// Pairs may list vertices that send nothing, as the chain engine does.
		if p.Send[source] == 0 {
			continue
		}
		search.From(source)
		if rank != nil {
			// Each unordered pair is routed once, from its end of lower rank, and counts for both directions.
			for _, v := range search.Order {
				receive[v] = 0
				if rank[v] > rank[source] {
					receive[v] = 2 * p.Receive[v]
				}
			}
		}
		p.Route(search, receive, p.Loads(output))
	}
	return output
}

// adjacency returns that of the stage's problem. Two threads may both build it, which does no harm.
func (s *Stage) adjacency(ctx context.Context) *graph.Adjacency {
	if s.graph.Load() == nil {
		s.graph.Store(s.Problem.Adjacency(ctx))
	}
	return s.graph.Load()
}

// RedoNanoseconds forecasts the time that will go to redoing sources with too many paths. It counts the
// paths from a few evenly spaced sources, and takes those to stand for all. A source needs no redoing
// if its counts are in range, or if the job can discount them into range. The forecast is 0 for a tie
// rule that does not let engines regroup sums of lengths.
func (s *Stage) RedoNanoseconds(ctx context.Context) float64 {
	const (
		samples = 3
		// A smaller graph has too many paths only under tiny vertex weights.
		fewestVertices = 1000
	)
	p := s.Problem
	if !p.WantsLoads() || p.N < fewestVertices || !p.TieRule.Regroups() {
		return 0
	}
	g := p.Adjacency(ctx)
	search := paths.NewSearch(ctx, g, p.TieRule, p.Copies)
	sources := p.Sources(g)
	discounting, ok := s.Job.(engine.DiscountingJob)
	mayDiscount := ok && discounting.MayDiscount()
	nanoseconds := 0.0
	for i := range min(samples, len(sources)) {
		// The sources are cut into as many equal ranges as there are samples, and this is the middle of
		// range i.
		search.From(sources[(2*i+1)*len(sources)/(2*samples)])
		// CountPaths reports whether the tie rule accepts all of the counts.
		if search.CountPaths() || mayDiscount && search.FitsAtDiscount() {
			continue
		}
		// So many paths take a long and narrow graph, in which the heap costs next to nothing.
		const usesHeap = false
		vertices := float64(len(search.Order))
		// The reached vertices are taken to have the graph's mean degree.
		arcs := vertices * float64(len(g.Head)) / float64(p.N)
		nanoseconds += paths.Nanoseconds(p.TieRule, usesHeap, 1, vertices, arcs)
	}
	return nanoseconds * float64(len(sources)) / samples
}
