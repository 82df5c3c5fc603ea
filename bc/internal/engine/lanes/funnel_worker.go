package lanes

// This file routes the sources in funnels. A funnel is a set of sources whose paths to the rest of the graph all pass
// one post-dominator, together with all that they reach before it. Only the post-dominator has a lane, which sends
// for all of them. Each source is routed by a scalar search, within the funnel and as far as the post-dominator.
//
// The post-dominator may have paths back into its own funnel. A vertex there can then be reached in two ways: inside
// the funnel, or by way of the post-dominator. Distances and path counts tell which share of the traffic goes each way.
//
// The lanes' simd.Search has path counts and the dependencies per path. A scalar paths.Search has
// Dist and Count for the vertices in its Order, and its Spread is Brandes' backward pass. A funnelWalk
// lists the vertices of a funnel.

import (
	"context"
	"math"
	"math/bits"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// funnelTable has a job's funnels under the new numbers of the vertices. All workers share it.
type funnelTable struct {
	// The sources in the funnel of v are sources[start[v]:start[v+1]]. Most vertices have none.
	start, sources []int32
	// ownSend is the weight that each vertex has as a source by itself.
	ownSend []float64
	// inside is the job's graph without the arcs that leave the post-dominators, so a search in it stays in its
	// funnel. Its edge numbers are the arcs of the job's graph.
	inside *graph.Adjacency
}

// newFunnelTable restates the funnels, which were found under the problem's numbers, and groups their sources by
// post-dominator.
func (j *Job) newFunnelTable(ctx context.Context) *funnelTable {
	g := j.graph
	found := j.dominators.funnels
	// Gather moves each entry to the new number of its vertex, and the loop renumbers the entries
	// themselves.
	postDominator := graph.Gather(found.postDominator, j.original)
	for v, original := range postDominator {
		if original != graph.None {
			postDominator[v] = j.number[original]
		}
	}
	t := &funnelTable{ownSend: graph.Gather(found.ownSend, j.original)}
	// GroupBy leaves out the vertices that have no post-dominator.
	t.start, t.sources = graph.GroupBy(ctx, postDominator, g.N())
	// A scalar search adds its loads by edge number, and the job's sums go by arc. So each arc is its
	// own edge.
	byArc := &graph.Adjacency{Start: g.Start, Head: g.Head, Edge: graph.Ascending(len(g.Head))}
	t.inside = byArc.Keeping(func(tail, _ int32) bool { return len(t.sourcesOf(tail)) == 0 })
	return t
}

// sourcesOf returns the sources in the funnel of v, which are none unless v is a post-dominator.
func (t *funnelTable) sourcesOf(v int32) []int32 { return t.sources[t.start[v]:t.start[v+1]] }

// withFunnelSources lists the sources of some lanes, each followed by the sources in its funnel.
func (t *funnelTable) withFunnelSources(laneSources []int32) (all []int32) {
	for _, v := range laneSources {
		all = append(all, v)
		all = append(all, t.sourcesOf(v)...)
	}
	return all
}

// funnelWorker is one thread's scratch memory for the funnels of a batch.
type funnelWorker struct {
	table *funnelTable
	// receive and copies are the job's: each vertex's weight as a target, and the number of twins that it stands for.
	receive, copies []float64
	// laneSearch is the worker's search in lanes, and batchReceive has the weights of the targets that it reads.
	laneSearch   *simd.Search
	batchReceive []float64

	walk *funnelWalk
	// scalarSearch searches from one source of a funnel, and scalarReceive has the weights of its targets.
	scalarSearch  *paths.Search
	scalarReceive []float64

	// The remaining fields describe the current batch.

	// funnelLanes is the mask of the lanes whose source is the post-dominator of a funnel.
	funnelLanes uint32
	// funnelOfLane lists the vertices of each such lane's funnel, with the post-dominator first.
	funnelOfLane [simd.SearchLanes][]int32
	// inFunnel has, for each vertex, the mask of the lanes whose funnel holds the vertex.
	inFunnel []uint32
	// reentries lists, for each lane, the vertices that the post-dominator reaches in its own funnel.
	reentries [simd.SearchLanes][]reentry
}

// reentry is a vertex in a funnel that the funnel's post-dominator has a path to.
type reentry struct {
	vertex int32
	// distance is that from the post-dominator to the vertex.
	distance float64
	// pathCount is the number of shortest paths from one twin of the post-dominator to all twins of the vertex.
	pathCount float64
	// sent is the total weight of the sources that reach the vertex by way of the post-dominator, which is itself one
	// of them. A source that also has shortest paths inside the funnel counts in part.
	sent float64
	// endingPerPath is the traffic that ends at the vertex in the lane, per path. It is the result of route.
	endingPerPath float64
}

// newFunnelWorker returns one thread's scratch memory, given its search in lanes and the weights of the
// targets that this search reads.
func (j *Job) newFunnelWorker(ctx context.Context, laneSearch *simd.Search, batchReceive []float64) *funnelWorker {
	return &funnelWorker{
		table:         j.funnels,
		receive:       j.receive,
		copies:        j.copies,
		laneSearch:    laneSearch,
		batchReceive:  batchReceive,
		walk:          newFunnelWalk(j.graph),
		scalarSearch:  paths.NewSearch(ctx, j.funnels.inside, j.problem.TieRule, j.copies),
		scalarReceive: make([]float64, j.problem.N),
		inFunnel:      make([]uint32, j.problem.N),
	}
}

// beginBatch forgets the funnels of the previous batch, and lists those of the new batch's sources.
func (f *funnelWorker) beginBatch(laneSources []int32) {
	f.funnelLanes = 0
	for lane, funnel := range f.funnelOfLane {
		for _, v := range funnel {
			f.inFunnel[v] = 0
		}
		f.funnelOfLane[lane] = funnel[:0]
		f.reentries[lane] = f.reentries[lane][:0]
	}
	for lane, postDominator := range laneSources {
		sources := f.table.sourcesOf(postDominator)
		if len(sources) == 0 {
			continue
		}
		// This sets f.walk.vertices to the funnel, with the post-dominator first. Planning has checked
		// the funnel's size, so the walk needs no limit.
		f.walk.list(sources, postDominator, math.MaxInt)
		f.funnelLanes |= 1 << lane
		f.funnelOfLane[lane] = append(f.funnelOfLane[lane], f.walk.vertices...)
		for _, v := range f.walk.vertices {
			f.inFunnel[v] |= 1 << lane
		}
	}
}

// noteFrontier records the reentries on a breadth-first frontier, which lies at the given depth.
func (f *funnelWorker) noteFrontier(frontier []simd.Visit, depth int) {
	if f.funnelLanes == 0 {
		return
	}
	for _, visit := range frontier {
		for lanes := visit.Mask & f.inFunnel[visit.Vertex]; lanes != 0; lanes &= lanes - 1 {
			lane := bits.TrailingZeros32(lanes)
			f.reentries[lane] = append(f.reentries[lane], reentry{vertex: visit.Vertex, distance: float64(depth)})
		}
	}
}

// noteDistances records all reentries of a batch from its final labels, whose width must be simd.Hops.
func (f *funnelWorker) noteDistances(distances *simd.Labels, m *marks) {
	for lane, funnel := range f.funnelOfLane {
		if len(funnel) == 0 {
			continue
		}
		for _, v := range funnel[1:] {
			if m.hasSeen(v, lane) {
				distance := float64(distances.HopsTo(v, lane))
				f.reentries[lane] = append(f.reentries[lane], reentry{vertex: v, distance: distance})
			}
		}
	}
}

// route adds to loads the traffic that the sources of the batch's funnels cause before it passes their post-dominators.
// It also finds what the post-dominators' lanes send to their reentries, so the lanes' paths must have been counted. It
// reports whether the tie rule accepts the path counts.
func (f *funnelWorker) route(b *batch, loads paths.Loads) bool {
	if f.funnelLanes == 0 {
		return true
	}
	weightOutside := f.weightOutsideFunnels(&b.marks)
	for lane, postDominator := range b.sources {
		reentries := f.reentries[lane]
		for i := range reentries {
			r := &reentries[i]
			// A lane counts the paths from all twins of its source to one twin of the vertex.
			r.pathCount = f.laneSearch.PathCount(r.vertex, lane) / f.copies[postDominator] * f.copies[r.vertex]
			// The post-dominator's own traffic always comes this way. routeSource adds the shares of
			// the other sources.
			r.sent = f.table.ownSend[postDominator]
		}
		for _, source := range f.table.sourcesOf(postDominator) {
			if !f.routeSource(source, postDominator, reentries, weightOutside[lane], loads) {
				return false
			}
		}
		for i, r := range reentries {
			// The lane had sent the weight of all the funnel's sources here. Only r.sent comes this way.
			traffic := r.sent * f.receive[r.vertex]
			reentries[i].endingPerPath = traffic / f.laneSearch.PathCount(r.vertex, lane)
		}
	}
	return true
}

// correctEndings writes the results of route to the dependencies of the half of the lanes that begins at firstLane.
func (f *funnelWorker) correctEndings(firstLane int) {
	for lane := firstLane; lane < firstLane+simd.HalfLanes; lane++ {
		for _, r := range f.reentries[lane] {
			f.laneSearch.SetEnding(r.vertex, lane, r.endingPerPath)
		}
	}
}

// weightOutsideFunnels returns, for each lane that has a funnel, the total weight of the targets that the lane has
// reached outside that funnel.
func (f *funnelWorker) weightOutsideFunnels(m *marks) (weights simd.Row) {
	// Most targets count for all of those lanes, and are added up only once.
	common := 0.0
	for _, v := range m.reached {
		lanes := m.seen[v] & f.funnelLanes &^ f.inFunnel[v]
		if lanes == f.funnelLanes {
			common += f.batchReceive[v]
			continue
		}
		for ; lanes != 0; lanes &= lanes - 1 {
			weights[simd.LowestLane(lanes)] += f.batchReceive[v]
		}
	}
	for lane := range weights {
		weights[lane] += common
	}
	return weights
}

// routeSource routes one source of a funnel. The traffic that passes the post-dominator is routed only that far, since
// the post-dominator's lane takes it on. That is the traffic to the targets outside the funnel, which have the total
// weight weightOutside, and a share of the traffic to each reentry. The source is added to the reentries' sent weights
// with that share. The result tells whether the tie rule accepts the path counts.
func (f *funnelWorker) routeSource(
	source, postDominator int32, reentries []reentry, weightOutside float64, loads paths.Loads,
) bool {
	search := f.scalarSearch
	search.From(source)
	if !search.CountPaths() {
		return false
	}
	for _, v := range search.Order {
		f.scalarReceive[v] = f.receive[v]
	}

	send := f.table.ownSend[source]
	// weightBeyond is the weight of all targets that the source reaches by way of the post-dominator.
	weightBeyond := weightOutside
	for i := range reentries {
		r := &reentries[i]
		v := r.vertex
		// The distance is infinite if the source has no path to v inside the funnel.
		distanceInside := search.Dist[v]
		distanceAround := search.Dist[postDominator] + r.distance
		if distanceInside < distanceAround {
			continue
		}
		shareAround := 1.0
		f.scalarReceive[v] = 0
		if distanceInside == distanceAround {
			// These are the odds of a path inside against a path around. Dividing twice avoids the product of two
			// counts, which may overflow.
			odds := search.Count[v] / search.Count[postDominator] / r.pathCount
			shareAround = 1 / (1 + odds)
			f.scalarReceive[v] = odds / (1 + odds) * f.receive[v]
		}
		r.sent += shareAround * send
		weightBeyond += shareAround * f.receive[v]
	}

	// The scalar search takes the traffic that goes beyond to end at the post-dominator, and the lane takes it to
	// start there. So neither counts it as passing through.
	f.scalarReceive[postDominator] += weightBeyond
	loads.Vertex[postDominator] += send * weightBeyond
	search.Spread(send, f.scalarReceive, loads)
	return true
}
