package run

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// salvage takes sources that a worker has given up, and runs them again in ever smaller sets. It adds the
// output of those that succeed to sums, and returns the sources that fail even alone.
func salvage(w engine.SourceWorker, sources []int32, sums, scratch []float64) (failed []int32) {
	const ways = 4 // a power of this many sources fills the lanes
	if len(sources) == 1 {
		return sources
	}
	size := 1
	for 2*size*ways < len(sources) {
		size *= ways
	}
	for some := range slices.Chunk(sources, size) {
		clear(scratch)
		if w.RunSources(some, scratch) {
			engine.Add(sums, scratch)
		} else {
			failed = append(failed, salvage(w, some, sums, scratch)...)
		}
	}
	return failed
}

// RedoNanoseconds estimates the work that will be redone for too many paths, by searches from a few sources.
func (s *Stage) RedoNanoseconds(ctx context.Context) (nanoseconds float64) {
	const samples, fewestVertices = 3, 1000 // Fewer have too many paths only under tiny vertex weights.
	p := s.Problem
	if _, forLoads := s.Job.(engine.LoadsJob); !forLoads || p.N < fewestVertices || !p.TieRule.Regroups() {
		return 0
	}
	g := p.Adjacency(ctx)
	search, sources := paths.NewSearch(ctx, g, p.TieRule, p.Copies), p.Sources(g)
	for i := range min(samples, len(sources)) {
		search.From(sources[(2*i+1)*len(sources)/(2*samples)])
		if !search.CountPaths() {
			reached := float64(len(search.Order))
			// So many paths take a long and narrow graph, in which the heap costs next to nothing.
			nanoseconds += paths.Nanoseconds(p.TieRule, false, 1, reached, reached*float64(len(g.Head))/float64(p.N))
		}
	}
	return nanoseconds * float64(len(sources)) / samples
}

func (s *Stage) adjacency(ctx context.Context) *graph.Adjacency {
	if s.graph.Load() == nil {
		s.graph.Store(s.Problem.Adjacency(ctx))
	}
	return s.graph.Load()
}

// redo routes pairs, as from LoadsJob.Pairs, by scalar search, which has no limit on the number of paths.
func (s *Stage) redo(ctx context.Context, sources, rank []int32) []float64 {
	p := s.Problem
	search := paths.NewSearch(ctx, s.adjacency(ctx), p.TieRule, p.Copies)
	loads, demand := make([]float64, s.redoneLength()), p.Receive
	loads[len(loads)-1] = 1
	if rank != nil {
		demand = make([]float64, p.N)
	}
	for _, source := range sources {
		if p.Send[source] == 0 {
			continue
		}
		search.From(source)
		if rank != nil {
			for _, v := range search.Order {
				demand[v] = 0
				if rank[v] > rank[source] {
					demand[v] = 2 * p.Receive[v]
				}
			}
		}
		p.Route(search, demand, p.Loads(loads))
	}
	return loads
}
