package sweep

// This file routes the batches of a job whose demand is a table of trips. The embedded worker
// (worker.go) does the upward search and the backward pass over it, and enters or leaves one vertex at
// a time. Vertices go by rank, but the table by the problem's vertices; tree.Vertex and tree.Rank
// convert the two. The subtree of v has the ranks from tree.Lowest[v] to v, and an open vertex has the
// frame of its depth.

import (
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// tripRouter routes a table of trips, in which each source has destinations and amounts of its own. Its downward
// sweep visits only the destinations of a batch and their ancestors, as in RPHAST. Each of its units is one batch.
//
// The kernels give a target the product of its weight and a lane's Send. Every destination has the weight 1, so the
// router delivers a trip by setting Send to the trip's amount while it leaves the destination.
type tripRouter struct {
	*worker
	table *engine.Trips

	destinations []int32 // those of the current batch, as ranks, in ascending order
	// The batch's trips to the vertex of rank v are trips[end[v]-count[v]:end[v]]. Between batches, count is all 0.
	trips      []trip
	count, end []int32

	open     []int32 // by depth, the vertices that the sweep has entered and not yet left
	unrouted float64 // the total of the batch's trips that have no route
}

// trip is an amount that the source of a lane sends to some destination.
type trip struct {
	lane   int32
	row    int32 // in the user's table
	amount float64
}

func newTripRouter(w *worker) *tripRouter {
	return &tripRouter{
		worker: w,
		table:  w.problem.Trips(),
		count:  make([]int32, w.problem.N),
		end:    make([]int32, w.problem.N),
	}
}

// tripRouterBytes bounds the memory of one worker's tripRouter, with room for its slices to grow. The
// router has a few numbers for each vertex, and holds the trips of one batch, so the batch with the
// most trips decides.
func (j *loadsJob) tripRouterBytes() int64 {
	const bytesPerVertex, bytesPerTrip = 16, 32
	table := j.problem.Trips()
	mostTrips := 0
	for batch := range slices.Chunk(j.sources, j.batching.Lanes) {
		trips := 0
		for _, source := range batch {
			// Only the number of the trips matters here, and not their amounts.
			destinations, _ := table.From(j.tree.Vertex[source])
			trips += len(destinations)
		}
		mostTrips = max(mostTrips, trips)
	}
	return bytesPerVertex*int64(j.problem.N) + bytesPerTrip*int64(mostTrips)
}

// route implements router, for one batch. It searches upward, walks down to the destinations and back,
// which delivers the trips, and takes their traffic back over the upward search. Send is 0 except while
// a destination is left.
func (r *tripRouter) route(sources []int32) (rest []int32) {
	r.searchUpward(sources)
	clear(r.sweep.Send[:])
	r.walkToDestinations(sources, r.enter, r.deliverAndLeave)
	r.returnToSources()
	return nil
}

// leaveFunc leaves the open vertex of rank v. It must take the trips that end there, and return the total of those that
// have no route.
type leaveFunc func(v int32) (unrouted float64)

// walkToDestinations is the downward sweep of a batch. It enters and leaves the destinations of the
// sources and their ancestors, by rank, and adds the unrouted trips to the output. It takes the
// destinations from the highest rank down, which is the order of the walk, so no vertex is entered
// twice.
func (r *tripRouter) walkToDestinations(sources []int32, enter func(v int32), leave leaveFunc) {
	r.countTrips(sources)
	r.sortTrips(sources)
	r.unrouted = 0
	for _, destination := range slices.Backward(r.destinations) {
		r.leaveAllButAncestorsOf(destination, leave)
		r.enterDownTo(destination, enter)
	}
	r.leaveAllButAncestorsOf(graph.None, leave)
	*r.out.unrouted += r.unrouted
}

// countTrips lists the destinations of the sources, and counts the trips to each.
func (r *tripRouter) countTrips(sources []int32) {
	r.destinations = r.destinations[:0]
	for _, source := range sources {
		halt.Poll(r.ctx)
		destinations, _ := r.table.From(r.tree.Vertex[source])
		for _, vertex := range destinations {
			v := r.tree.Rank[vertex]
			r.count[v]++
			if r.count[v] == 1 {
				r.destinations = append(r.destinations, v)
			}
		}
	}
	slices.Sort(r.destinations)
}

// sortTrips lists the trips of the sources by destination. It is a counting sort, which countTrips must
// have begun. Each end[v] starts where the trips to v begin, and moves on as they are placed.
func (r *tripRouter) sortTrips(sources []int32) {
	total := int32(0)
	for _, v := range r.destinations {
		r.end[v] = total
		total += r.count[v]
	}
	r.trips = graph.Resized(r.trips, int(total))
	for lane, source := range sources {
		halt.Poll(r.ctx)
		destinations, amounts := r.table.From(r.tree.Vertex[source])
		rows := r.table.RowsFrom(r.tree.Vertex[source])
		for i, vertex := range destinations {
			end := &r.end[r.tree.Rank[vertex]]
			r.trips[*end] = trip{lane: int32(lane), row: rows[i], amount: amounts[i]}
			*end++
		}
	}
}

// enterDownTo enters a destination, and before it those of its ancestors that are not open yet. All open vertices
// must be its ancestors.
func (r *tripRouter) enterDownTo(destination int32, enter func(v int32)) {
	alreadyOpen := len(r.open)
	r.open = slices.Grow(r.open, r.tree.Height)[:r.tree.Depth[destination]+1]
	v := destination
	for depth := len(r.open) - 1; depth >= alreadyOpen; depth-- {
		r.open[depth] = v
		v = r.tree.Parent[v]
	}
	for _, v := range r.open[alreadyOpen:] {
		enter(v)
	}
}

// leaveAllButAncestorsOf leaves the open vertices whose subtrees do not hold v, which must rank below all open
// vertices. If v is graph.None, it leaves them all.
func (r *tripRouter) leaveAllButAncestorsOf(v int32, leave leaveFunc) {
	for len(r.open) > 0 {
		deepest := r.open[len(r.open)-1]
		if r.tree.Lowest[deepest] <= v {
			return
		}
		r.unrouted += leave(deepest)
		r.open = r.open[:len(r.open)-1]
	}
}

// takeTripsTo returns the batch's trips to the vertex of rank v, and clears their count for the next batch.
func (r *tripRouter) takeTripsTo(v int32) []trip {
	count := r.count[v]
	if count == 0 { // The vertex's end is then stale.
		return nil
	}
	r.count[v] = 0
	return r.trips[r.end[v]-count : r.end[v]]
}

// deliverAndLeave leaves the open vertex v, and delivers the trips that end there. It returns the total
// of those that have no route. For the one op that leaves v, each lane sends the amount of its trips to
// v.
func (r *tripRouter) deliverAndLeave(v int32) (unrouted float64) {
	if vertex, found := r.findInSearchSpace(v); found && vertex.isSource() {
		// Traffic does not pass through its own source, so this clears v's dependency in v's own lane.
		r.dropOwnTraffic(vertex)
	}
	// No trip ends at a mere ancestor of destinations, which only passes its dependencies back.
	if r.count[v] == 0 {
		r.runOp(r.program.leaveAt[v])
		return 0
	}
	sweep := r.sweep
	frame := &sweep.Frames[r.tree.Depth[v]]
	for _, t := range r.takeTripsTo(v) {
		if frame.Reached(int(t.lane)) {
			sweep.Send[t.lane] += t.amount
		} else {
			unrouted += t.amount
		}
	}
	r.runOp(r.program.leaveAt[v])
	sweep.Send = [simd.SweepLanes]float64{}
	return unrouted
}
