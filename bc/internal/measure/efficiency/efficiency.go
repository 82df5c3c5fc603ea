// Package efficiency is local efficiency: how near each other a vertex's neighbours are without it (Latora and
// Marchiori 2001; with lengths, Wang et al. 2017). Within a neighbourhood that is a total of reciprocal
// distances with vertex weights. So many neighbourhoods side by side make one graph, and one run of package totals.
// Those that are small and dense are quicker as matrices.
package efficiency

import (
	"context"
	"math"

	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/measure/totals"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/pool"
	"adaptivebc/bc/internal/run"
)

// Local returns the local efficiency of each vertex.
func Local(ctx context.Context, r *plan.Request) ([]float64, error) {
	return run.Metered(ctx, r.Progress, func(ctx context.Context, meter *run.Meter) ([]float64, error) {
		planner, err := plan.Admit(ctx, r, new(totals.Measure))
		if err != nil {
			return nil, err
		}
		for e, length := range r.Graph.Lengths {
			if length == 0 && r.Graph.Tails[e] != r.Graph.Heads[e] {
				return nil, fault.Item(e, -1, "its length is 0; local efficiency needs the reciprocal of each length")
			}
		}
		c := &computation{request: r, neighbours: newNeighbours(ctx, r.Graph, r.Zones), values: make([]float64, r.Graph.N)}
		c.run(ctx, planner, meter)
		return c.values, nil
	})
}

type computation struct {
	*neighbours
	request *plan.Request
	values  []float64
}

// A slice is the neighbourhoods of one run.
type slice struct {
	centres  []int32
	size     int     // at least their vertices and edges
	work     float64 // in proportion to the time, roughly
	progress func(float64)
}

// A slice of this size fits the caches, and hides the cost of a plan. A neighbourhood with more members than
// mostMembers, or more edges than a few slices, is worth all the threads.
const sliceSize, mostMembers, mostEdges = 1 << 15, 2048, 1 << 18

// run gives each of the small slices one thread, and then each large one all of them.
func (c *computation) run(ctx context.Context, planner *plan.Planner, meter *run.Meter) {
	const bytesPerItem = 400
	small, large := c.slices(ctx)
	work, largest := 0.0, 0
	for _, s := range small {
		s.progress, work, largest = meter.Share(s.work), work+s.work, max(largest, s.size)
	}
	for _, s := range large {
		s.progress = meter.Share(s.work)
	}
	threads := planner.Reserve(0, 4*int64(len(c.values))+bytesPerItem*int64(largest)+8*mostDenseMembers*mostDenseMembers)
	workers := make(chan *worker, threads)
	for range threads {
		workers <- &worker{dense: newDense(planner.ISA())}
	}
	solve := func(ctx context.Context, s *slice, threads int, progress func(float64)) {
		w := <-workers
		defer func() { workers <- w }()
		c.solve(ctx, s, w, plan.Request{Threads: threads, Progress: progress})
		s.progress(1)
	}
	pool.Each(ctx, len(small), pool.ThreadsFor(work, threads), func(ctx context.Context, i int) { solve(ctx, small[i], 1, nil) })
	for _, s := range large {
		solve(ctx, s, c.request.Threads, s.progress)
	}
}

// slices depend on the graph alone, so the threads cannot change a bit of the result.
func (c *computation) slices(ctx context.Context) (small, large []*slice) {
	const nanosecondsPerItem = 100
	open := new(slice)
	for v, edges := range c.mostEdges(ctx) {
		members := c.all.Degree(int32(v))
		if members < 2 {
			continue
		}
		into := open
		if members > mostMembers || edges > mostEdges {
			into = new(slice)
			large = append(large, into)
		} else if open.centres == nil {
			small = append(small, open)
		}
		into.centres, into.size = append(into.centres, int32(v)), into.size+members+edges
		into.work += float64(members+edges) * (nanosecondsPerItem + float64(members)/4)
		if open.size >= sliceSize {
			open = new(slice)
		}
	}
	return small, large
}

// worker has the memory that one thread reuses.
type worker struct {
	around neighbourhood
	dense  *dense
}

// solve completes a request that says how to run. An engine that is forced takes the dense neighbourhoods too.
func (c *computation) solve(ctx context.Context, s *slice, w *worker, r plan.Request) {
	n, union := &w.around, &r.Graph
	var centres []int32 // for each vertex of the union, whose neighbour it is
	var pairs []float64 // and the pairs of that centre
	for _, v := range s.centres {
		n.find(ctx, c.neighbours, v)
		switch {
		case n.M() == 0:
		case c.request.Engine == plan.Auto && len(n.zones) == 0 && w.dense.pays(n.Edges):
			c.values[v] = w.dense.sum(ctx, n.Edges, n.strengths) / n.pairs
		default:
			for e, u := range n.Tails {
				union.Tails, union.Heads = append(union.Tails, int32(union.N)+u), append(union.Heads, int32(union.N)+n.Heads[e])
			}
			for _, zone := range n.zones {
				r.Zones = append(r.Zones, int32(union.N)+zone)
			}
			for range n.N {
				centres, pairs = append(centres, v), append(pairs, n.pairs)
			}
			union.N, union.Lengths, r.Send = union.N+n.N, append(union.Lengths, n.Lengths...), append(r.Send, n.strengths...)
		}
	}
	if union.N == 0 {
		return
	}
	union.Directed, r.Receive = c.Directed, r.Send
	r.Cutoff, r.Tolerance, r.Engine, r.MemoryLimit = math.Inf(1), metric.DefaultTolerance, c.request.Engine, c.request.MemoryLimit
	sums, err := plan.Compute(ctx, &r, &totals.Measure{Wanted: totals.Reciprocals})
	halt.Unwind(err)
	for member, sum := range sums.Of(totals.Reciprocals) {
		c.values[centres[member]] += sum / pairs[member]
	}
}
