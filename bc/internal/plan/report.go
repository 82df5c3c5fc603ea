package plan

// This file describes a plan to the user, without running it. The plan has a choice for each part,
// which holds the part and the stage of its winning job. The stage's problem is smaller than the part
// if twins were merged.

import (
	"cmp"
	"context"
	"slices"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/metric"
)

// Report says what a plan would do. Times are estimates for a recent server core.
type Report struct {
	Vertices int `json:"vertices"`
	// Edges leaves out loops and closed edges, and counts parallel edges once.
	Edges int `json:"edges"`
	// FeedbackEdges is the paper's k: how many edges must go to leave a forest, directions ignored.
	FeedbackEdges int `json:"feedback_edges"`
	Components    int `json:"components"`

	// TreeVertices are removed with pending trees, and Bridges are settled without any engine.
	TreeVertices int `json:"tree_vertices"`
	Bridges      int `json:"bridges"`
	// Blocks counts those of three vertices or more. It is 0 if the graph is kept whole.
	Blocks int `json:"blocks"`
	// Twins is the number of vertices that are merged into another with the same neighbours.
	Twins         int           `json:"twins"`
	LargestBlocks []BlockReport `json:"largest_blocks"`

	// Tasks is the number of independent pieces of work; more shards than that gain nothing.
	Tasks   int    `json:"tasks"`
	Threads int    `json:"threads"`
	SIMD    string `json:"simd"`
	// Seconds is the wall time of the whole call, and Bytes its peak memory.
	Seconds float64 `json:"seconds"`
	Bytes   int64   `json:"bytes"`
	// SlowPath is empty, unless much of the time goes to a slow way of searching that other lengths or options
	// would avoid. It then says why and which, for people, and may change between versions.
	SlowPath string `json:"slow_path"`
	// TyingTolerance is as in bc.Scores.
	TyingTolerance float64 `json:"tying_tolerance"`
	// Recipe is for bc.WithRecipe. It is good for this version of the package only.
	Recipe string `json:"recipe"`
}

// BlockReport says how one block would be scored.
type BlockReport struct {
	Vertices int    `json:"vertices"`
	Edges    int    `json:"edges"`
	Engine   string `json:"engine"`
	// Method is a few words for people, and may change between versions.
	Method  string  `json:"method"`
	Seconds float64 `json:"seconds"`
}

const (
	// listedBlocks is the length of Report.LargestBlocks.
	listedBlocks = 5
	// linearNanoseconds is the fitted time, for each vertex and edge, of all that is not an engine's job.
	linearNanoseconds = 75
	// The engines' costs are fitted to the fastest processor that was measured, and a common one takes about twice
	// as long. A report aims between the two.
	usualSlowness = 1.4
	// A slow way of searching is worth a mention if it takes more than this share of the time.
	notableShare = 0.25
)

// Report describes the plan, in time linear in the size of the graph.
func (p *Plan[R]) Report() Report {
	ctx := context.Background()
	whole := p.reduction.Whole
	// The user's graph is the whole problem with each vertex replaced by its node.
	given := p.reduction.Nodes.Between(whole.Edges)
	r := Report{
		Vertices:       given.N,
		Edges:          p.reduction.OpenEdges,
		TreeVertices:   p.reduction.TreeVertices,
		Bridges:        p.reduction.Bridges,
		Blocks:         p.reduction.Blocks,
		LargestBlocks:  []BlockReport{},
		Threads:        p.threads,
		SIMD:           p.planner.isa.String(),
		Seconds:        linearNanoseconds * float64(whole.N+whole.M()) / 1e9,
		Bytes:          p.peakBytes(p.threads),
		TyingTolerance: p.reduction.TyingTolerance,
		Recipe:         p.recipe(),
	}
	// A problem for very few searches keeps its loops and parallel edges, which the report must not
	// count.
	if whole.IsMultigraph {
		given, _ = given.Simple(ctx)
		r.Edges = given.M()
	}
	r.Components, r.FeedbackEdges = block.CountStructure(ctx, given)
	for _, c := range p.choices {
		r.Tasks += c.stage.Tasks
		// The stage's problem lacks the vertices that were merged into their twins.
		r.Twins += c.part.N - c.stage.Problem.N
	}

	// A job takes its serial time, and its parallel time divided among the threads. Sources whose path
	// counts overflow a fast engine are redone by scalar search, which adds to that.
	busyThreads := float64(max(1, min(p.threads, r.Tasks)))
	var slow slowWork
	for _, c := range p.choices {
		cost := c.stage.Job.Cost()
		redoSeconds := usualSlowness * c.stage.RedoNanoseconds(ctx) / busyThreads / 1e9
		seconds := usualSlowness*(cost.Serial+cost.Parallel/busyThreads)/1e9 + redoSeconds
		r.Seconds += seconds
		slow.add(c.part, seconds, redoSeconds)
		r.LargestBlocks = largestOf(append(r.LargestBlocks, c.describeBlocks(seconds)...))
	}
	r.SlowPath = slow.explain(ctx, r.Seconds)
	return r
}

// largestOf returns the blocks with the most vertices, in falling order.
func largestOf(blocks []BlockReport) []BlockReport {
	slices.SortStableFunc(blocks, func(a, b BlockReport) int { return cmp.Compare(b.Vertices, a.Vertices) })
	return blocks[:min(len(blocks), listedBlocks)]
}

// slowWork totals the time that the fast engines must leave to scalar search.
type slowWork struct {
	// scalarSeconds is the time of the parts whose lengths only scalar search can rank, and largestScalar is the
	// largest of those parts.
	scalarSeconds float64
	largestScalar *block.Part
	// redoSeconds is the time of the sources that will be redone for having too many paths.
	redoSeconds float64
}

// add counts one part, which takes so many seconds in all, and so many of those to redo sources.
func (w *slowWork) add(part *block.Part, seconds, redoSeconds float64) {
	w.redoSeconds += redoSeconds
	// The fast engines can follow these tie rules.
	if part.TieRule.Regroups() || part.TieRule.HasRadius() {
		return
	}
	w.scalarSeconds += seconds
	if w.largestScalar == nil || part.N > w.largestScalar.N {
		w.largestScalar = part
	}
}

// explain returns Report.SlowPath for a call that takes so many seconds in all.
func (w *slowWork) explain(ctx context.Context, seconds float64) string {
	switch {
	case w.scalarSeconds > notableShare*seconds:
		// SlowPath says which of the part's lengths or options keep the fast engines from it.
		return metric.SlowPath(ctx, &w.largestScalar.Problem)
	case w.redoSeconds > notableShare*seconds:
		return metric.TooManyPaths
	}
	return ""
}

// describeBlocks describes each piece of the part. The pieces share the part's seconds by their numbers of vertices.
func (c choice) describeBlocks(seconds float64) []BlockReport {
	pieces := c.part.Pieces
	blocks := make([]BlockReport, len(pieces)-1)
	for i := range blocks {
		b := &blocks[i]
		b.Vertices = int(pieces[i+1] - pieces[i])
		b.Engine, b.Method = c.stage.Job.Method()
		b.Seconds = seconds * float64(b.Vertices) / float64(c.part.N)
	}
	// Piece i has the vertices pieces[i] to pieces[i+1]-1. So the first bound above an edge's tail ends
	// its piece.
	for _, tail := range c.part.Tails {
		nextPiece, _ := slices.BinarySearch(pieces, tail+1)
		blocks[nextPiece-1].Edges++
	}
	return blocks
}
