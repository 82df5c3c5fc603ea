package sweep

import (
	"context"
	"math"
	"sort"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// Distances totals distances by the forward half of the sweep. It counts no paths, so any lengths
// will do whose sums are finite. A unit is a batch of sources, which are swept in groups.
type Distances struct {
	engine.Tally
	plan *Job // has the tree, the sources and the cost, and is never prepared

	format simd.Format
	// The walk goes from the highest rank down. A vertex lands in the row of its depth.
	landings   []simd.Landing
	weights    []float64
	hopsBefore []int32
	falling    []simd.Hop
	gates      []distanceGate
	// rising[riseStart[v]:riseStart[v+1]] leave v, and name their heads by rank.
	riseStart []int32
	rising    []simd.Hop
}

// distanceGate is a gate whose places are steps of the walk.
type distanceGate struct {
	at, after int32
	next      int // the first gate after its subtree
	entries   []simd.Hop
}

// NewDistances is New for totals of distances.
func NewDistances(ctx context.Context, tally engine.Tally, g *graph.Adjacency, reach float64, planned, level simd.Level, limits Limits) (job *Distances, needed int64) {
	p := tally.Problem
	sources := p.Sources(g)
	model := newCostModel(p, g, len(sources), reach, planned)
	cost := func(s size) engine.Cost { return model.distancesCost(s, tally) }
	t, needed := eliminate(ctx, p, g, model, cost, limits)
	if t == nil {
		return nil, needed
	}
	plan := &Job{problem: p, level: level, tree: t, sources: t.ranksOfSources(p, g), cost: cost(t.size)}
	plan.batching = Batching{Lanes: simd.SweepLanes, Groups: model.groupsInBatch(tally)}
	plan.frames = plan.mostFrames()
	if plan.cost.WorkerBytes += int64(plan.frames) * int64(simd.FallRowBytes); t.height > simd.MaxFrames {
		return nil, plan.cost.SharedBytes + plan.cost.WorkerBytes
	}
	return &Distances{Tally: tally, plan: plan}, 0
}

// groupsInBatch is more than 1 where groups can use each other's folds. Threads and shards need
// many batches, so both numbers grow with the graph.
func (m costModel) groupsInBatch(tally engine.Tally) int {
	if !folds(tally) {
		return 1
	}
	return max(1, int(math.Sqrt(float64(m.groups))))
}

func (m costModel) distancesCost(s size, tally engine.Tally) engine.Cost {
	p, n, walked := m.problem, float64(m.problem.N), m.walked
	if m.half { // Symmetry does not help: a lane keeps the totals of its source alone.
		walked *= 2
	}
	perVertex, perLink, perClimb := 15.0, 2.0, 4.0
	if p.Lengths != nil { // most shortcuts are then detours
		perLink = 2.5
	}
	if tally.Measures&engine.Reciprocals != 0 {
		perVertex += 12
	}
	if p.Ruler.HasCutoff() {
		perClimb *= min(1, 0.1+4*walked)
	}
	if folds(tally) { // The fewer links the upper tree has, the fewer patterns there are.
		walked /= min(2.5, max(1, s.links/(s.climb+1)/20))
	}
	group := walked*(perVertex*n+perLink*s.links) + perClimb*s.climb + 3000
	workerBytes, groups := 4*int64(n)+1<<16, m.groupsInBatch(tally)
	if folds(tally) {
		workerBytes += 16 * int64(min(s.links, 2*n))
	}
	misses := min(2.5, paths.CacheMisses(12*s.links))
	return engine.Cost{
		Serial:   10e3 + 100*n + m.directions()*(45*s.links+1.7*s.triangles)*math.Sqrt(misses),
		Parallel: float64(m.groups) * group * max(misses, m.level.Slowdown().Sweep),
		Units:    (m.groups + groups - 1) / groups, Sums: tally.Sums(),
		SharedBytes: m.bytes(s), WorkerBytes: workerBytes,
	}
}

// Method implements engine.Job.
func (j *Distances) Method() (string, string) { return Name, "forward sweep" }

// Cost implements engine.Job.
func (j *Distances) Cost() engine.Cost { return j.plan.cost }

// step is the place of a vertex in the walk.
func (j *Distances) step(v int32) int32 { return int32(j.Problem.N) - 1 - v }

// Prepare implements engine.Job.
func (j *Distances) Prepare(ctx context.Context) {
	h := &hierarchy{tree: j.plan.tree, problem: j.Problem}
	h.divide()
	h.link(ctx)
	h.shorten(ctx)
	h.dropDetours(ctx)
	for arc := range h.count { // What follows asks only whether an arc has any path.
		if h.kept(int32(arc)) {
			h.count[arc] = 1
		}
	}
	j.format = h.format(j.plan.level)
	j.listHops(ctx, h)
	if j.Problem.Ruler.HasCutoff() || folds(j.Tally) {
		j.listGates(h)
	}
}

func (j *Distances) listHops(ctx context.Context, h *hierarchy) {
	n := int32(j.Problem.N)
	appendKept := func(hops []simd.Hop, v, offset int32, rows []int32) []simd.Hop {
		for link := h.start[v]; link < h.start[v+1]; link++ {
			if h.kept(link + offset) {
				hops = append(hops, simd.Hop{Row: rows[link], Length: j.format.Length(h.length[link+offset])})
			}
		}
		return hops
	}
	j.landings, j.weights, j.hopsBefore = make([]simd.Landing, n), make([]float64, n), make([]int32, n+1)
	j.falling, j.rising, j.riseStart = make([]simd.Hop, 0, h.used(h.falling)), make([]simd.Hop, 0, h.used(0)), make([]int32, n+1)
	for i := range n {
		halt.PollEvery(ctx, int(i))
		v := j.step(i)
		j.falling, j.rising = appendKept(j.falling, v, h.falling, h.upDepth), appendKept(j.rising, i, 0, h.up)
		j.hopsBefore[i+1], j.riseStart[i+1] = int32(len(j.falling)), int32(len(j.rising))
		j.landings[i] = simd.Landing{Row: h.depth[v], Hops: j.hopsBefore[i+1] - j.hopsBefore[i]}
		j.weights[i] = j.Problem.Receive[h.vertex[v]]
	}
}

func (j *Distances) listGates(h *hierarchy) {
	walk := program{format: j.format, enterAt: make([]int32, j.Problem.N), leaveAt: make([]int32, j.Problem.N)}
	for v, lowest := range h.lowest {
		walk.enterAt[v], walk.leaveAt[v] = j.step(int32(v)), j.step(lowest)
	}
	gates := walk.placeGates(h)
	if folds(j.Tally) {
		gates = worthFolding(gates)
	}
	for _, g := range gates {
		entries := make([]simd.Hop, len(g.entries))
		for i, arc := range g.entries {
			entries[i] = simd.Hop{Row: int32(int(arc.Tail) / simd.FrameBytes), Length: arc.Length}
		}
		j.gates = append(j.gates, distanceGate{at: g.at, after: g.after, entries: entries})
	}
	for i, g := range j.gates {
		j.gates[i].next = j.gateFrom(g.after)
	}
}

// gateFrom is the number of the first gate that is not before a step.
func (j *Distances) gateFrom(step int32) int {
	return sort.Search(len(j.gates), func(i int) bool { return j.gates[i].at >= step })
}
