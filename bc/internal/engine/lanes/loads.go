package lanes

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// Job finds loads. It first writes a trace of the shortest paths of all lanes, then replays it forward
// to count paths, and backward to accumulate Brandes' dependencies.
type Job struct {
	batches
	maxSteps int
	dominance

	// Prepare sets the rest.
	copies  []float64
	batchOf []int32   // if only half of the pairs are routed
	factors []float64 // by arc, if the problem has any
	necks   *necks    // if there are funnels
	doors   *doors    // if there are pockets
}

// Tracing is how the shortest paths of a graph without lengths are found.
type Tracing int

// Only tests force one of the two ways.
const (
	Cheaper Tracing = iota
	BreadthFirst
	LabelCorrecting
)

// New plans a problem of loads. The largest funnel is in arcs, and 0 also rules out pockets.
func New(ctx context.Context, b *engine.PlanInput, largestFunnel int, tracing Tracing) *Job {
	p, g, work := b.Problem, b.Graph, b.Workload(ctx)
	backward, strong := p.Backward(ctx, g), findComponents(ctx, p, g)
	if strong.nearlyAcyclic() && tracing == Cheaper { // There is no bulk that paths lead to.
		largestFunnel = 0
	}
	dominance := findDominance(ctx, work, backward, strong, largestFunnel)
	if dominance.funnels != nil {
		work = work.Sending(dominance.funnels.send)
	}
	layout := growTree(ctx, p, backward, strong).choose(ctx, work.Problem, b, tracing)
	cost, maxSteps := lanesCost(work, layout, b.PlannedISA)
	j := &Job{batches: newBatches(work.Problem, layout, cost, b.ISA), maxSteps: maxSteps, dominance: dominance}
	dominance.adjust(&j.cost, g)
	return j
}

// Method implements engine.Job.
func (j *Job) Method() (string, string) {
	name, method := j.batches.Method()
	if j.dominance != (dominance{}) {
		method += ", cut at dominators"
	}
	return name, method
}

// Prepare implements engine.Job.
func (j *Job) Prepare(ctx context.Context) {
	if j.factors == nil {
		j.prepareShape(ctx)
	}
	if j.problem.HasFactors() {
		j.factors = j.arcFactors()
	}
}

func (j *Job) prepareShape(ctx context.Context) {
	p := j.problem
	j.relabel(ctx)
	if j.funnels != nil {
		j.necks = j.newNecks(ctx)
	}
	if !j.corrects && p.Symmetric() {
		j.batchOf = batchOfEach(p.N, j.sources)
	}
	j.copies = make([]float64, p.N)
	for label, v := range j.order {
		j.copies[label] = p.CopiesOf(v)
	}
	if j.pockets != nil {
		j.doors = j.newDoors(ctx)
	}
}

// Sums implements engine.Job: the traffic through each vertex, along each arc if wanted, what is
// lost, and what has entered each pocket if there are any.
func (j *Job) Sums() int {
	if j.pockets != nil {
		return j.lostAt() + 1 + len(j.doors.door)
	}
	return j.lostAt() + 1
}

func (j *Job) lostAt() int {
	if j.problem.WantEdges {
		return j.problem.N + len(j.graph.Head)
	}
	return j.problem.N
}

func (j *Job) split(sums []float64) (loads paths.Loads, entered []float64) {
	n, lost := j.problem.N, j.lostAt()
	return paths.Loads{Vertex: sums[:n], Edge: sums[n:lost], Lost: sums[lost : lost+1]}, sums[lost+1:]
}

// Pairs implements engine.Job.
func (j *Job) Pairs(first, end int) (sources, rank []int32) {
	if j.batchOf != nil {
		rank = make([]int32, j.problem.N)
		for i, source := range j.sources {
			rank[j.order[source]] = int32(len(j.sources) - i)
		}
	}
	sources = j.sourcesOf(first, end)
	if j.necks != nil {
		sources = j.necks.withMembers(sources)
	}
	return graph.Gather(j.order, sources), rank
}

// Finish implements engine.Job.
func (j *Job) Finish(ctx context.Context, sums []float64, loads paths.Loads) {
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
