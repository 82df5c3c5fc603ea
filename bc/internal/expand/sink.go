package expand

// This file has the sinks that stand between an engine and a measure in an expanded graph. Each changes a batch of
// distances, and hands it on to the sink that it embeds. A packed angular cost is one whole number that holds both
// the turning and the length of a route.

import (
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// hidingSink hides from each source its mate, which is the vertex of the same node at which routes end.
type hidingSink struct {
	engine.Sink
	mate       []int32 // by vertex, or graph.None
	sources    []int32 // of the current batch, by lane
	hiddenFrom []int32 // by vertex: the lane whose source is the vertex's mate, or graph.None
}

// Begin starts a batch, and notes at the mate of each source the lane from which to hide it.
func (s *hidingSink) Begin(sources []int32, sums []float64) {
	s.sources = sources
	for lane, source := range sources {
		if mate := s.mate[source]; mate != graph.None {
			s.hiddenFrom[mate] = int32(lane)
		}
	}
	s.Sink.Begin(sources, sums)
}

// Rows makes each source seem to have no route to its mate, and hands the rows on.
func (s *hidingSink) Rows(rows *simd.DistanceRows) {
	for _, number := range rows.Numbers {
		if lane := s.hiddenFrom[rows.Vertex(number)]; lane != graph.None {
			rows.Hide(number, int(lane))
		}
	}
	s.Sink.Rows(rows)
}

// Frontier clears each source's bit in the mask of its mate, and hands the frontier on.
func (s *hidingSink) Frontier(frontier *engine.Frontier) {
	const lanesPerWord = 64
	for i, number := range frontier.Numbers {
		if lane := s.hiddenFrom[frontier.Vertex(number)]; lane != graph.None {
			frontier.Masks[i][lane/lanesPerWord] &^= 1 << (lane % lanesPerWord)
		}
	}
	s.Sink.Frontier(frontier)
}

// End clears the notes that Begin made, and finishes the batch.
func (s *hidingSink) End() {
	for _, source := range s.sources {
		if mate := s.mate[source]; mate != graph.None {
			s.hiddenFrom[mate] = graph.None
		}
	}
	s.Sink.End()
}

// unpackingSink turns packed angular costs into degrees, which are the distances, and lengths along the lines, by
// which a decay goes. It gathers the rows of the targets that have a weight, and hands them on a bufferful at a time.
type unpackingSink struct {
	engine.Sink
	isa    simd.ISA
	digits *Digits
	// degreeRows and alongRows are views of the two buffers. They share their targets.
	degreeRows, alongRows     *simd.DistanceRows
	degreeBuffer, alongBuffer []float64
}

// bufferedRows is enough to spread the cost of a call, and few enough for the buffers to stay in the cache.
const bufferedRows = 32

// allocate makes the buffers, once the engine's number of lanes is known.
func (s *unpackingSink) allocate(lanes int) {
	targets := simd.Targets{Weights: make([]float64, bufferedRows), Vertices: make([]int32, bufferedRows)}
	s.degreeBuffer = make([]float64, bufferedRows*lanes)
	s.alongBuffer = make([]float64, bufferedRows*lanes)
	s.degreeRows = simd.NewDistanceRows(s.degreeBuffer, lanes, targets)
	s.alongRows = simd.NewDistanceRows(s.alongBuffer, lanes, targets)
	// A sink that applies a decay reads the rows in Decaying, in place of the distances.
	s.degreeRows.Decaying = s.alongRows
}

// Rows unpacks the rows of the targets that have a weight into the buffers, and hands the buffers on when they are
// full.
func (s *unpackingSink) Rows(packed *simd.DistanceRows) {
	if s.degreeRows == nil {
		s.allocate(packed.Lanes)
	}
	for _, number := range packed.Numbers {
		if packed.Weights[number] == 0 {
			continue
		}
		s.unpackRow(packed, number)
		if len(s.degreeRows.Numbers) == bufferedRows {
			s.flush()
		}
	}
}

// unpackRow appends the packed row of some number to the buffers.
func (s *unpackingSink) unpackRow(packed *simd.DistanceRows, number int32) {
	target := packed.Vertex(number)
	row := len(s.degreeRows.Numbers)
	// In the buffers, the number of a target is simply that of its row.
	s.degreeRows.Numbers = append(s.degreeRows.Numbers, int32(row))
	s.degreeRows.Weights[row] = packed.Weights[number]
	s.degreeRows.Vertices[row] = target

	unpacker, lanes := s.digits.packingAt(target).unpacker(), packed.Lanes
	degrees := s.degreeBuffer[row*lanes:][:lanes]
	// The costs are read as they are, and then replaced by their degrees. Their lengths go to the other
	// buffer.
	packed.Read(s.isa, number, 1, degrees)
	unpacker.UnpackRow(s.isa, degrees, s.alongBuffer[row*lanes:])
}

// flush hands on the rows in the buffers, if there are any.
func (s *unpackingSink) flush() {
	if s.degreeRows == nil || len(s.degreeRows.Numbers) == 0 {
		return
	}
	s.alongRows.Numbers = s.degreeRows.Numbers
	s.Sink.Rows(s.degreeRows)
	s.degreeRows.Numbers = s.degreeRows.Numbers[:0]
}

// End hands on the rows that are still in the buffers, and finishes the batch.
func (s *unpackingSink) End() {
	s.flush()
	s.Sink.End()
}
