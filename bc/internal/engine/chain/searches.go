package chain

// This file keeps a worker's cache of searches, which takes the place of the paper's tables for all junctions.
//
// A paths.Search finds the distances from one junction (From), counts the paths (CountPaths), and lists the
// junctions that it has reached (Order). Its Spread is Brandes' backward pass, with the amounts as the
// weights of the targets. Junction u owns the chains from firstOwned[u] to firstOwned[u+1]-1.

import (
	"math"

	"adaptivebc/bc/internal/paths"
)

// cachedSearches is how many searches a worker keeps. Neighbouring junctions have numbers that are close together,
// so with a few searches in the cache most junctions are searched only once.
const cachedSearches = 12

// junctionSearch is a search of the skeleton from one junction, together with the traffic that is waiting to be
// routed from there. It holds that junction's entries of the paper's tables d, σ and Inc (Lemma 5).
type junctionSearch struct {
	*paths.Search       // nil until this entry of the cache is first used
	source        int32 // the junction, or noSource
	// lastUse is the worker's clock when the search was last asked for. The least is replaced first.
	lastUse int
	// amounts has, for each junction that was reached, the traffic to be sent there from the source.
	amounts []float64
	// watersheds tells, for each chain that was reached and has inner vertices, by which end the source reaches them.
	watersheds []watershed
}

const (
	// noSource marks an entry of the cache that holds no search.
	noSource = -1
	// replaceFirst is a lastUse that is below any reading of the clock.
	replaceFirst = -1
)

func (s *junctionSearch) inUse() bool { return s.Search != nil && s.source != noSource }

// searchFrom returns the search from a junction, or nil if it has more shortest paths than the tie rule
// allows. If that search is not in the cache, it replaces the search that was used least recently. So
// the results of two consecutive calls are valid together, provided that the two junctions are
// connected. The amounts of the replaced search are routed first.
func (w *worker) searchFrom(junction int32) *junctionSearch {
	w.clock++
	oldest := &w.searches[0]
	for i := range w.searches {
		search := &w.searches[i]
		if search.inUse() && search.source == junction {
			search.lastUse = w.clock
			return search
		}
		// Junctions are numbered component by component, so a search of another component is not needed again.
		if search.inUse() && math.IsInf(search.Dist[junction], 1) {
			search.lastUse = replaceFirst
		}
		if search.lastUse < oldest.lastUse {
			oldest = search
		}
	}
	w.routeAmounts(oldest)
	if !w.runSearch(oldest, junction) {
		return nil
	}
	return oldest
}

// runSearch fills an unused entry of the cache with the search from a junction, which starts without
// amounts. It returns false if there are too many shortest paths. It also finds the watershed of each
// chain that the search reaches, from the distances of the chain's two ends. Nothing hints at where
// that lies, so it looks in the middle first.
func (w *worker) runSearch(search *junctionSearch, junction int32) bool {
	if search.Search == nil {
		search.Search = paths.NewSearch(w.ctx, w.adjacency, w.problem.TieRule, nil)
		search.source = noSource
		search.amounts = make([]float64, w.junctionCount())
		search.watersheds = make([]watershed, len(w.chains))
	}
	search.From(junction)
	if !search.CountPaths() {
		return false
	}
	search.source = junction
	search.lastUse = w.clock
	for _, u := range search.Order {
		search.amounts[u] = 0
		for i := w.firstOwned[u]; i < w.firstOwned[u+1]; i++ {
			if c := &w.chains[i]; c.hasInner() {
				leftDistance, rightDistance := search.Dist[u], search.Dist[c.ends[rightEnd]]
				middle := c.firstInner + (c.endInner-c.firstInner)/2
				search.watersheds[i] = w.findWatershed(c.firstInner, c.endInner, leftDistance, rightDistance, middle)
			}
		}
	}
	return true
}

// routeAmounts sends the amounts that a search has gathered through the skeleton, and frees its entry of the cache.
// Brandes' backward pass is linear in the amounts, so one pass serves them all (Lemma 4).
func (w *worker) routeAmounts(search *junctionSearch) {
	if search.inUse() {
		// The source has the weight 1, since the amounts already include what was sent. The loads go to
		// the junctions and chains of the skeleton.
		search.Spread(1, search.amounts, w.traffic.skeleton)
		search.source = noSource
		search.lastUse = replaceFirst
	}
}

// forgetSearches empties the cache, and drops any amounts that have not been routed.
func (w *worker) forgetSearches() {
	for i := range w.searches {
		w.searches[i].source = noSource
		w.searches[i].lastUse = 0
	}
}
