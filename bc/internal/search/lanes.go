package search

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// Lanes searches from simd.SearchLanes sources at once (after Then et al. 2017). It first writes a
// trace of the shortest paths of all lanes, then replays it forward to count paths and backward to
// spread loads. A unit is a batch of sources.
type Lanes struct {
	problem  *engine.Problem
	cost     engine.Cost
	maxSteps int
	level    simd.Level
	order    []int32 // the vertices, by their labels here
	sources  []int32 // their labels, those of a batch close together

	dominance
	backward *graph.Adjacency // if the sources are to be clustered, the problem's arcs reversed

	// Prepare sets the rest.
	graph           *graph.Adjacency
	arcs            simd.Arcs // the same for the kernels, if there are lengths
	receive, copies []float64
	label           []int32   // of each vertex
	batchOf         []int32   // if only half of the pairs are routed
	factors         []float64 // by arc, if the problem has any
	lead            []int32   // if clustered, how many levels each source's lane is to wait
	necks           *necks    // if there are funnels
	doors           *doors    // if there are pockets
}

// Tuning decides on the steps that pay only in large graphs.
type Tuning struct {
	Cluster       bool // whether to sort the sources by their distances to landmarks
	LargestFunnel int  // in arcs; 0 also rules out pockets
}

// NewLanes plans the problem of a scalar job as if for the level planned, or returns nil if its
// ruler needs scalar search. Only tests force a tuning.
func NewLanes(ctx context.Context, scalar *Scalar, planned, level simd.Level, forced *Tuning) *Lanes {
	p, g := scalar.problem, scalar.graph
	if p.Lengths != nil && !p.Ruler.Plain() {
		return nil
	}
	backward, tuning := p.Backward(ctx, g), Tuning{LargestFunnel: largestFunnel(scalar)}
	if forced != nil {
		tuning = *forced
	}
	dominance := findDominance(ctx, scalar, backward, tuning.LargestFunnel)
	if dominance.funnels != nil {
		scalar = scalar.sending(dominance.funnels.send)
	}
	layout := arrange(ctx, scalar.problem, g, backward, level)
	cost, maxSteps := lanesCost(scalar, layout, planned)
	j := laidOut(scalar.problem, layout, cost, level)
	j.maxSteps, j.dominance = maxSteps, dominance
	if forced == nil {
		tuning.Cluster = worthClustering(cost, p.Directed)
	}
	if tuning.Cluster && p.Lengths == nil && !p.Ruler.HasCutoff() {
		j.backward = backward
		j.cost.SharedBytes += 160 * int64(p.N)
	}
	dominance.adjust(&j.cost, g)
	return j
}

func laidOut(p *engine.Problem, l layout, cost engine.Cost, level simd.Level) *Lanes {
	j := &Lanes{problem: p, cost: cost, level: level, order: l.order, sources: l.sources}
	if level != simd.None {
		j.arcs.Width = l.width
	}
	return j
}

// Method implements engine.Job.
func (j *Lanes) Method() (string, string) {
	switch {
	case j.problem.Lengths != nil:
		return Name, "label-correcting in lanes"
	case j.dominance != dominance{}:
		return Name, "breadth-first in lanes, cut at dominators"
	}
	return Name, "breadth-first in lanes"
}

// Cost implements engine.Job.
func (j *Lanes) Cost() engine.Cost { return j.cost }

// Prepare implements engine.Job.
func (j *Lanes) Prepare(ctx context.Context) {
	p := j.problem
	j.label = graph.Inverse(j.order)
	j.graph = p.Relabelled(j.label).Adjacency(ctx)
	j.graph.Head = simd.Padded(j.graph.Head)
	if j.backward != nil {
		sources := graph.Gather(j.order, j.sources)
		lead := cluster(ctx, j.level, j.backward, sources)
		j.sources, j.lead = graph.Gather(j.label, sources), graph.Gather(lead, j.order)
	}
	if j.funnels != nil {
		j.necks = j.newNecks(ctx)
	}
	if routesHalf(p) {
		j.batchOf = batchOfEach(p.N, j.sources)
	}
	j.receive, j.copies = graph.Gather(p.Receive, j.order), make([]float64, p.N)
	for label, v := range j.order {
		j.copies[label] = p.CopiesOf(v)
	}
	if j.pockets != nil {
		j.doors = j.newDoors(ctx)
	}
	if p.Factors != nil {
		j.factors = j.arcFactors()
	}
	j.arcs.Start, j.arcs.Heads, j.arcs.Lengths = j.graph.Start, j.graph.Head, j.graph.Length
	if j.arcs.Width != simd.Float {
		j.arcs.WholeLengths = make([]int32, len(j.graph.Length))
		for arc, length := range j.graph.Length {
			j.arcs.WholeLengths[arc] = int32(length)
		}
	}
}

// Sums implements engine.Job: the traffic through each vertex, along each arc if wanted, what is
// lost, and what has entered each pocket if there are any.
func (j *Lanes) Sums() int {
	if j.pockets != nil {
		return j.lostAt() + 1 + len(j.doors.door)
	}
	return j.lostAt() + 1
}

func (j *Lanes) lostAt() int {
	if j.problem.WantEdges {
		return j.problem.N + len(j.graph.Head)
	}
	return j.problem.N
}

func (j *Lanes) split(sums []float64) (loads paths.Loads, entered []float64) {
	n, lost := j.problem.N, j.lostAt()
	return paths.Loads{Vertex: sums[:n], Edge: sums[n:lost], Lost: sums[lost : lost+1]}, sums[lost+1:]
}

func (j *Lanes) batches(first, end int) []int32 {
	return j.sources[first*simd.SearchLanes : min(end*simd.SearchLanes, len(j.sources))]
}

// Pairs implements engine.Job.
func (j *Lanes) Pairs(first, end int) (sources, rank []int32) {
	if j.batchOf != nil {
		rank = make([]int32, j.problem.N)
		for i, source := range j.sources {
			rank[j.order[source]] = int32(len(j.sources) - i)
		}
	}
	if sources = j.batches(first, end); j.necks != nil {
		sources = j.necks.withMembers(sources)
	}
	return graph.Gather(j.order, sources), rank
}

// Finish implements engine.Job.
func (j *Lanes) Finish(ctx context.Context, sums []float64, loads paths.Loads) {
	own, entered := j.split(sums)
	for label, v := range j.order {
		loads.Vertex[v] += own.Vertex[label]
	}
	for arc, load := range own.Edge {
		loads.Edge[j.graph.Edge[arc]] += load
	}
	if len(loads.Lost) > 0 {
		loads.Lost[0] += own.Lost[0]
	}
	if j.pockets != nil {
		j.emptyPockets(ctx, entered, loads)
	}
}
