package routes

// This file picks the listed pairs out of the distances, or the sums along routes, that an engine
// delivers. A part's pairs are sorted by the vertex at which their search starts, and a place is a
// position in that order. placesFrom gives the range of places of one start, Listed.Destinations has
// the end at each place, and rowAt has its row in the user's table.

import (
	"context"
	"math"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// consumer implements engine.Consumer for the rows of one part. Of all that an engine shows, it keeps the numbers of
// the listed pairs.
type consumer struct {
	partRows
	// unit is the user's length that a distance of 1 in the part stands for. It is 1 for sums of a second value.
	unit float64
	// found has the result at each place. Only the batch that holds a place's start writes there.
	found []float64
}

// Sums is 0, because the sinks write straight into found.
func (*consumer) Sums(int) int { return 0 }

// ExtraNanoseconds is 0, because picking out the listed pairs takes as long with any engine.
func (*consumer) ExtraNanoseconds() float64 { return 0 }

// SinkBytes allows for a batch in which every start has as many rows as the start with the most.
func (c *consumer) SinkBytes(vertices, lanes int) int64 {
	const bytesPerVertex, bytesPerRequest = 4, 24 // The slice of requests has room to grow.
	mostRows := 0
	for start := range int32(c.N) {
		mostRows = max(mostRows, len(c.Listed.DestinationsOf(start)))
	}
	return bytesPerVertex*int64(vertices) + bytesPerRequest*int64(min(lanes*mostRows, len(c.found)))
}

// NewSink implements engine.Consumer.
func (c *consumer) NewSink(ctx context.Context, p *engine.Problem, _ simd.ISA) engine.Sink {
	return &sink{consumer: c, ctx: ctx, latestRequest: graph.Filled[int32](p.N, graph.None)}
}

// sink implements engine.Sink. Engines show a batch vertex by vertex, so the sink first chains the batch's places by
// the vertex at which they end.
type sink struct {
	*consumer
	ctx context.Context
	// requests are those of the current batch. latestRequest has the last one that ends at each vertex, or graph.None.
	requests      []request
	latestRequest []int32
}

// request is a place that waits for the number in one lane.
type request struct {
	place    int32
	lane     int32
	previous int32 // the request before this one that ends at the same vertex, or graph.None
}

// Begin makes a request for each place that starts at one of the batch's vertices.
func (s *sink) Begin(starts []int32, _ []float64) {
	for lane, start := range starts {
		first, end := s.placesFrom(start)
		for place := first; place < end; place++ {
			halt.PollEvery(s.ctx, len(s.requests))
			latest := &s.latestRequest[s.Listed.Destinations[place]]
			s.requests = append(s.requests, request{place: place, lane: int32(lane), previous: *latest})
			*latest = int32(len(s.requests) - 1)
			// The place has no route until a number comes for it, whatever an earlier batch has stored.
			s.found[place] = math.Inf(1) // An engine may be redoing this start.
		}
	}
}

// Rows answers the requests that end at the vertices of the rows.
func (s *sink) Rows(rows *simd.DistanceRows) {
	for _, number := range rows.Numbers {
		for i := s.latestRequest[rows.Vertex(number)]; i != graph.None; i = s.requests[i].previous {
			r := s.requests[i]
			// A number beyond the horizon stands for no route.
			if sum := rows.At(number, int(r.lane)); sum <= rows.Horizon {
				s.store(r.place, sum)
			}
		}
	}
}

// Frontier answers the requests whose lanes have just reached their vertices.
func (s *sink) Frontier(frontier *engine.Frontier) {
	for k, number := range frontier.Numbers {
		for i := s.latestRequest[frontier.Vertex(number)]; i != graph.None; i = s.requests[i].previous {
			if r := s.requests[i]; frontier.Masks[k].Has(int(r.lane)) {
				s.store(r.place, frontier.Depth)
			}
		}
	}
}

// store keeps the sum of a route in the user's unit. It unwinds if that overflows, and so would pass for no route.
func (s *sink) store(place int32, sum float64) {
	s.found[place] = sum * s.unit
	if s.found[place] > math.MaxFloat64 {
		halt.Unwind(
			fault.Input("row %d: its distance is beyond float64; use a cutoff or a larger unit", s.rowAt[place]),
		)
	}
}

// End forgets the batch's requests.
func (s *sink) End() {
	for _, r := range s.requests {
		s.latestRequest[s.Listed.Destinations[r.place]] = graph.None
	}
	s.requests = s.requests[:0]
}
