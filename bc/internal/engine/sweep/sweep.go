package sweep

// This file has the planning that both kinds of job share. Package order finds an order of elimination,
// and package cch builds the tree from it. That can take long, so the ordering keeps reporting an
// order.Progress: the links and triangles so far, and the vertices and edges that remain. From it the
// costModel (cost.go) forecasts the size of the hierarchy, and the time and memory of the job. A cost's
// Score is the time by which the contest ranks jobs.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/cch"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/order"
	"adaptivebc/bc/internal/simd"
)

const name = "sweep"

// Engine enters the sweep in the contest of engines.
var Engine = &engine.Engine{
	Name:     name,
	Refusals: []engine.Refusal{engine.NoOutward, engine.NoRadius, engine.NoTiers, engine.NoPaths, engine.NoMultigraph},
	Times:    &times,
	Plan: func(ctx context.Context, input *engine.PlanInput) engine.Job {
		if consumerOf(input.Problem) != nil {
			return newDistancesJob(ctx, input)
		}
		return New(ctx, input, nil)
	},
}

// baseJob is what the job for loads and the job for distances have in common: the elimination tree, and the sources
// in their batches and units.
type baseJob struct {
	problem  *engine.Problem
	isa      simd.ISA
	tree     *cch.Tree
	sources  []int32 // as ranks, in ascending order, so that the sources of a batch have many ancestors in common
	batching Batching
	frames   int // the most frames, or rows of distances, that any batch needs
	cost     engine.Cost
}

// newBaseJob builds the elimination tree and lists the sources. jobCost estimates the whole job from the size of its
// hierarchy. The result is nil if the job turns out to lose the contest, or not to fit the memory.
func newBaseJob(
	ctx context.Context, input *engine.PlanInput, model costModel, jobCost func(cch.Size) engine.Cost,
) *baseJob {
	p := input.Problem
	planner := treePlanner{problem: p, contest: input.Contest, model: model, jobCost: jobCost}
	// The adjacency has one entry of Head for each open arc.
	tree := planner.buildTree(ctx, len(input.Graph.Head))
	if tree == nil {
		return nil
	}
	j := &baseJob{problem: p, isa: input.ISA, tree: tree, sources: make([]int32, 0, p.N)}
	for rank, vertex := range tree.Vertex {
		// A source sends something, and either has an arc to leave by or is an origin of trips.
		if p.IsSource(input.Graph, vertex) {
			j.sources = append(j.sources, int32(rank))
		}
	}
	return j
}

// treePlanner builds an elimination tree, and meanwhile keeps asking the contest whether that is still worthwhile.
type treePlanner struct {
	problem *engine.Problem
	contest engine.Contest
	model   costModel
	jobCost func(cch.Size) engine.Cost

	orderingBytes int64 // the memory that the order and the tree have taken, or are about to
	// lackedMemory makes a refusal for memory final. The ordering may ask again, after a step that it can leave out.
	lackedMemory bool
}

// buildTree returns the elimination tree of a graph with so many open arcs, or nil if it gives up. It
// asks once before any work, again and again while the vertices are ordered, and then while the tree
// counts its links.
func (t *treePlanner) buildTree(ctx context.Context, arcs int) *cch.Tree {
	edges := t.problem.Edges
	start := order.Start(edges)
	start.Edges = arcs / 2 // Ordering ignores directions, so there are at least this many edges.
	if t.shouldGiveUp(start) {
		return nil
	}
	vertices := order.Find(ctx, edges, t.shouldGiveUp)
	if vertices == nil {
		return nil
	}
	return cch.NewTree(ctx, edges, vertices, func(links int) bool { return t.tooLarge(float64(links)) })
}

