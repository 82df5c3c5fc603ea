package plan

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

// Report describes the plan, in time linear in the size of the graph.
func (p *Plan[R]) Report() Report {
	// Costs are fitted to the fastest processor that was measured, and a common one takes about twice as long.
	const listedBlocks, linearNanoseconds, slowness = 5, 75, 1.4
	whole, split := p.reduction.Whole, p.reduction
	given := split.Nodes.Between(whole.Edges)
	r := Report{
		Vertices: given.N, Edges: split.OpenEdges,
		TreeVertices: split.TreeVertices, Bridges: split.Bridges, Blocks: split.Blocks,
		LargestBlocks: []BlockReport{}, Threads: p.threads, SIMD: p.planner.isa.String(),
		Seconds: linearNanoseconds * float64(whole.N+whole.M()) / 1e9, Bytes: p.bytes(p.threads), Recipe: p.recipe(),
		TyingTolerance: split.TyingTolerance,
	}
	r.Components, r.FeedbackEdges = block.Census(context.Background(), given)
	for _, c := range p.choices {
		r.Tasks += c.stage.Tasks
	}
	var (
		slowest     *block.Part
		slowSeconds float64
		redoSeconds float64
	)
	for _, c := range p.choices {
		cost, threads := c.stage.Job.Cost(), float64(max(1, min(p.threads, r.Tasks)))
		redoing := slowness * c.stage.RedoNanoseconds(context.Background()) / threads / 1e9
		seconds := slowness*(cost.Serial+cost.Parallel/threads)/1e9 + redoing
		r.Seconds, redoSeconds = r.Seconds+seconds, redoSeconds+redoing
		if !c.part.TieRule.Regroups() {
			slowSeconds += seconds
			if slowest == nil || c.part.N > slowest.N {
				slowest = c.part
			}
		}
		r.Twins += c.part.N - c.stage.Problem.N
		r.LargestBlocks = append(r.LargestBlocks, c.blocks(seconds)...)
		slices.SortStableFunc(r.LargestBlocks, func(a, b BlockReport) int { return cmp.Compare(b.Vertices, a.Vertices) })
		r.LargestBlocks = r.LargestBlocks[:min(len(r.LargestBlocks), listedBlocks)]
	}
	if 4*slowSeconds > r.Seconds {
		r.SlowPath = metric.SlowPath(context.Background(), &slowest.Problem)
	} else if 4*redoSeconds > r.Seconds {
		r.SlowPath = metric.TooManyPaths
	}
	return r
}

// blocks describes the pieces of a part, which share its time by their sizes.
func (c choice) blocks(seconds float64) []BlockReport {
	pieces := c.part.Pieces
	blocks := make([]BlockReport, len(pieces)-1)
	for i := range blocks {
		b := &blocks[i]
		b.Vertices = int(pieces[i+1] - pieces[i])
		b.Engine, b.Method = c.stage.Job.Method()
		b.Seconds = seconds * float64(b.Vertices) / float64(c.part.N)
	}
	for _, tail := range c.part.Tails {
		next, _ := slices.BinarySearch(pieces, tail+1)
		blocks[next-1].Edges++
	}
	return blocks
}
