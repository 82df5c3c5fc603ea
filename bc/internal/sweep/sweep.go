// Package sweep is the engine that carries the paper's removal of vertices of degree one and two
// on to every degree. Once all vertices are eliminated, each shortest path is one rise and one fall
// in a hierarchy of shortcuts. So no priority queue is needed, and all sources follow the same
// order of operations (as in PHAST, Delling et al. 2013), which suits vector lanes.
package sweep

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/order"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// Name is the engine's name.
const Name = "sweep"

// Job sweeps a problem with a plain ruler. A unit is a batch of sources, which are swept in groups.
type Job struct {
	problem  *engine.Problem
	level    simd.Level
	tree     *tree
	sources  []int32 // ranks, ascending
	half     bool    // by symmetry, only targets that rank above the source are visited
	batching Batching
	cuts     []cut // nil if lanes do not merge
	frames   int   // the most that a group needs
	cost     engine.Cost

	hierarchy *hierarchy
	program   *program
}

// Limits tell when to stop looking for an elimination order.
type Limits struct {
	Beaten func(score float64) bool // whether another engine does better than this
	Fits   func(bytes int64) bool
	// Ordering, unless nil, is told the memory that the search has taken so far.
	Ordering func(bytes int64)
	// Forced is for tests. It makes lanes merge at every subtree, whatever that costs.
	Forced *Batching
}

// New plans p, whose adjacency is g, as if for the level planned; about reach vertices are within
// a source's cutoff, if there is one. If the sweep would break a limit it returns nil,
// and the bytes that it would at least have needed if memory was the reason.
func New(ctx context.Context, p *engine.Problem, g *graph.Adjacency, reach float64, planned, level simd.Level, limits Limits) (job *Job, needed int64) {
	model := newCostModel(p, g, len(p.Sources(g)), reach, planned)
	t, needed := eliminate(ctx, p, g, model, func(s size) engine.Cost {
		cost := model.cost(s, 0)
		cost.Parallel /= model.mergingGain(s)
		return cost
	}, limits)
	if t == nil {
		return nil, needed
	}
	if !p.Ruler.HasCutoff() && p.Trips == nil {
		t.findSegments()
	}
	job = &Job{problem: p, level: level, tree: t, half: model.half, sources: t.ranksOfSources(p, g)}
	job.planBatches(model, limits)
	if job.frames > simd.MaxFrames {
		return nil, job.cost.SharedBytes + job.cost.WorkerBytes
	}
	return job, 0
}

func (t *tree) ranksOfSources(p *engine.Problem, g *graph.Adjacency) []int32 {
	ranks := make([]int32, 0, p.N)
	for rank, v := range t.vertex {
		if p.IsSource(g, v) {
			ranks = append(ranks, int32(rank))
		}
	}
	return ranks
}

// eliminate finds the tree for a job of the given cost, or fails as New does.
func eliminate(ctx context.Context, p *engine.Problem, g *graph.Adjacency, model costModel, cost func(size) engine.Cost, limits Limits) (t *tree, needed int64) {
	ordering := int64(0) // the bytes that it has taken, or is about to
	tooLarge := func(s size) bool {
		if bytes := max(ordering, model.bytes(s)); s.links > maxLinks || !limits.Fits(bytes) {
			needed = bytes
		}
		return needed > 0
	}
	hopeless := func(o order.Outlook) bool {
		if ordering = o.Bytes + treeBytes(p.Edges); tooLarge(size{links: o.Links + float64(o.Edges)}) {
			return true
		}
		forecast := forecast(o, len(p.Pieces)-1)
		if limits.Beaten(cost(forecast).Score() + model.ordering(forecast) - model.ordering(sizeSoFar(o)) + o.Detour) {
			return true
		}
		if limits.Ordering != nil {
			limits.Ordering(ordering)
		}
		return false
	}
	start := order.Start(p.Edges)
	if start.Edges = len(g.Head) / 2; hopeless(start) {
		return nil, needed
	}
	vertices := order.Find(ctx, p.Edges, hopeless)
	if vertices == nil {
		return nil, needed
	}
	t = newTree(ctx, p.Edges, vertices, func(links int) bool { return tooLarge(size{links: float64(links)}) })
	return t, needed
}

// maxLinks keeps the numbers of arcs and flows within int32.
const maxLinks = 1 << 29

// mostFrames bounds the frames of any group: one for each depth, seed, and peak.
func (j *Job) mostFrames() (frames int) {
	for sources := range slices.Chunk(j.sources, j.batching.Lanes) {
		peaks := 0
		for range j.tree.peaksOf(sources) {
			peaks++
		}
		frames = max(frames, peaks)
	}
	return frames + j.tree.height + simd.SweepLanes
}

func (j *Job) batches(first, end int) []int32 {
	batch := j.batching.Lanes * j.batching.Groups
	return j.sources[first*batch : min(end*batch, len(j.sources))]
}

// Method implements engine.Job.
func (j *Job) Method() (string, string) {
	method := "full sweep"
	if j.half {
		method = "half sweep"
	}
	if j.cuts != nil {
		method += " with merged lanes"
	}
	return Name, method
}

// Cost implements engine.Job.
func (j *Job) Cost() engine.Cost { return j.cost }

// Prepare implements engine.Job.
func (j *Job) Prepare(ctx context.Context) {
	j.hierarchy = newHierarchy(ctx, j.problem, j.tree)
	j.program = compile(ctx, j.hierarchy, j.level, j.cuts)
}

// Sums implements engine.Job: the traffic through each vertex, the flows, and the trips that are lost.
func (j *Job) Sums() int {
	return j.problem.N + int(j.program.segmentFlows) + 2*len(j.program.segments) + 1
}

// Pairs implements engine.Job.
func (j *Job) Pairs(first, end int) (sources, rank []int32) {
	if j.half {
		rank = j.tree.rank
	}
	return graph.Gather(j.tree.vertex, j.batches(first, end)), rank
}

// Finish implements engine.Job.
func (j *Job) Finish(ctx context.Context, sums []float64, loads paths.Loads) {
	for v, vertex := range j.tree.vertex {
		loads.Vertex[vertex] += sums[v]
	}
	if h := j.hierarchy; !h.overflows {
		perPath := graph.Zeroed[float64](len(h.length))
		for i, arc := range j.program.flowArc {
			perPath[arc] += sums[j.problem.N+i] / h.count[arc]
		}
		h.unfoldSegments(j.program.segments, sums[j.problem.N+int(j.program.segmentFlows):], perPath, loads)
		if h.loss != nil {
			loads.Lost[0] += h.lost(perPath)
		} else {
			h.unpack(ctx, perPath, loads)
		}
	}
	if j.problem.Trips != nil {
		loads.Lost[0] += sums[len(sums)-1]
	}
}
