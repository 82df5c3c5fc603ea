package sweep

// This file plans and prepares the sweep's job for distances, and distances_worker.go runs it.
// Preparing turns the customized hierarchy, a cch.Metric, into the lists that the kernels take. A
// simd.Relaxation computes one row of distances from so many arcs, and a simd.RowArc is a length with
// the row at its other end.
//
// Vertices go by rank: tree.Vertex has the problem's vertex for each rank, and the subtree of v begins
// at tree.Lowest[v]. The links of v are numbered Start[v] to Start[v+1]-1. Up and UpDepth have the rank
// and the depth of each link's higher end, and a link plus a direction is an arc.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/cch"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// distancesJob is the sweep's job for distances. It runs only the upward search and the downward sweep. It counts no
// paths and decides no ties, so any lengths will do whose sums are finite. That is otherwise if it sums a second
// value along the paths; see distances_along.go.
//
// Its walk goes from the highest rank down, and has one position for each target and each ancestor of a target, as in
// RPHAST. At its position a vertex gets its distances, in the row whose number is its depth.
type distancesJob struct {
	*baseJob
	folder engine.Folder // nil unless subtrees may fold; see distances_fold.go
	along  *alongJob     // nil unless the demand is engine.Along

	// Prepare sets all other fields.
	format simd.Format
	// positionsFrom[v] is the number of positions that belong to the ranks from v up. It has n+1 entries.
	positionsFrom []int32
	relaxations   []simd.Relaxation // by position
	targets       simd.Targets      // by position; an ancestor that is no target has the weight 0
	// downwardArcs[arcsBefore[i]:arcsBefore[i+1]] lead into the vertex at position i, and name their tails by depth.
	downwardArcs []simd.RowArc
	arcsBefore   []int32
	gates        gates[simd.RowArc]
	// upwardArcs[upwardStart[v]:upwardStart[v+1]] leave v, and name their heads by rank.
	upwardArcs  []simd.RowArc
	upwardStart []int32
}

// newDistancesJob plans a problem of distances. It returns nil if the job would lose the contest, or would not fit
// the memory.
func newDistancesJob(ctx context.Context, input *engine.PlanInput) engine.Job {
	p := input.Problem
	model := newCostModel(ctx, input)
	// The folder is the consumer if that lets subtrees fold and there is no cutoff, and otherwise nil.
	folder := folderOf(p)
	batchesPerUnit := 1
	if folder != nil {
		// The batches of a unit can use each other's folds, but threads and shards need many units. So both numbers
		// grow with the graph.
		batchesPerUnit = max(1, int(math.Sqrt(float64(model.batches))))
	}
	// About this share of the hierarchy lies at or above a target. It exceeds the targets' share of the vertices,
	// because scattered targets have many ancestors, and those have the most links.
	// The targets are the vertices whose weight in Receive is positive, which Positives counts.
	targetShare := math.Sqrt(float64(graph.Positives(p.Receive)) / float64(p.N))
	jobCost := func(size cch.Size) engine.Cost {
		return model.distancesCost(size, batchesPerUnit, targetShare, folder != nil)
	}
	// This builds the elimination tree, unless jobCost shows on the way that the job cannot win.
	base := newBaseJob(ctx, input, model, jobCost)
	if base == nil {
		return nil
	}
	j := &distancesJob{baseJob: base, folder: folder}
	j.batching = Batching{Lanes: simd.SweepLanes, BatchesPerUnit: batchesPerUnit}
	// Only the tree tells how many rows a worker needs. Sums along the paths take further rows beside
	// each.
	j.frames = j.mostFrames()
	j.cost = jobCost(j.tree.Size)
	j.cost.WorkerBytes += int64(j.frames) * int64(simd.SweepRowBytes)
	if sumsAlong(p) {
		j.along = &alongJob{graph: input.Graph}
		j.cost.WorkerBytes += int64(j.frames) * int64(simd.PathRowsBytes)
	}
	// The job withdraws if it needs more rows than the kernels can address.
	if j.tooDeep(input.Contest) {
		return nil
	}
	return j
}

// Method implements engine.Job.
func (j *distancesJob) Method() (string, string) { return name, "forward sweep" }

// Sums implements engine.Job.
func (j *distancesJob) Sums() int { return j.cost.Sums }

// Prepare implements engine.Job. It customizes the hierarchy, chooses the format in which the kernels
// hold distances, and lists the arcs of the downward sweep and of the upward search. It adds gates only
// if a subtree could be skipped, for lying beyond the cutoff or by folding.
func (j *distancesJob) Prepare(ctx context.Context) {
	m := j.customize(ctx)
	// A job that sums a value first counts the paths of each arc, and always holds distances as
	// float64. Any other job holds them as int32 where its lengths and the kernels allow.
	if j.along != nil {
		j.format = j.along.prepare(ctx, m, j.problem, j.isa)
	} else {
		j.format = formatFor(m, j.isa)
	}
	j.assignPositions()
	j.writeWalk(ctx, m)
	j.listUpwardArcs(ctx, m)
	if j.problem.TieRule.HasCutoff() || j.folder != nil {
		j.addGates(m)
	}
}

