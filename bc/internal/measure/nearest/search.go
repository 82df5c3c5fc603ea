package nearest

// This file is Dijkstra's algorithm against the arcs, from all targets at once. Each vertex keeps up to k labels, for
// different targets. That is enough: if a target is not among the k nearest of a vertex, then it is not among those of
// any source whose way to that target passes the vertex.
//
// Rounding can bring a label to a vertex just after another that ties with it, and whose target is listed later. The
// new label then still takes the better place, and is passed on in its turn.
//
// The place of a target is its position in the list of targets. The query has the expanded graph in
// network, its tie rule, and by place the vertex at which routes to each target end. A distance in the
// network is scale times the user's. A row is here one source's list of targets and distances, and a
// rowWriter begins it with the source itself if that is a target.

import (
	"context"
	"slices"
	"sync/atomic"
	"unsafe"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/measure/matrix"
	"adaptivebc/bc/internal/paths"
)

// label is a tentative distance from some vertex to a target.
type label struct {
	distance float64
	place    int32 // of the target
	// route is the number of the route among the search's TieredRoutes, or 0 if the tie rule has no tiers.
	route int32
}

const labelBytes = int64(unsafe.Sizeof(label{}))

// search is the state of the backward search.
type search struct {
	backward *graph.Adjacency
	// Without tiers, a distance ties with another that is up to stretch times as long, and counts up to the horizon.
	stretch, horizon float64
	// routes is nil unless the tie rule has tiers. It then decides all comparisons.
	routes *paths.TieredRoutes

	// The list of vertex v is labels[v*k:][:listed[v]], with the nearest target first.
	k      int
	labels []label
	listed []int32
	queue  queue
	// scanned counts the labels that have been passed on. Another goroutine reads it for the progress.
	scanned atomic.Int64
}

// searchBackward finds the rows of all sources by one search.
func (q *query) searchBackward(ctx context.Context) []matrix.Row {
	s := q.newSearch(ctx)
	// The progress is the share of all room in the lists whose labels have been passed on.
	q.series.Meter.Follow(func() float64 { return float64(s.scanned.Load()) / float64(max(1, len(s.labels))) })
	for place, v := range q.targetVertices {
		// Each target starts with a label for itself, of the distance 0.
		s.offer(v, label{place: int32(place)})
	}
	s.run(ctx)

	pairs := len(q.targets) // Each may be missing from its own list.
	for _, source := range q.sources {
		pairs += int(s.listed[source])
	}
	writer := q.newRowWriter(graph.Marked(q.network.N, q.targets), pairs)
	rows := make([]matrix.Row, len(q.sources))
	for i, source := range q.sources {
		halt.PollEvery(ctx, i)
		writer.begin(source)
		for _, l := range s.listOf(source) { // Routes from a node start at the vertex of the same number.
			writer.add(q.targets[l.place], l.distance/q.scale)
		}
		rows[i] = writer.row()
	}
	return rows
}

// newSearch reserves the memory of the search and of the rows, and returns a search without labels.
func (q *query) newSearch(ctx context.Context) *search {
	s := &search{stretch: q.rule.Stretch(), horizon: q.rule.Horizon(), k: q.k, queue: new(plainQueue)}
	// Each place in a list is taken to bring one entry of the queue with it, and under tiers a few routes.
	const routesPerLabel = 4
	bytesPerLabel := 2 * labelBytes
	if q.rule.HasTiers() {
		s.routes = paths.NewTieredRoutes(q.rule)
		s.queue = &tieredQueue{search: s}
		bytesPerLabel += routesPerLabel * s.routes.RouteBytes()
	}
	vertices := q.network.N
	// The cap is far beyond any memory, and keeps the product within int64.
	labelCount := min(int64(vertices)*int64(q.k), 1<<44)
	q.series.Reserve(bytesPerLabel*labelCount+bytesPerRow*int64(len(q.sources)), 0)

	s.backward = q.network.Reversed().Adjacency(ctx)
	if s.backward.Length == nil {
		s.backward.Length = graph.Filled(len(s.backward.Head), 1.0)
	}
	s.labels = make([]label, labelCount)
	s.listed = make([]int32, vertices)
	return s
}

// listOf returns the labels of a vertex. The slice has the capacity k.
func (s *search) listOf(v int32) []label {
	first := int(v) * s.k
	return s.labels[first : first+int(s.listed[v]) : first+s.k]
}

// run passes the labels on, the nearest first, until the queue is empty.
func (s *search) run(ctx context.Context) {
	const labelsPerPoll = 256 // A label takes long if k is large, and so PollEvery would poll too seldom.
	for scanned := int64(1); !s.queue.isEmpty(); {
		v, l := s.queue.pop()
		if !slices.Contains(s.listOf(v), l) { // Better labels have displaced it since it was queued.
			continue
		}
		if s.routes == nil {
			s.scan(v, l)
		} else {
			s.scanInTiers(v, l)
		}
		scanned++
		if scanned%labelsPerPoll == 0 {
			halt.Poll(ctx)
			s.scanned.Store(scanned)
		}
	}
}

// scan offers a label of v to each vertex that has an arc to v.
func (s *search) scan(v int32, l label) {
	g := s.backward
	for a, end := g.Start[v], g.Start[v+1]; a < end; a++ {
		if distance := l.distance + g.Length[a]; distance <= s.horizon {
			s.offer(g.Head[a], label{distance: distance, place: l.place})
		}
	}
}

// scanInTiers is scan for a tie rule with tiers. Each offer needs a new route, which is dropped again
// unless a label keeps it.
func (s *search) scanInTiers(v int32, l label) {
	g := s.backward
	for a, end := g.Start[v], g.Start[v+1]; a < end; a++ {
		// Extend adds a route that is one edge longer than that of l, and returns its number.
		longer := label{distance: l.distance + g.Length[a], place: l.place, route: s.routes.Extend(l.route, g.Edge[a])}
		if !s.routes.WithinCutoff(longer.route) || !s.offer(g.Head[a], longer) {
			s.routes.DropLast()
		}
	}
}

// offer puts a label into the list of v and into the queue, and reports true, if it improves the list.
func (s *search) offer(v int32, l label) bool {
	list := s.listOf(v)
	isFull := len(list) == s.k
	if isFull && !s.precedes(l, list[len(list)-1]) {
		return false
	}
	// The label takes the room of the one for the same target, or else new room, or else that of the farthest.
	room := slices.IndexFunc(list, func(known label) bool { return known.place == l.place })
	switch {
	case room >= 0:
		if !s.isShorter(l, list[room]) {
			return false
		}
	case isFull:
		room = len(list) - 1
	default:
		room = len(list)
		list = list[:room+1]
		s.listed[v]++
	}
	// As in insertion sort, it then moves up past the labels that it precedes.
	for ; room > 0 && s.precedes(l, list[room-1]); room-- {
		list[room] = list[room-1]
	}
	list[room] = l
	s.queue.push(v, l)
	return true
}

// isShorter reports whether a label is shorter than another by more than the tie rule tolerates.
func (s *search) isShorter(a, b label) bool {
	if s.routes != nil {
		return s.routes.Compare(a.route, b.route) < 0
	}
	return a.distance*s.stretch < b.distance
}

// precedes reports whether a label is shorter than another, or ties with it and has a target that is listed earlier.
func (s *search) precedes(a, b label) bool {
	if a.place < b.place {
		return !s.isShorter(b, a)
	}
	return s.isShorter(a, b)
}