// shouldGiveUp reports whether the progress of the ordering shows that the job will not fit, or will
// not win. Every remaining edge will become a link, so the links so far and those edges are a lower
// bound on the size. If the ordering asks about a step that it could leave out, the time of that step
// counts too.
func (t *treePlanner) shouldGiveUp(progress order.Progress) bool {
	t.orderingBytes = progress.Bytes + cch.TreeBytes(t.problem.Edges)
	if t.lackedMemory || t.tooLarge(progress.Links+float64(progress.Edges)) {
		t.lackedMemory = true
		return true
	}
	// Only the time still to come counts, since the time already spent is lost whichever engine wins.
	// Pieces has one more entry than the problem has pieces.
	finalSize := forecastSize(progress, len(t.problem.Pieces)-1)
	whole := t.jobCost(finalSize).Score() + t.model.orderingTime(finalSize)
	spent := t.model.orderingTime(sizeSoFar(progress))
	if t.contest.Beaten(whole - spent + progress.OptionalNanoseconds) {
		return true
	}
	// The contest keeps account of the memory that planning takes, even if this engine loses.
	t.contest.Took(t.orderingBytes)
	return false
}

// tooLarge reports whether a hierarchy of so many links cannot be held. If so, it tells the contest.
func (t *treePlanner) tooLarge(links float64) bool {
	bytes := max(t.orderingBytes, t.model.sharedBytes(links))
	if links > cch.MaxLinks || !t.contest.Fits(bytes) {
		// The contest keeps the least such need, for its error message in case no engine fits.
		t.contest.Lacked(bytes)
		return true
	}
	return false
}

// mostFrames bounds the frames that any batch needs at one time. They are of three kinds:
//
//   - The walk has entered at most one vertex of each depth of the tree.
//   - Each lane has a frame for its source, from which the upward search starts.
//   - Each vertex of the search space keeps the result of the upward search in a frame, until the batch ends.
func (j *baseJob) mostFrames() int {
	largestSearchSpace := 0
	for batch := range slices.Chunk(j.sources, j.batching.Lanes) {
		size := 0
		for range j.tree.WithAncestors(batch) {
			size++
		}
		largestSearchSpace = max(largestSearchSpace, size)
	}
	return j.tree.Height + simd.SweepLanes + largestSearchSpace
}

// tooDeep reports whether the job needs more frames than the kernels can address. If so, it tells the contest.
func (j *baseJob) tooDeep(contest engine.Contest) bool {
	if j.frames > simd.MaxFrames {
		contest.Lacked(j.cost.SharedBytes + j.cost.WorkerBytes)
		return true
	}
	return false
}

// sourcesOf returns the sources of the units first to end-1.
func (j *baseJob) sourcesOf(first, end int) []int32 {
	perUnit := j.batching.sourcesPerUnit()
	return j.sources[first*perUnit : min(end*perUnit, len(j.sources))]
}

// Cost implements engine.Job.
func (j *baseJob) Cost() engine.Cost { return j.cost }

// customize builds the tree's shortcuts, and gives them the problem's lengths.
func (j *baseJob) customize(ctx context.Context) *cch.Metric {
	shortcuts := cch.NewShortcuts(ctx, j.tree, j.problem.Edges)
	return shortcuts.Customize(ctx, j.problem.Lengths, j.problem.TieRule)
}

// formatFor chooses how the kernels hold the distances of a metric: as int32 if they are whole and
// small enough, and otherwise as float64. No distance that matters exceeds the cutoff, or the longest
// path that goes up and then down in the hierarchy. Only the vector kernels have a form for int32.
//
// A Width that is not set is simd.Float. NarrowestFor gives simd.Whole if the sum of two numbers up to its
// bound fits an int32, and otherwise simd.Float. It never gives bytes.
func formatFor(m *cch.Metric, isa simd.ISA) simd.Format {
	rule := m.TieRule
	format := simd.Format{ISA: isa, Stretch: rule.Stretch(), Horizon: rule.Horizon()}
	if isa != simd.None && rule.IsWhole() {
		longest := min(rule.Cutoff, m.LongestUpDownPath())
		format.Width = simd.NarrowestFor(longest + 1) // One more number must be free to stand for infinity.
	}
	return format
}