// assignPositions gives a position in the walk to each target and each ancestor of a target, from the
// highest rank down. It records them in positionsFrom.
func (j *distancesJob) assignPositions() {
	// At first, the entry of a vertex is 1 if its subtree holds a target. Then the entries are summed from the top.
	positions := make([]int32, j.problem.N+1)
	for v, parent := range j.tree.Parent {
		if j.problem.Receive[j.tree.Vertex[v]] > 0 {
			positions[v] = 1
		}
		if parent != graph.None {
			positions[parent] |= positions[v]
		}
	}
	for v := j.problem.N - 1; v >= 0; v-- {
		positions[v] += positions[v+1]
	}
	j.positionsFrom = positions
}

// isInWalk reports whether the vertex of rank v has a position.
func (j *distancesJob) isInWalk(v int32) bool { return j.positionsFrom[v] > j.positionsFrom[v+1] }

// positionOf returns the position of the vertex of rank v or, if it has none, of the next vertex that has one.
func (j *distancesJob) positionOf(v int32) int32 { return j.positionsFrom[v+1] }

// positionsOfSubtree returns the range of the positions in the subtree of v.
func (j *distancesJob) positionsOfSubtree(v int32) (first, end int32) {
	return j.positionOf(v), j.positionsFrom[j.tree.Lowest[v]]
}

// writeWalk sets the relaxations, the targets and the downward arcs. Each vertex of the walk gets one
// relaxation, which fills the row of its depth from the kept arcs that come down to it. Their tails are
// its ancestors, whose distances are in the rows of their own depths at that time.
func (j *distancesJob) writeWalk(ctx context.Context, m *cch.Metric) {
	positions := j.positionsFrom[0]
	j.relaxations = make([]simd.Relaxation, positions)
	j.targets.Vertices = make([]int32, positions)
	j.arcsBefore = make([]int32, positions+1)
	j.downwardArcs = make([]simd.RowArc, 0, m.KeptArcs(m.Downward))
	for v := int32(j.problem.N) - 1; v >= 0; v-- {
		halt.PollEvery(ctx, int(v))
		if !j.isInWalk(v) {
			continue
		}
		at := j.positionOf(v)
		j.downwardArcs = j.appendKeptArcs(j.downwardArcs, m, v, m.Downward, m.UpDepth)
		j.arcsBefore[at+1] = int32(len(j.downwardArcs))
		j.relaxations[at] = simd.Relaxation{Row: m.Depth[v], Arcs: j.arcsBefore[at+1] - j.arcsBefore[at]}
		j.targets.Vertices[at] = m.Vertex[v]
	}
	j.targets.Weights = graph.Gather(j.problem.Receive, j.targets.Vertices)
}

// listUpwardArcs lists the kept arcs that lead up from each vertex, in upwardArcs and upwardStart.
func (j *distancesJob) listUpwardArcs(ctx context.Context, m *cch.Metric) {
	j.upwardArcs = make([]simd.RowArc, 0, m.KeptArcs(cch.Upward))
	j.upwardStart = make([]int32, j.problem.N+1)
	for v := range int32(j.problem.N) {
		halt.PollEvery(ctx, int(v))
		j.upwardArcs = j.appendKeptArcs(j.upwardArcs, m, v, cch.Upward, m.Up)
		j.upwardStart[v+1] = int32(len(j.upwardArcs))
	}
}

// appendKeptArcs appends the arcs of v's links, in one direction, that customization has kept. Each arc
// names the higher end of its link by the link's entry in higherEnds. If the job sums a value along the
// paths, each arc also gets its path count and its total.
func (j *distancesJob) appendKeptArcs(
	arcs []simd.RowArc, m *cch.Metric, v, direction int32, higherEnds []int32,
) []simd.RowArc {
	for link := m.Start[v]; link < m.Start[v+1]; link++ {
		arc := link + direction
		if !m.Kept(arc) {
			continue
		}
		// format.Length converts the length to the type in which the kernels hold distances.
		rowArc := simd.RowArc{Row: higherEnds[link], Length: j.format.Length(m.Length[arc])}
		if j.along != nil {
			// This leaves out an arc that was kept but stands for no path.
			arcs = j.along.appendWithPaths(arcs, rowArc, arc)
		} else {
			arcs = append(arcs, rowArc)
		}
	}
	return arcs
}

// addGates places the gates at which a subtree may fold, or may turn out to lie beyond the cutoff. A
// gate lists the shortest arc into its subtree from each ancestor, and names that ancestor's row.
func (j *distancesJob) addGates(m *cch.Metric) {
	j.gates = placeGates(m, j.positionsOfSubtree, func(depth int32, length float64) simd.RowArc {
		return simd.RowArc{Row: depth, Length: j.format.Length(length)}
	})
	// If targets are few, a large subtree can have few positions.
	j.gates = slices.DeleteFunc(j.gates, func(g gate[simd.RowArc]) bool { return g.size() < smallestGated })
	if j.folder != nil {
		// This keeps the subtrees that are large for their boundaries, and much smaller than the last
		// such subtree around them.
		j.gates = worthFolding(j.gates)
	}
	// Only now that no more gates are dropped can each learn which gate follows its subtree.
	j.gates.link()
}
