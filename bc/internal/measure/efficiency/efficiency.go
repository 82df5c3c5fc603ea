// Package efficiency computes local efficiency: how near each other the neighbours of a vertex are without that
// vertex (Latora and Marchiori 2001; with lengths, Wang et al. 2017).
//
// The vertex is called the centre, and the graph among its neighbours is its neighbourhood. Within a neighbourhood,
// local efficiency is a total of reciprocal distances with vertex weights. So many neighbourhoods side by side, which
// are called a bundle, make one graph and one run of package totals. Neighbourhoods that are small or dense are
// quicker to solve as matrices.
package efficiency

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/measure/totals"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/pool"
)

// Local returns the local efficiency of each vertex. It refuses an edge of length 0, unless that is a
// loop.
func Local(ctx context.Context, r *plan.Request) ([]float64, error) {
	return plan.RunSeries(ctx, r, engine.DistanceRows, func(ctx context.Context, s *plan.Series) ([]float64, error) {
		for e, length := range r.Graph.Lengths {
			isLoop := r.Graph.Tails[e] == r.Graph.Heads[e]
			if length == 0 && !isLoop {
				return nil, fault.Item(e, -1, "its length is 0; local efficiency needs the reciprocal of each length")
			}
		}
		c := &computation{
			series:         s,
			graph:          newWholeGraph(ctx, r.Graph, r.Zones),
			efficiencies:   make([]float64, r.Graph.N),
			mayUseMatrices: r.Engine == plan.Auto,
		}
		c.solveAll(ctx)
		return c.efficiencies, nil
	})
}

// computation is the state of one call.
type computation struct {
	series       *plan.Series
	graph        *wholeGraph
	efficiencies []float64
	// mayUseMatrices is false if the caller has forced an engine, and so wants it for all neighbourhoods.
	mayUseMatrices bool
}

// suitsMatrix reports whether a neighbourhood of so many vertices and edges, if it has no zones, is to be solved
// as a matrix.
func (c *computation) suitsMatrix(members, edges int) bool {
	return c.mayUseMatrices && matrixPays(members, edges, c.graph.Lengths != nil, c.series.ISA())
}

// worker is the memory that one thread reuses.
type worker struct {
	neighbourhood neighbourhood
	dense         *dense
}

// solveAll solves the small bundles side by side, on one thread each, and then each large one on all threads.
func (c *computation) solveAll(ctx context.Context) {
	small, large := makeBundles(ctx, c.graph, c.suitsMatrix)
	smallNanoseconds, largestSize := 0.0, 0
	for _, b := range small {
		smallNanoseconds += b.nanoseconds
		largestSize = max(largestSize, b.size)
	}
	// All work is announced to the meter first, so that each bundle can then complete its share.
	c.series.Meter.Expect(smallNanoseconds)
	for _, b := range large {
		c.series.Meter.Expect(b.nanoseconds)
	}

	// As many threads work as the memory budget has room for. Each borrows a worker for one bundle at a
	// time.
	threads := c.series.Reserve(0, workerBytes(c.graph.N, largestSize))
	idleWorkers := make(chan *worker, threads)
	for range threads {
		idleWorkers <- &worker{dense: newDense(c.series.ISA())}
	}
	solve := func(ctx context.Context, b *bundle, threads int) {
		w := <-idleWorkers
		defer func() { idleWorkers <- w }()
		c.solve(ctx, b, w, threads)
	}
	pool.Each(ctx, len(small), pool.ThreadsFor(smallNanoseconds, threads), func(ctx context.Context, i int) {
		solve(ctx, small[i], 1)
	})
	for _, b := range large {
		solve(ctx, b, c.series.Request().Threads)
	}
}

// workerBytes estimates the memory of one thread, in a graph of so many vertices, for a bundle of the given size.
func workerBytes(vertices, bundleSize int) int64 {
	const (
		bytesPerVertex = 4   // for the index from the graph's vertices to those of a neighbourhood
		bytesPerItem   = 400 // for each vertex and edge of the bundle: its copy, and the run on it or a matrix
	)
	return bytesPerVertex*int64(vertices) + bytesPerItem*int64(bundleSize)
}

// solve sets the efficiencies of a bundle's centres, on so many threads.
//
// The efficiency of a centre is the total of strength(u) * strength(v) / distance(u, v) over the
// ordered pairs of its neighbours, divided by the neighbourhood's number of pairs. The strength of a
// neighbour is the sum of the reciprocal lengths of its edges with the centre.
func (c *computation) solve(ctx context.Context, b *bundle, w *worker, threads int) {
	meter := c.series.Meter.Share(b.nanoseconds)
	defer meter.Complete()
	// The neighbourhoods that are not solved as matrices are copied side by side into one graph.
	var joined union
	n := &w.neighbourhood
	for _, centre := range b.centres {
		// find makes n the graph among the centre's neighbours, with their strengths and their zones.
		n.find(ctx, c.graph, centre)
		switch {
		case n.M() == 0: // No neighbour reaches another, and the efficiency stays 0.
		case len(n.zones) == 0 && c.suitsMatrix(n.N, n.M()):
			// Only a neighbourhood without zones comes here, since a matrix lets routes pass any
			// vertex.
			c.efficiencies[centre] = w.dense.sum(ctx, n.Edges, n.strengths) / n.pairs
		default:
			joined.add(n, centre)
		}
	}
	if joined.N == 0 {
		return
	}

	// One run gives each vertex of that graph its total as a source, which goes to the centre that it
	// belongs to.
	request := c.series.Request()
	request.Graph = joined.Edges
	request.Zones = joined.zones
	request.Send = joined.strengths
	request.Receive = joined.strengths
	request.Threads = threads
	sums := plan.Solve(ctx, c.series, request, &totals.Measure{Wanted: totals.Reciprocals}, meter)
	for v, sum := range sums.Of(totals.Reciprocals) {
		c.efficiencies[joined.centreOf[v]] += sum / joined.pairsOf[v]
	}
}
