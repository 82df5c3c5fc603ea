package sweep

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/cch"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// distancesJob runs the forward half of the sweep. It counts no paths, so any lengths will do whose sums
// are finite.
type distancesJob struct {
	*batches
	folder engine.Folder // nil unless subtrees fold

	format simd.Format
	// The walk goes from the highest rank down. It has a step for each target and each ancestor of one (as in
	// RPHAST, Delling et al. 2011), which lands in the row of its depth.
	stepsTo    []int32 // by rank, the steps that have been taken once the walk is past it
	landings   []simd.Landing
	targets    simd.Targets // by step
	hopsBefore []int32
	falling    []simd.Hop
	gates      gates[simd.Hop]
	// rising[riseStart[v]:riseStart[v+1]] leave v, and name their heads by rank.
	riseStart []int32
	rising    []simd.Hop
}

func newDistancesJob(ctx context.Context, b *engine.PlanInput) engine.Job {
	model, j := newCostModel(ctx, b), &distancesJob{folder: folderOf(b.Problem)}
	batching := Batching{Lanes: simd.SweepLanes, Groups: 1}
	if j.folder != nil {
		// The groups of a batch can use each other's folds. Threads and shards need many batches, so both
		// numbers grow with the graph.
		batching.Groups = max(1, int(math.Sqrt(float64(model.groups))))
	}
	// About this share of the hierarchy lies at or above a target. Scattered targets have many ancestors in
	// common, and those have the most links.
	forTargets := math.Sqrt(float64(graph.Positives(b.Problem.Receive)) / float64(b.Problem.N))
	cost := func(s cch.Size) engine.Cost {
		return model.distancesCost(s, batching.Groups, forTargets, j.folder != nil)
	}
	j.batches = newBatches(ctx, b, model, cost)
	if j.batches == nil {
		return nil
	}
	j.batching, j.cost = batching, cost(j.tree.Size)
	j.frames = j.mostFrames()
	j.cost.WorkerBytes += int64(j.frames) * int64(simd.FallRowBytes)
	if j.tooDeep(b.Contest) {
		return nil
	}
	return j
}

func (m costModel) distancesCost(s cch.Size, groupsInBatch int, forTargets float64, folds bool) engine.Cost {
	p, n, walked := m.problem, float64(m.problem.N), m.walked*forTargets
	perVertex, perLink, perClimb := 15+p.Consumer().ExtraNanoseconds(), 2.0, 4.0
	if p.Lengths != nil { // most shortcuts are then detours
		perLink = 2.5
	}
	if p.TieRule.HasCutoff() {
		perClimb *= min(1, 0.1+4*m.walked)
	}
	workerBytes := 4*int64(n) + 1<<16 + p.Consumer().SinkBytes(p.N, simd.SweepLanes)
	if folds { // The fewer links the upper tree has, the fewer patterns there are.
		walked /= min(2.5, max(1, s.Links/(s.Climb+1)/20))
		workerBytes += 8*int64(n) + 16*int64(min(s.Links, 2*n))
	}
	group := walked*(perVertex*n+perLink*s.Links) + perClimb*s.Climb + 3000
	misses := min(2.5, paths.CacheMisses(12*s.Links))
	return engine.Cost{
		Serial:   10e3 + 100*n + m.directions()*(45*s.Links+1.7*s.Triangles)*math.Sqrt(misses),
		Parallel: float64(m.groups) * group * max(misses, m.isa.Slowdown().Sweep),
		Units:    (m.groups + groupsInBatch - 1) / groupsInBatch, Sums: p.Consumer().Sums(p.N),
		SharedBytes: m.bytes(s.Links), WorkerBytes: workerBytes,
	}
}

func (j *distancesJob) Method() (string, string) { return name, "forward sweep" }
func (j *distancesJob) Sums() int                { return j.cost.Sums }

// step is the place of a vertex in the walk, or of the next one that has a step.
func (j *distancesJob) step(v int32) int32 { return j.stepsTo[v+1] }

func (j *distancesJob) hasStep(v int32) bool { return j.stepsTo[v] > j.stepsTo[v+1] }

func (j *distancesJob) countSteps() {
	j.stepsTo = make([]int32, j.problem.N+1)
	for v, parent := range j.tree.Parent {
		if j.problem.Receive[j.tree.Vertex[v]] > 0 {
			j.stepsTo[v] = 1
		}
		if parent != graph.None {
			j.stepsTo[parent] |= j.stepsTo[v]
		}
	}
	for v := j.problem.N - 1; v >= 0; v-- {
		j.stepsTo[v] += j.stepsTo[v+1]
	}
}

func (j *distancesJob) Prepare(ctx context.Context) {
	m := j.customize(ctx)
	j.format = formatFor(m, j.isa)
	j.countSteps()
	j.listHops(ctx, m)
	if !j.problem.TieRule.HasCutoff() && j.folder == nil {
		return
	}
	steps := func(v int32) (at, after int32) { return j.step(v), j.stepsTo[m.Lowest[v]] }
	j.gates = placeGates(m, steps, func(depth int32, length float64) simd.Hop {
		return simd.Hop{Row: depth, Length: j.format.Length(length)}
	})
	j.gates = slices.DeleteFunc(j.gates, func(g gate[simd.Hop]) bool { return g.after-g.at < smallestGated })
	if j.folder != nil {
		j.gates = worthFolding(j.gates)
	}
	j.gates.linked()
}

func (j *distancesJob) listHops(ctx context.Context, m *cch.Metric) {
	n, steps := int32(j.problem.N), j.stepsTo[0]
	appendKept := func(hops []simd.Hop, v, offset int32, rows []int32) []simd.Hop {
		for link := m.Start[v]; link < m.Start[v+1]; link++ {
			if m.Kept(link + offset) {
				hops = append(hops, simd.Hop{Row: rows[link], Length: j.format.Length(m.Length[link+offset])})
			}
		}
		return hops
	}
	j.landings, j.targets.Vertices, j.hopsBefore = make([]simd.Landing, steps), make([]int32, steps), make([]int32, steps+1)
	j.falling, j.rising, j.riseStart = make([]simd.Hop, 0, m.KeptArcs(m.Falling)), make([]simd.Hop, 0, m.KeptArcs(0)), make([]int32, n+1)
	for i := range n {
		halt.PollEvery(ctx, int(i))
		j.rising = appendKept(j.rising, i, 0, m.Up)
		j.riseStart[i+1] = int32(len(j.rising))
		if v := n - 1 - i; j.hasStep(v) {
			at := j.step(v)
			j.falling = appendKept(j.falling, v, m.Falling, m.UpDepth)
			j.hopsBefore[at+1] = int32(len(j.falling))
			j.landings[at], j.targets.Vertices[at] = simd.Landing{Row: m.Depth[v], Hops: j.hopsBefore[at+1] - j.hopsBefore[at]}, m.Vertex[v]
		}
	}
	j.targets.Weights = graph.Gather(j.problem.Receive, j.targets.Vertices)
}
