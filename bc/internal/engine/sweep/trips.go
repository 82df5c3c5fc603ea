package sweep

import (
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// arrivals are the trips of a group of sources, by destination.
type arrivals struct {
	destinations []int32 // ascending
	// The trips to v are trips[end[v]-count[v]:end[v]]. count is all zero between groups.
	count, end []int32
	trips      []arrival
	open       []int32 // the vertices that the walk is in
}

type arrival struct {
	lane   int32
	amount float64
}

// arrivalsBytes bounds the memory of a worker's arrivals.
func arrivalsBytes(vertices, trips int) int64 { return 16*int64(vertices) + 32*int64(trips) }

// mostTrips is the largest number of trips in a group.
func (j *loadsJob) mostTrips() (most int) {
	for sources := range slices.Chunk(j.sources, j.batching.Lanes) {
		trips := 0
		for _, source := range sources {
			destinations, _ := j.problem.Trips().From(j.tree.Vertex[source])
			trips += len(destinations)
		}
		most = max(most, trips)
	}
	return most
}

func (w *worker) sortArrivals(sources []int32) {
	a, table, total := &w.arrivals, w.problem.Trips(), int32(0)
	if a.count == nil {
		a.count, a.end = make([]int32, w.problem.N), make([]int32, w.problem.N)
	}
	a.destinations = a.destinations[:0]
	for _, source := range sources {
		halt.Poll(w.ctx)
		destinations, _ := table.From(w.tree.Vertex[source])
		for _, vertex := range destinations {
			v := w.tree.Rank[vertex]
			a.count[v]++
			if a.count[v] == 1 {
				a.destinations = append(a.destinations, v)
			}
		}
	}
	slices.Sort(a.destinations)
	for _, v := range a.destinations {
		a.end[v], total = total, total+a.count[v]
	}
	a.trips = graph.Resized(a.trips, int(total))
	for lane, source := range sources {
		halt.Poll(w.ctx)
		destinations, amounts := table.From(w.tree.Vertex[source])
		for i, vertex := range destinations {
			end := &a.end[w.tree.Rank[vertex]]
			a.trips[*end] = arrival{int32(lane), amounts[i]}
			*end++
		}
	}
}

// sweepTrips descends only to the ancestors of the group's destinations (as in RPHAST, Delling,
// Goldberg and Werneck 2011), and returns the amount that has no route.
func (w *worker) sweepTrips(sources []int32) (lost float64) {
	w.rise(sources)
	w.sortArrivals(sources)
	clear(w.sweep.Send[:])
	a, t := &w.arrivals, w.tree
	leaveAbove := func(v int32) {
		for ; len(a.open) > 0 && t.Lowest[a.open[len(a.open)-1]] > v; a.open = a.open[:len(a.open)-1] {
			lost += w.deliver(a.open[len(a.open)-1])
		}
	}
	for _, destination := range slices.Backward(a.destinations) {
		leaveAbove(destination)
		entered := len(a.open)
		a.open = slices.Grow(a.open, t.Height)[:t.Depth[destination]+1]
		for depth, v := len(a.open)-1, destination; depth >= entered; depth, v = depth-1, t.Parent[v] {
			a.open[depth] = v
		}
		for _, v := range a.open[entered:] {
			w.enter(v)
		}
	}
	leaveAbove(graph.None)
	w.returnLoads()
	return lost
}

// deliver leaves v with the trips that end there as what the lanes send.
func (w *worker) deliver(v int32) (lost float64) {
	a, frame := &w.arrivals, &w.sweep.Frames[w.tree.Depth[v]]
	if p, isPeak := w.peakAt(v); isPeak && p.lane != graph.None {
		frame.Load[p.lane] = 0 // its own traffic does not pass through a source
	}
	trips := a.trips[:0]
	if a.count[v] > 0 {
		trips, a.count[v] = a.trips[a.end[v]-a.count[v]:a.end[v]], 0
	}
	for _, trip := range trips {
		if frame.Reached(int(trip.lane)) {
			w.sweep.Send[trip.lane] += trip.amount
		} else {
			lost += trip.amount
		}
	}
	w.cursor = w.program.leaveAt[v]
	w.runOps(w.cursor + 1)
	if len(trips) > 0 {
		w.sweep.Send = [simd.SweepLanes]float64{}
	}
	return lost
}
