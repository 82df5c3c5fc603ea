package paths

// This file is Dijkstra's algorithm for a tie rule with Tiers. Each route has a label, with one sum for each tier, and
// also a rough sum, which is its length as one float64. Rough sums settle all comparisons but the close ones.
//
// Tiers.edges has the length of each edge, and Tiers.cutoff the cutoff, in a form whose method
// extend(label, from) sets a label to another label plus that length. Such a length has a rough value
// too. Tiers.compare ranks two labels within a tolerance, as cmp.Compare does, and breaks ties by
// their zeros, which compareLengths does not. The search lists the settled vertices in Search.Order,
// and the tight arcs in Search.tight.
//
// A tolerance is wide if it is above MaxRegroupTolerance.

import (
	"math"

	"adaptivebc/bc/internal/halt"
)

// tieredSearch has the labels and the priority queue of such a search.
type tieredSearch struct {
	*Tiers
	rough  []float64 // by vertex; this is the Dist of the Search
	labels []float64 // those of all vertices, one after another
	// candidate is the label of the route that is being judged, and cutoffLabel is the cutoff as a label.
	candidate, cutoffLabel []float64

	queue []int32 // a binary heap of vertices
	place []int32 // of each reached vertex in the queue, or settled
	// The queue compares labels within its own tolerance, and rough sums within the stretch that goes with it. Its
	// order must be nearly a true one, however wide the tolerance of the tie rule is.
	queueTolerance, queueStretch float64
}

// settled is the place of a vertex that has left the queue.
const settled = -1

// newTieredSearch allocates the labels and the queue for a rule with tiers. The slice rough has an entry for each
// vertex.
func newTieredSearch(rule TieRule, rough []float64) *tieredSearch {
	labelSize := rule.tiers.labelSize()
	queueTolerance := min(rule.Tolerance, MaxRegroupTolerance)
	t := &tieredSearch{
		Tiers:          rule.tiers,
		rough:          rough,
		labels:         make([]float64, labelSize*len(rough)),
		candidate:      make([]float64, labelSize),
		cutoffLabel:    make([]float64, labelSize),
		place:          make([]int32, len(rough)),
		queueTolerance: queueTolerance,
		queueStretch:   roughStretch(queueTolerance),
	}
	t.cutoff.extend(t.cutoffLabel, t.cutoffLabel) // The label was all zeros, so it becomes the cutoff alone.
	return t
}

func (t *tieredSearch) label(v int32) []float64 {
	size := len(t.candidate)
	return t.labels[int(v)*size:][:size]
}

// roughStretch is the factor by which the rough sums of two routes may differ, although their labels tie.
func roughStretch(tolerance float64) float64 {
	const rounding = 0x1p-36 // 2^17 roundings of one float64
	return 1 + 2*tolerance + rounding
}

// surelyLonger reports whether the rough sum a exceeds b by so much that their labels need not be compared.
func surelyLonger(a, b, stretch float64) bool {
	const underflow = 0x1p-1000 // Rough sums below this may have lost their digits.
	return a > b*stretch+underflow
}

// tieredDijkstra finds the tight arcs from source. It keeps only arcs that lead to a vertex which is settled later, so
// they form no cycle, whatever the lengths are.
func (s *Search) tieredDijkstra(source int32) {
	if s.tiered == nil {
		s.tiered = newTieredSearch(s.rule, s.Dist)
	}
	t := s.tiered
	// The caller has set the rough sum of the source to 0, and all others to infinity. The other
	// labels and places are stale, and are overwritten when their vertices are first reached.
	clear(t.label(source))
	t.queue = append(t.queue[:0], source)
	for len(t.queue) > 0 {
		const slowness = 16 // A vertex takes long here, so the search polls so many times as often as others do.
		// PollEvery polls when its turn plus 1 is a multiple of 65,536, which explains the two
		// offsets.
		halt.PollEvery(s.ctx, slowness*(len(s.Order)+1)-1)
		u := t.pop()
		s.Order = append(s.Order, u)
		s.scanInTiers(u)
	}
	s.dropLooseArcsInTiers()
}

