package chain

// This file has the loop of one thread. It routes the traffic that starts at each junction
// (from_junction.go), and inside each chain that the junction owns (from_chain.go). Junction u owns the
// chains from firstOwned[u] to firstOwned[u+1]-1. Traffic that crosses the skeleton waits as amounts on
// the cached searches (searches.go), until routeAmounts runs Brandes' backward pass for a search.

import (
	"context"

	"adaptivebc/bc/internal/engine"
)

// worker is one thread's state. It routes the traffic of one junction or one chain at a time.
type worker struct {
	*job
	ctx context.Context
	// stretch is the factor by which a route may exceed the shortest and still tie with it.
	stretch float64
	// traffic is a view of the sums of the current task.
	traffic traffic
	// searches is the cache of searches, and clock counts the requests to it.
	searches [cachedSearches]junctionSearch
	clock    int
	// sources is the chain whose inner vertices are being routed as sources.
	sources sourceChain
}

// NewWorker implements engine.Job.
func (j *job) NewWorker(ctx context.Context) engine.Worker {
	return &worker{
		job:     j,
		ctx:     ctx,
		stretch: j.problem.TieRule.Stretch(),
		sources: sourceChain{receivedBeyond: make([]float64, j.junctionCount())},
	}
}

// Run implements engine.Worker. It is the main loop of the paper's Algorithm 1, for the junctions of some units and
// the chains that they own. It gives up if a search has more shortest paths than the tie rule allows.
func (w *worker) Run(firstUnit, endUnit int, sums []float64, done func()) bool {
	w.traffic = w.viewTraffic(sums)
	// Every task starts with an empty cache, so its rounding does not depend on what the thread did before.
	defer w.forgetSearches()
	for unit := firstUnit; unit < endUnit; unit++ {
		// A unit is mostly one junction. The units were counted before the skeleton was built, so some
		// have none or several.
		first, end := w.junctionsOf(unit, unit+1)
		for junction := first; junction < end; junction++ {
			if !w.routeFromJunction(junction) {
				return false
			}
			for i := w.firstOwned[junction]; i < w.firstOwned[junction+1]; i++ {
				if !w.routeFromChain(i) {
					return false
				}
			}
		}
		done()
	}
	// The searches that are still in the cache have amounts that wait to be routed.
	for i := range w.searches {
		w.routeAmounts(&w.searches[i])
	}
	return true
}
