package sweep

// This file estimates the time and memory of a job, for the contest, from the size of its hierarchy. A job
// first orders the vertices and customizes the hierarchy. Each batch of simd.SweepLanes sources then makes
// an upward search and a downward sweep. The estimates are linear in the counts of a cch.Size: the links,
// the triangles, and SearchSpace, which is the mean number of links in the upward search of one vertex.
//
// Ordering is costly, so the size is forecast while it runs, and the engine withdraws once it cannot win.
// An order.Progress has the links and triangles of the vertices that are eliminated so far, the number of
// Remaining vertices, and the Edges among those.
//
// In an engine.Cost, Serial is the time of Prepare and Finish and Parallel is that of all batches, in
// nanoseconds. Sums is the length of the job's vector of sums. paths.CacheMisses is the slowdown of
// scattered access to so many bytes.

import (
	"cmp"
	"context"
	"math"

	"adaptivebc/bc/internal/cch"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/order"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// These constants estimate the size of a job's work, and its memory. The times are in times.go. A link is an edge or
// a shortcut of the hierarchy, and an arc is one direction of a link.
const (
	// The forecast of a hierarchy's size. A graph whose separators are as small as a street network's gains
	// shortcuts in proportion to its cycles, and has triangles in proportion to their 1.5th power.
	shortcutsPerCycle   = 3
	triangleCoefficient = 0.4
	searchLinksPerCycle = 0.5

	// Lanes merge only if that gains more than this factor.
	leastMergingGain = 1.1

	// Cache misses go by cachedBytesPerLink, and slow the work by at most times.MostCacheSlowdown.
	cachedBytesPerLink = 12

	// Under a cutoff, a batch sweeps its sources' neighbourhoods and a fringe of small subtrees. If every vertex is a
	// source, the neighbourhoods overlap so much that they cover only as much as overlappingNeighbourhoods of them.
	overlappingNeighbourhoods = 2.2
	fringeVerticesPerLane     = 20
	// A cutoff also drops long upward arcs. It leaves leastSearchShare of a search space, and searchSharePerSweptShare
	// times the share of the hierarchy that a batch sweeps.
	leastSearchShare         = 0.1
	searchSharePerSweptShare = 4

	// The destination of a trip has about this many ancestors that it shares with no other in its batch.
	verticesPerTrip = 20

	// The memory that all workers share, and the length of the vector of sums.
	sharedBytesPerVertex = 320
	sharedBytesPerLink   = 60
	sharedBytesPerArc    = 52
	factorBytesPerArc    = 32
	valueBytesPerArc     = 32
	sumsPerLink          = 1.5

	// The memory of a worker, beside its frames or rows.
	workerBytesPerVertex     = 4
	workerBytesPerSearchLink = 400
	distancesWorkerBytes     = 1 << 16
	foldBytesPerVertex       = 8
	foldBytesPerEntry        = 16
)

// sizeSoFar is the size of the part of a hierarchy that an unfinished ordering has settled.
func sizeSoFar(progress order.Progress) cch.Size {
	return cch.Size{Links: progress.Links, Triangles: progress.Triangles}
}

// forecastSize is a low guess of the final size of a hierarchy, whose graph is in so many unconnected pieces. The
// remaining vertices add no more than a clique would.
func forecastSize(progress order.Progress, pieces int) cch.Size {
	remaining := float64(progress.Remaining)
	// The independent cycles are about as many as the edges beyond one for each vertex.
	cycles := float64(max(0, progress.Edges-progress.Remaining))
	cyclesPerPiece := cycles / float64(pieces)
	moreLinks := float64(progress.Edges) + shortcutsPerCycle*cycles
	// This is the sum, over equal pieces, of the 1.5th power of each piece's cycles.
	moreTriangles := triangleCoefficient * cycles * math.Sqrt(cyclesPerPiece)
	return cch.Size{
		Links:       progress.Links + min(moreLinks, remaining*remaining/2),
		Triangles:   progress.Triangles + min(moreTriangles, remaining*remaining*remaining/6),
		SearchSpace: searchLinksPerCycle * cyclesPerPiece,
	}
}

// costModel turns the size of a problem's hierarchy into estimates of time and memory.
type costModel struct {
	problem    *engine.Problem
	isa        simd.ISA
	half       bool    // whether the job is a half sweep
	batches    int     // the number of batches of sources
	sweptShare float64 // the share of the hierarchy that the downward sweep of one batch visits
	// unmergeable is the share of the vertices at which the shortest paths from two nearby sources split among the
	// predecessors in different proportions, so that their lanes could not merge there. unmergeableShare measures
	// it once the tree is built, and only in a graph without lengths. Otherwise it is 0.
	unmergeable float64
}

// newCostModel counts the batches, and estimates the share of the hierarchy that one of them sweeps. That share is the
// least of what the pieces, the cutoff and the listed targets each allow.
func newCostModel(ctx context.Context, input *engine.PlanInput) costModel {
	p := input.Problem
	workload := input.Workload(ctx)
	m := costModel{
		problem: p,
		isa:     input.PlannedISA,
		// A problem is symmetric if each pair causes the same loads as its reverse.
		half:    p.WantsLoads() && p.Symmetric(),
		batches: divideRoundingUp(len(workload.Sources), simd.SweepLanes),
	}
	n := float64(p.N)
	sources := float64(max(1, len(workload.Sources)))
	// A batch sweeps the pieces that hold its sources. That is a source's own piece, and more if pieces are small.
	// Visits sums the size of each source's piece. Its second result, which counts arcs, is not needed.
	visitedVertices, _ := p.Visits(input.Graph)
	m.sweptShare = (visitedVertices/sources + simd.SweepLanes) / (n + simd.SweepLanes)
	if p.TieRule.HasCutoff() {
		// A neighbourhood is the Reach vertices that one source has within the cutoff. The sparser the
		// sources, the less those of a batch overlap.
		neighbourhoods := min(simd.SweepLanes, overlappingNeighbourhoods*n/sources)
		vertices := neighbourhoods*workload.Reach() + fringeVerticesPerLane*simd.SweepLanes
		m.sweptShare = min(m.sweptShare, vertices/n)
	}
	// If only some pairs matter, a batch sweeps only the ancestors of their destinations.
	// Those pairs are a table of trips, or the listed pairs whose distances a measure will read.
	if trips := cmp.Or(p.Trips(), p.Listed); trips != nil {
		vertices := verticesPerTrip * float64(len(trips.Destinations))
		m.sweptShare = min(m.sweptShare, vertices/float64(max(1, m.batches)*p.N))
	}
	if m.half {
		m.sweptShare /= 2
	}
	return m
}

// arcsPerLink is 2 in a directed graph. In an undirected graph, the two arcs of a link are stored as one.
func (m costModel) arcsPerLink() float64 {
	if m.problem.Directed {
		return 2
	}
	return 1
}

// sharedBytes is the memory of a hierarchy with so many links, together with its program.
func (m costModel) sharedBytes(links float64) int64 {
	perArc := float64(sharedBytesPerArc)
	if m.problem.HasFactors() {
		perArc += factorBytesPerArc
	}
	// A job that sums a second value along the paths keeps the count and the total of each arc's paths.
	if sumsAlong(m.problem) {
		perArc += valueBytesPerArc
	}
	perLink := sharedBytesPerLink + perArc*m.arcsPerLink()
	return sharedBytesPerVertex*int64(m.problem.N) + int64(links*perLink)
}

// orderingTime is the time of finding the order and the tree.
func (m costModel) orderingTime(size cch.Size) float64 {
	return times.OrderingPerVertex*float64(m.problem.N) + times.OrderingPerLink*size.Links +
		times.OrderingPerTriangle*size.Triangles
}

// cacheSlowdown is how many times longer a pass over a hierarchy takes than if all of it were in the cache.
func cacheSlowdown(size cch.Size) float64 {
	return min(times.MostCacheSlowdown, paths.CacheMisses(cachedBytesPerLink*size.Links))
}

// serialTime is the time of Prepare and Finish, given their times for a link and for a triangle in one direction.
// The fit charges these passes only the square root of the slowdown from cache misses.
func (m costModel) serialTime(size cch.Size, perLink, perTriangle float64) float64 {
	perDirection := perLink*size.Links + perTriangle*size.Triangles
	return times.SerialFixed + times.SerialPerVertex*float64(m.problem.N) +
		m.arcsPerLink()*perDirection*math.Sqrt(cacheSlowdown(size))
}

// parallelTime is the time of all batches, given that of one batch in the cache and with the widest vectors. The
// kernels wait either for memory or for arithmetic, so only the larger slowdown counts.
func (m costModel) parallelTime(size cch.Size, perBatch float64) float64 {
	return float64(m.batches) * perBatch * max(cacheSlowdown(size), m.isa.Slowdown().Sweep)
}

// searchShare is the share of a search space's links that the cutoff, if there is one, leaves.
func (m costModel) searchShare() float64 {
	if !m.problem.TieRule.HasCutoff() {
		return 1
	}
	return min(1, leastSearchShare+searchSharePerSweptShare*m.sweptShare)
}

// linkTimes returns the time that a batch for loads takes for a link, in the downward sweep and in the upward search.
func (m costModel) linkTimes() (downward, upward float64) {
	if m.problem.Lengths != nil {
		return times.LoadsPerLinkWithLengths, times.LoadsPerSearchLinkWithLengths
	}
	return times.LoadsPerLink, times.LoadsPerSearchLink
}

// loadsCost estimates a job for loads in which lanes do not merge, and whose batches need so many frames.
func (m costModel) loadsCost(size cch.Size, frames int) engine.Cost {
	n := float64(m.problem.N)
	perLink, perSearchLink := m.linkTimes()
	perSearchLink *= m.searchShare()
	frameBytes := frames * simd.FrameBytes
	// A batch pays for its share of the downward sweep, for the upward search, and for its frames.
	perBatch := m.sweptShare*(times.LoadsPerVertex*n+perLink*size.Links) + perSearchLink*size.SearchSpace
	// The fitted term for frames grows as they outgrow the caches.
	perBatch += times.LoadsPerFrame * float64(frames+simd.SweepLanes) * paths.CacheMisses(float64(frameBytes))
	if m.problem.HasFactors() {
		perBatch *= times.FactorsRatio
	}
	workerBytes := workerBytesPerVertex * int64(n)
	workerBytes += 2 * int64(frameBytes) // While the frames grow, both the old and the new ones exist.
	workerBytes += int64(workerBytesPerSearchLink * size.SearchSpace)
	return engine.Cost{
		Serial:      m.serialTime(size, times.LoadsSerialPerLink, times.LoadsSerialPerTriangle),
		Parallel:    m.parallelTime(size, perBatch),
		Units:       m.batches,
		Sums:        int(n + sumsPerLink*size.Links),
		SharedBytes: m.sharedBytes(size.Links),
		WorkerBytes: workerBytes,
		// In a half sweep, later batches have fewer targets of a higher rank, and so take less time.
		Tapering: m.half,
	}
}

// distancesCost estimates a job for distances, without the memory of its rows. targetShare is the share of the
// hierarchy that lies at or above a target, and folds tells whether subtrees may fold.
func (m costModel) distancesCost(size cch.Size, batchesPerUnit int, targetShare float64, folds bool) engine.Cost {
	p := m.problem
	consumer := consumerOf(p)
	n := float64(p.N)
	sweptShare := m.sweptShare * targetShare
	if p.Listed != nil { // Both shares then describe the ancestors of targets.
		sweptShare = min(m.sweptShare, targetShare)
	}
	workerBytes := workerBytesPerVertex*int64(n) + distancesWorkerBytes + consumer.SinkBytes(p.N, simd.SweepLanes)
	if folds { // The fewer links the upper tree has, the fewer patterns there are, and the more subtrees fold.
		gain := size.Links / (size.SearchSpace + 1) / times.LinksPerFoldingGain
		sweptShare /= min(times.MostFoldingGain, max(1, gain))
		// A worker copies the boundary of each subtree that may fold. The boundaries have at most one
		// entry for each link, and are guessed to have at most two for each vertex.
		boundaryEntries := min(size.Links, 2*n)
		workerBytes += foldBytesPerVertex*int64(n) + foldBytesPerEntry*int64(boundaryEntries)
	}
	perVertex := times.DistancesPerVertex + consumer.ExtraNanoseconds()
	perLink := times.DistancesPerLink
	if p.Lengths != nil {
		perLink = times.DistancesPerLinkWithLengths
	}
	perSearchLink := times.DistancesPerSearchLink * m.searchShare()
	// A batch pays for its share of the downward sweep, with the consumer's work on each vertex, and for
	// the upward search.
	perBatch := sweptShare*(perVertex*n+perLink*size.Links) + perSearchLink*size.SearchSpace + times.DistancesPerBatch
	serial := m.serialTime(size, times.DistancesSerialPerLink, times.DistancesSerialPerTriangle)
	// The job sums a second value along the shortest paths, and not just their lengths.
	if sumsAlong(p) {
		perBatch *= times.ValuesRatio
		// Prepare counts paths, as for loads.
		serial = m.serialTime(size, times.LoadsSerialPerLink, times.LoadsSerialPerTriangle)
	}
	return engine.Cost{
		Serial:      serial,
		Parallel:    m.parallelTime(size, perBatch),
		Units:       divideRoundingUp(m.batches, batchesPerUnit),
		Sums:        consumer.Sums(p.N),
		SharedBytes: m.sharedBytes(size.Links),
		WorkerBytes: workerBytes,
	}
}

// vertexTime is the time in which a batch for loads enters and leaves a vertex with so many links.
func (m costModel) vertexTime(links float64) float64 {
	perLink, _ := m.linkTimes()
	return times.LoadsPerVertex + perLink*links
}

// mergingTime is the time in which a batch merges at a boundary of so many vertices, and takes back its dependencies.
func mergingTime(boundary float64) float64 {
	return times.MergingPerCell + times.MergingPerBoundaryVertex*boundary
}

// canMerge reports whether the problem lets lanes merge. A cutoff does not, since a merged lane does not know how far
// each of its sources has come. Trips do not, since each lane has destinations of its own.
func (m costModel) canMerge() bool { return !m.problem.TieRule.HasCutoff() && m.problem.Trips() == nil }

// mergingGain is about how many times faster a sweep becomes if lanes merge, or 1 if they should not. The gain grows
// with the number of sources that can meet at a subtree. It falls with the number of ways into the subtree, for which
// the size of a search space stands. That size is taken as a share of all links.
//
// The formula is empirical. Without merging, every batch sweeps every subtree. With it, a cell is swept once for each
// batch of distinct patterns on its boundary, and a small boundary has few patterns however many sources there are.
func (m costModel) mergingGain(size cch.Size) float64 {
	// If only some vertices are sources, they lie further apart, and so further from most subtrees. That helps.
	batches := float64(m.batches)
	verticesPerSource := float64(m.problem.N) / max(1, simd.SweepLanes*batches)
	batches *= math.Sqrt(math.Sqrt(verticesPerSource))
	// The fourth root above and the cube root here are fitted to measured runs.
	gain := math.Cbrt(batches*size.Links/max(1, size.SearchSpace)) / times.MergingGainDivisor
	// As in Amdahl's law, a share of the work gains nothing. It is taken as twice m.unmergeable, which counts too few
	// vertices. One with a single predecessor has no proportions that could differ, but lanes merge for a whole cell
	// or not at all, so it gains nothing if it shares a cell with a vertex whose proportions do differ.
	// With the share u of the work unmerged, the time is u + (1-u)/gain of what it was.
	unmerged := min(1, 2*m.unmergeable)
	gain /= unmerged*gain + 1 - unmerged
	if gain > leastMergingGain && m.canMerge() {
		return gain
	}
	return 1
}