// scanInTiers relaxes the arcs out of the settled vertex u, and lists those that may turn out to be
// tight. It passes over an arc whose head is settled or surely has a shorter route, and one that
// leads beyond the cutoff. For any other arc, the head takes the new route if that is its first or
// its best.
func (s *Search) scanInTiers(u int32) {
	g, t, rough := s.graph, s.tiered, s.Dist
	tolerance := s.rule.Tolerance
	stretch := roughStretch(tolerance)
	for a := g.Start[u]; a < g.Start[u+1]; a++ {
		v := g.Head[a]
		length := &t.edges[g.Edge[a]]
		route := rough[u] + length.rough
		isNew := math.IsInf(rough[v], 1)
		if !isNew && (t.place[v] == settled || surelyLonger(route, rough[v], stretch)) {
			continue
		}
		length.extend(t.candidate, t.label(u))
		// If there is no cutoff, t.cutoff.rough is infinite, and every route is surely within it.
		surelyWithinCutoff := surelyLonger(t.cutoff.rough, route, stretch)
		if !surelyWithinCutoff && t.compareLengths(t.candidate, t.cutoffLabel, tolerance) > 0 {
			continue
		}
		s.tight = append(s.tight, TightArc{Tail: u, Head: v, Arc: a})

		// A new vertex joins the end of the queue. Any other keeps its label unless the route is
		// better.
		if isNew {
			t.place[v] = int32(len(t.queue))
			t.queue = append(t.queue, v)
		} else if !surelyLonger(rough[v], route, stretch) {
			// Of routes whose labels tie, v keeps the one with the least rough sum.
			order := t.compare(t.candidate, t.label(v), tolerance)
			if order > 0 || order == 0 && route >= rough[v] {
				continue
			}
		}
		rough[v] = route
		copy(t.label(v), t.candidate)
		t.siftUp(int(t.place[v]), v)
	}
}

// dropLooseArcsInTiers keeps only those of the listed arcs that are tight under the final labels.
func (s *Search) dropLooseArcsInTiers() {
	t, rough := s.tiered, s.Dist
	tolerance := s.rule.Tolerance
	stretch := roughStretch(tolerance)
	isWide := tolerance > MaxRegroupTolerance
	tight := s.tight[:0]
	for _, arc := range s.tight {
		length := &t.edges[s.graph.Edge[arc.Arc]]
		if surelyLonger(rough[arc.Tail]+length.rough, rough[arc.Head], stretch) {
			continue
		}
		length.extend(t.candidate, t.label(arc.Tail))
		best := t.label(arc.Head)
		if t.compare(t.candidate, best, tolerance) > 0 {
			continue
		}
		// A wide tolerance could hide the arc itself, which shows in the sum of the arc's own tier.
		// The low term of a length is that length without any penalty. An arc is swallowed, and so
		// not tight, if its route's excess is over half of that term.
		ownTier := length.tier[lowTerm]
		if isWide && swallows(t.candidate[ownTier]-best[ownTier], length.term[lowTerm]) {
			continue
		}
		tight = append(tight, arc)
	}
	s.tight = tight
}

// precedes reports whether u must leave the queue before v. The labels decide if the rough sums are
// close. The rough sums decide otherwise, and also if the labels tie.
func (t *tieredSearch) precedes(u, v int32) bool {
	a, b := t.rough[u], t.rough[v]
	if !surelyLonger(max(a, b), min(a, b), t.queueStretch) {
		if order := t.compare(t.label(u), t.label(v), t.queueTolerance); order != 0 {
			return order < 0
		}
	}
	return a < b
}

// siftUp puts v into the free place hole of the queue, or as far above it as its label requires.
func (t *tieredSearch) siftUp(hole int, v int32) {
	for hole > 0 {
		parent := (hole - 1) / 2
		if !t.precedes(v, t.queue[parent]) {
			break
		}
		t.put(hole, t.queue[parent])
		hole = parent
	}
	t.put(hole, v)
}

func (t *tieredSearch) put(place int, v int32) {
	t.queue[place] = v
	t.place[v] = int32(place)
}

// pop settles the first vertex of the queue and returns it. As in Heap.Pop, the hole first moves to the bottom.
func (t *tieredSearch) pop() int32 {
	first := t.queue[0]
	last := len(t.queue) - 1
	hole := 0
	for child := 1; child < last; child = 2*hole + 1 {
		if child+1 < last && t.precedes(t.queue[child+1], t.queue[child]) {
			child++
		}
		t.put(hole, t.queue[child])
		hole = child
	}
	t.siftUp(hole, t.queue[last])
	t.queue = t.queue[:last]
	t.place[first] = settled
	return first
}
