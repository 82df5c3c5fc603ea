package sweep

import (
	"context"

	"adaptivebc/bc/internal/cch"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// The job for distances also serves a demand that is engine.Along, which sums a second value along the shortest paths.
// Its walk is the same, but each arc then also has the number of its paths and their total of the value, and the
// kernels carry those beside the distances. This file has the rest.

// consumerOf returns the consumer of a demand for distances or for sums along the paths, and otherwise nil.
func consumerOf(p *engine.Problem) engine.Consumer {
	if along, ok := p.Demand.(engine.Along); ok {
		return along.Consumer
	}
	return p.Consumer()
}

// sumsAlong reports whether the problem's demand is engine.Along.
func sumsAlong(p *engine.Problem) bool {
	_, ok := p.Demand.(engine.Along)
	return ok
}

// alongJob is what a distancesJob has in addition if it sums a value.
type alongJob struct {
	graph *graph.Adjacency // for the sources that scalar search has to redo

	// prepare sets the other fields.
	counts *cch.Counts
	// arcPaths describes the paths of each of the job's arcs. Its first entry is one path without a value. So a
	// simd.RowArc that names no entry passes on the paths of its tail as they are.
	arcPaths []simd.ArcPaths
}

// prepare counts the paths of the arcs, and returns the format of the distances. The pass that counts
// them also totals the value over the paths of each arc.
func (a *alongJob) prepare(ctx context.Context, m *cch.Metric, p *engine.Problem, isa simd.ISA) simd.Format {
	a.counts = m.CountPaths(ctx, p)
	// The capacity allows for the first entry, and for each arc that customization has kept.
	a.arcPaths = make([]simd.ArcPaths, 1, 1+m.KeptArcs(cch.Upward)+m.KeptArcs(m.Downward))
	a.arcPaths[0] = simd.ArcPaths{Count: 1}
	// Path counts and totals are float64, so narrower distances would gain little.
	return simd.Format{ISA: isa, Width: simd.Float, Stretch: m.TieRule.Stretch(), Horizon: m.TieRule.Horizon()}
}

// appendWithPaths appends the kernels' form of an arc of the hierarchy to arcs, and gives it an entry of arcPaths. It
// leaves out an arc that stands for no path.
func (a *alongJob) appendWithPaths(arcs []simd.RowArc, rowArc simd.RowArc, arc int32) []simd.RowArc {
	if a.counts.Count[arc] == 0 {
		return arcs
	}
	rowArc.Paths = int32(len(a.arcPaths))
	a.arcPaths = append(a.arcPaths, simd.ArcPaths{Count: a.counts.Count[arc], Total: a.counts.Total[arc]})
	return append(arcs, rowArc)
}

// alongWorker is one thread's state for a distancesJob that sums a value. Scalar search redoes each source that has
// more paths than the tie rule accepts.
type alongWorker struct {
	*distancesWorker
	// These two are nil until a source is redone.
	search  *paths.Search
	visitor engine.Visitor
}

// Run implements engine.Worker. Subtrees do not fold, so each unit is one batch. The sources that fail
// in the sweep are redone at once, and the sink's second sight of a source replaces its first.
func (w *alongWorker) Run(first, end int, sums []float64, done func()) bool {
	for unit := first; unit < end; unit++ {
		// The sweep names sources by rank, and tree.Vertex leads back to the problem's vertices.
		for _, source := range w.trySweep(w.sourcesOf(unit, unit+1), sums) {
			w.redo(w.tree.Vertex[source], sums)
		}
		done()
	}
	return true
}

// trySweep sweeps a batch, and returns those of its sources whose output is wrong or missing. Those are
// the sources that have more paths to some vertex than the tie rule accepts. If a single arc of the
// hierarchy has too many, it sweeps nothing and returns them all.
func (w *alongWorker) trySweep(sources []int32, sums []float64) (failed []int32) {
	if w.along.counts.Overflows {
		return sources
	}
	w.sweepBatch(sources, sums)
	largestCounts := w.sweep.TakeLargestCounts()
	for lane, source := range sources {
		if !w.problem.TieRule.AcceptsCount(largestCounts[lane]) {
			failed = append(failed, source)
		}
	}
	return failed
}

// redo serves the demand for one vertex of the problem by scalar search, which has no limit on the
// number of paths. The visitor reads the sums off the search's tight arcs, and shows them to a sink of
// its own.
func (w *alongWorker) redo(source int32, sums []float64) {
	p, g := w.problem, w.along.graph
	if w.search == nil {
		// The nil says that no vertex stands for several twins.
		w.search = paths.NewSearch(w.ctx, g, p.TieRule, nil)
		w.visitor = p.Demand.(engine.Along).NewVisitor(w.ctx, p, g)
	}
	w.search.From(source)
	w.visitor.Visit(w.search.DAG(), sums)
}
