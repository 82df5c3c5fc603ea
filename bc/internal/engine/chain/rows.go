package chain

import (
	"math"

	"adaptivebc/bc/internal/paths"
)

// cachedRows is how many rows a worker keeps. Neighbouring junctions are numbered close together,
// so with a few rows most junctions are searched once.
const cachedRows = 12

// row is one junction's line of the paper's tables: its search of the skeleton (Lemma 5), and Inc.
type row struct {
	*paths.Search
	source  int32 // or free
	lastUse int
	demand  []float64 // by junction
	splits  []split   // by chain
}

const free = -1

func (r *row) inUse() bool { return r.Search != nil && r.source != free }

// split divides the inner vertices of a chain: those before first are nearer by way of end a,
// those from end on by way of end b, and one in between, if any, ties.
type split struct{ first, end int32 }

// divide splits a chain's inner vertices, given how far its ends are from somewhere. The answer
// tends to be close to the last one, hint, which is therefore tried first.
func (w *worker) divide(first, end int32, distA, distB float64, hint int32) split {
	nearerByA := func(i int32) bool { return (distA+w.inner[i].to[a])*w.stretch < distB+w.inner[i].to[b] }
	low, high := first, end
	for probe, reach := min(hint, high-1), int32(1); low < high; reach = min(2*reach, math.MaxInt32/4) {
		if nearerByA(probe) {
			low, probe = probe+1, probe+reach
		} else {
			high, probe = probe, probe-reach
		}
		if probe < low || probe >= high {
			probe = low + (high-low)/2
		}
	}
	if low < end && distA+w.inner[low].to[a] <= (distB+w.inner[low].to[b])*w.stretch {
		return split{low, low + 1}
	}
	return split{low, low}
}

// rowOf returns the row of a junction, or nil if its path counts overflow.
func (w *worker) rowOf(junction int32) *row {
	w.clock++
	oldest := &w.rows[0]
	for i := range w.rows {
		r := &w.rows[i]
		if r.inUse() && r.source == junction {
			r.lastUse = w.clock
			return r
		}
		if r.inUse() && math.IsInf(r.Dist[junction], 1) { // its component is done
			r.lastUse = -1
		}
		if r.lastUse < oldest.lastUse {
			oldest = r
		}
	}
	r := oldest
	w.retire(r)
	if r.Search == nil {
		r.Search = paths.NewSearch(w.ctx, w.adjacency, w.problem.TieRule, nil)
		r.demand, r.splits, r.source = make([]float64, w.N), make([]split, w.M()), free
	}
	r.From(junction)
	if !r.CountPaths() {
		return nil
	}
	r.source, r.lastUse = junction, w.clock
	for _, u := range r.Order {
		r.demand[u] = 0
		for i := w.owned[u]; i < w.owned[u+1]; i++ {
			if c := w.chains[i]; c.first < c.end {
				r.splits[i] = w.divide(c.first, c.end, r.Dist[u], r.Dist[c.ends[b]], c.first+(c.end-c.first)/2)
			}
		}
	}
	return r
}

// retire routes the demand that a row has gathered (Lemma 4) and frees it.
func (w *worker) retire(r *row) {
	if r.inUse() {
		r.Spread(1, r.demand, w.traffic.skeleton)
		r.source, r.lastUse = free, -1
	}
}
