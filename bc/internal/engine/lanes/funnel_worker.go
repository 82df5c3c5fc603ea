package lanes

import (
	"context"
	"math"
	"math/bits"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// necks are funnels under the labels of a job.
type necks struct {
	start, members []int32   // by neck
	send           []float64 // what each vertex sends by itself
	// inside lacks the arcs that leave a neck. Its edge numbers are the arcs of the job's graph.
	inside *graph.Adjacency
}

func (j *Job) newNecks(ctx context.Context) *necks {
	g, neckOf := j.graph, graph.Gather(j.funnels.neckOf, j.order)
	for v, neck := range neckOf {
		if neck != graph.None {
			neckOf[v] = j.label[neck]
		}
	}
	s := &necks{send: graph.Gather(j.funnels.own, j.order)}
	s.start, s.members = graph.GroupBy(ctx, neckOf, g.N())
	byArc := &graph.Adjacency{Start: g.Start, Head: g.Head, Edge: graph.Ascending(len(g.Head))}
	s.inside = byArc.Keeping(func(tail, _ int32) bool { return len(s.membersOf(tail)) == 0 })
	return s
}

func (s *necks) membersOf(neck int32) []int32 { return s.members[s.start[neck]:s.start[neck+1]] }

func (s *necks) withMembers(sources []int32) (all []int32) {
	for _, source := range sources {
		all = append(append(all, source), s.membersOf(source)...)
	}
	return all
}

// funnelWorker routes the members of a batch's necks.
type funnelWorker struct {
	*necks
	walk   *funnelWalk
	search *paths.Search
	demand []float64

	lanes   uint32                    // those whose source is a neck
	funnel  [simd.SearchLanes][]int32 // of each of those
	watched []uint32                  // by vertex, the lanes whose funnel has it
	// A neck may have paths back into its own funnel. These are the vertices there that its lane reaches.
	returns [simd.SearchLanes][]wayBack
}

type wayBack struct {
	vertex int32
	dist   float64 // from the neck
	paths  float64 // from one twin of the neck to all twins of the vertex
	sent   float64 // by way of the neck
}

func (j *Job) newFunnelWorker(ctx context.Context) *funnelWorker {
	return &funnelWorker{
		necks: j.necks, walk: newFunnelWalk(j.graph), search: paths.NewSearch(ctx, j.necks.inside, j.problem.TieRule, j.copies),
		demand: make([]float64, j.problem.N), watched: make([]uint32, j.problem.N),
	}
}

// watch begins a batch.
func (f *funnelWorker) watch(sources []int32) {
	for lane, funnel := range f.funnel {
		for _, v := range funnel {
			f.watched[v] = 0
		}
		f.funnel[lane], f.returns[lane] = funnel[:0], f.returns[lane][:0]
	}
	f.lanes = 0
	for lane, neck := range sources {
		if members := f.membersOf(neck); len(members) > 0 {
			f.walk.from(members, neck, math.MaxInt)
			f.lanes, f.funnel[lane] = f.lanes|1<<lane, append(f.funnel[lane], f.walk.vertices...)
			for _, v := range f.funnel[lane] {
				f.watched[v] |= 1 << lane
			}
		}
	}
}

// note keeps the distances of a front, which has come to a depth.
func (f *funnelWorker) note(front []simd.Visit, depth int) {
	if f.lanes == 0 {
		return
	}
	for _, visit := range front {
		for mask := visit.Mask & f.watched[visit.Vertex]; mask != 0; mask &= mask - 1 {
			lane := bits.TrailingZeros32(mask)
			f.returns[lane] = append(f.returns[lane], wayBack{vertex: visit.Vertex, dist: float64(depth)})
		}
	}
}

// noteHops is for a batch that has no fronts, but all of its distances.
func (f *funnelWorker) noteHops(distances *simd.Distances, seen []uint32) {
	for lane, funnel := range f.funnel {
		for _, v := range funnel[min(1, len(funnel)):] {
			if seen[v]>>lane&1 != 0 {
				f.returns[lane] = append(f.returns[lane], wayBack{vertex: v, dist: float64(distances.HopsTo(v, lane))})
			}
		}
	}
}

// routeMembers routes the members inside their funnels, and sets what the necks' lanes take on to
// the vertices there. It comes after Own, and reports whether the counts stayed within the limit.
func (w *worker) routeMembers(sources []int32, loads paths.Loads) bool {
	f := w.members
	if f.lanes == 0 {
		return true
	}
	beyond := w.receivedBeyond()
	for lane, neck := range sources {
		returns := f.returns[lane]
		for i := range returns {
			back := &returns[i]
			back.paths, back.sent = w.kernels.Paths(back.vertex, lane)/w.copies[neck]*w.copies[back.vertex], f.send[neck]
		}
		for _, member := range f.membersOf(neck) {
			if !w.routeMember(member, neck, returns, beyond[lane], loads) {
				return false
			}
		}
		for _, back := range returns {
			w.kernels.Rows[back.vertex][lane] = back.sent * w.receive[back.vertex] / w.kernels.Paths(back.vertex, lane)
		}
	}
	return true
}

// receivedBeyond sums, for each neck's lane, what it reaches outside its funnel.
func (w *worker) receivedBeyond() (beyond simd.Row) {
	f, inAll := w.members, 0.0
	for _, v := range w.reached {
		mask := w.seen[v] & f.lanes &^ f.watched[v]
		if mask == f.lanes {
			inAll += w.demand[v]
			continue
		}
		for ; mask != 0; mask &= mask - 1 {
			beyond[bits.TrailingZeros32(mask)%simd.SearchLanes] += w.demand[v]
		}
	}
	for lane := range beyond {
		beyond[lane] += inAll
	}
	return beyond
}

// routeMember splits the traffic to each vertex of the funnel between the paths that stay inside and those
// that go by way of the neck. onward is what the targets outside the funnel receive. All that passes the neck
// is routed only as far as the neck, whose lane takes it from there.
func (w *worker) routeMember(member, neck int32, returns []wayBack, onward float64, loads paths.Loads) bool {
	f, send := w.members, w.members.send[member]
	search := f.search
	search.From(member)
	if !search.CountPaths() {
		return false
	}
	for _, v := range search.Order {
		f.demand[v] = w.receive[v]
	}
	for i := range returns {
		back := &returns[i]
		v, byNeck := back.vertex, 1.0
		switch round := search.Dist[neck] + back.dist; {
		case search.Dist[v] < round:
			continue
		case search.Dist[v] == round:
			odds := search.Count[v] / search.Count[neck] / back.paths // The product of two counts may overflow.
			byNeck, f.demand[v] = 1/(1+odds), odds/(1+odds)*w.receive[v]
		default:
			f.demand[v] = 0
		}
		back.sent, onward = back.sent+byNeck*send, onward+byNeck*w.receive[v]
	}
	f.demand[neck] += onward
	loads.Vertex[neck] += send * onward
	search.Spread(send, f.demand, loads)
	return true
}
