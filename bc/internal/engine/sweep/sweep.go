// Package sweep is the engine that carries the paper's removal of vertices of degree one and two
// on to every degree. Once all vertices are eliminated, each shortest path is one rise and one fall
// in a hierarchy of shortcuts. So no priority queue is needed, and all sources follow the same
// order of operations (as in PHAST, Delling et al. 2013), which suits vector lanes.
package sweep

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/cch"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/order"
	"adaptivebc/bc/internal/simd"
)

// Engine enters the sweep in the contest.
var Engine = &engine.Engine{
	Name:     name,
	Refusals: []engine.Refusal{engine.NoOutward, engine.NoTiers, engine.NoPaths},
	Plan: func(ctx context.Context, b *engine.PlanInput) engine.Job {
		if b.Problem.Consumer() != nil {
			return newDistancesJob(ctx, b)
		}
		return New(ctx, b, nil)
	},
}

const name = "sweep"

// batches are what both kinds of job have in common. A unit is a batch of sources, which are swept in groups.
type batches struct {
	problem  *engine.Problem
	isa      simd.ISA
	tree     *cch.Tree
	sources  []int32 // ranks, ascending
	batching Batching
	frames   int // the most that a group needs
	cost     engine.Cost
}

// newBatches finds the tree for a job of the given cost, or returns nil if the referee ends that.
func newBatches(ctx context.Context, b *engine.PlanInput, model costModel, cost func(cch.Size) engine.Cost) *batches {
	p, referee := b.Problem, b.Contest
	ordering := int64(0) // the bytes that it has taken, or is about to
	tooLarge := func(links float64) bool {
		bytes := max(ordering, model.bytes(links))
		if links > cch.MaxLinks || !referee.Fits(bytes) {
			referee.Lacked(bytes)
			return true
		}
		return false
	}
	lacked := false // A refusal for memory is final, though the order may ask again after a step that it can leave out.
	hopeless := func(o order.Outlook) bool {
		ordering = o.Bytes + cch.TreeBytes(p.Edges)
		lacked = lacked || tooLarge(o.Links+float64(o.Edges))
		forecast := forecast(o, len(p.Pieces)-1)
		if lacked || referee.Beaten(cost(forecast).Score()+model.ordering(forecast)-model.ordering(sizeSoFar(o))+o.Detour) {
			return true
		}
		referee.Took(ordering)
		return false
	}
	start := order.Start(p.Edges)
	start.Edges = len(b.Graph.Head) / 2
	if hopeless(start) {
		return nil
	}
	vertices := order.Find(ctx, p.Edges, hopeless)
	if vertices == nil {
		return nil
	}
	t := cch.NewTree(ctx, p.Edges, vertices, func(links int) bool { return tooLarge(float64(links)) })
	if t == nil {
		return nil
	}
	j := &batches{problem: p, isa: b.ISA, tree: t, sources: make([]int32, 0, p.N)}
	for rank, v := range t.Vertex {
		if p.IsSource(b.Graph, v) {
			j.sources = append(j.sources, int32(rank))
		}
	}
	return j
}

// mostFrames bounds the frames of any group: one for each depth, seed, and peak.
func (j *batches) mostFrames() (frames int) {
	for sources := range slices.Chunk(j.sources, j.batching.Lanes) {
		peaks := 0
		for range j.tree.WithAncestors(sources) {
			peaks++
		}
		frames = max(frames, peaks)
	}
	return frames + j.tree.Height + simd.SweepLanes
}

// tooDeep reports, to the referee too, whether the kernels cannot address so many frames.
func (j *batches) tooDeep(referee engine.Contest) bool {
	if j.frames > simd.MaxFrames {
		referee.Lacked(j.cost.SharedBytes + j.cost.WorkerBytes)
	}
	return j.frames > simd.MaxFrames
}

func (j *batches) sourcesOf(unit, end int) []int32 {
	batch := j.batching.Lanes * j.batching.Groups
	return j.sources[unit*batch : min(end*batch, len(j.sources))]
}

func (j *batches) Cost() engine.Cost { return j.cost }

func (j *batches) customize(ctx context.Context) *cch.Metric {
	return cch.NewShortcuts(ctx, j.tree, j.problem.Edges).Customize(ctx, j.problem.Lengths, j.problem.TieRule)
}

// formatFor picks rows of whole numbers if the distances fit them.
func formatFor(m *cch.Metric, isa simd.ISA) simd.Format {
	rule := m.TieRule
	format := simd.Format{ISA: isa, Stretch: rule.Stretch(), Horizon: rule.Horizon()}
	if isa != simd.None && rule.IsWhole() {
		format.Width = simd.NarrowestFor(min(rule.Cutoff, m.LongestRiseAndFall()) + 1) // the largest number is for infinity
	}
	return format
}
