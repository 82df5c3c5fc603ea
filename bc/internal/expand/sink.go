package expand

import (
	"context"
	"math"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// WrapConsumer stands between the engines and the consumer of a part, if it has one. It keeps back the distance
// from each node to itself, and unpacks angular distances.
func (x *Graph) WrapConsumer(part *block.Part) {
	if x == nil || part.Consumer() == nil {
		return
	}
	s := &nodeConsumer{Consumer: part.Consumer(), digits: x.Digits, mate: graph.Filled[int32](part.N, graph.None)}
	for a, tail := range part.Tails {
		head := part.Heads[a]
		u, v := part.VertexOrigins[tail], part.VertexOrigins[head]
		if source := min(u, v); int(source) < len(x.Target) && x.Target[source] == max(u, v) { // The part may be reversed.
			s.mate[tail], s.mate[head] = head, tail
		}
	}
	part.Demand = engine.Distances{Consumer: s}
}

type nodeConsumer struct {
	engine.Consumer
	digits *Digits
	mate   []int32 // of a node's source its target, and the other way round
}

func (s *nodeConsumer) SinkBytes(vertices, lanes int) int64 {
	return s.Consumer.SinkBytes(vertices, lanes) + 4*int64(vertices)
}

func (s *nodeConsumer) NewSink(ctx context.Context, p *engine.Problem, isa simd.ISA) engine.Sink {
	inner := s.Consumer.NewSink(ctx, p, isa)
	if s.digits != nil {
		inner = &unpackingSink{Sink: inner, digits: s.digits}
	}
	return &hidingSink{Sink: inner, mate: s.mate, laneOf: graph.Filled[int32](p.N, graph.None)}
}

type hidingSink struct {
	engine.Sink
	mate    []int32
	sources []int32
	laneOf  []int32 // the lane from which a vertex is hidden
}

func (s *hidingSink) Begin(sources []int32, sums []float64) {
	s.sources = sources
	for lane, source := range sources {
		if mate := s.mate[source]; mate != graph.None {
			s.laneOf[mate] = int32(lane)
		}
	}
	s.Sink.Begin(sources, sums)
}

func (s *hidingSink) Rows(b *simd.DistanceRows) {
	for _, number := range b.Numbers {
		if lane := s.laneOf[b.Vertex(number)]; lane != graph.None {
			b.Hide(number, int(lane))
		}
	}
	s.Sink.Rows(b)
}

func (s *hidingSink) Frontier(l *engine.Frontier) {
	for i, number := range l.Numbers {
		if lane := s.laneOf[l.Vertex(number)]; lane != graph.None {
			l.Masks[i][lane/64] &^= 1 << (lane % 64)
		}
	}
	s.Sink.Frontier(l)
}

func (s *hidingSink) End() {
	for _, source := range s.sources {
		if mate := s.mate[source]; mate != graph.None {
			s.laneOf[mate] = graph.None
		}
	}
	s.Sink.End()
}

// unpackingSink hands on the degrees to the targets that count, with the lengths along the lines beside them.
type unpackingSink struct {
	engine.Sink
	digits         *Digits
	degrees, along *simd.DistanceRows
	rows           [2][]float64
}

const unpackedRows = 32

func (s *unpackingSink) Rows(packed *simd.DistanceRows) {
	lanes := packed.Lanes
	if s.degrees == nil {
		targets := simd.Targets{Weights: make([]float64, unpackedRows), Vertices: make([]int32, unpackedRows)}
		s.rows = [2][]float64{make([]float64, unpackedRows*lanes), make([]float64, unpackedRows*lanes)}
		s.degrees, s.along = simd.NewDistanceRows(s.rows[0], lanes, targets), simd.NewDistanceRows(s.rows[1], lanes, targets)
		s.degrees.Decaying = s.along
	}
	for _, number := range packed.Numbers {
		if packed.Weights[number] == 0 {
			continue
		}
		row := len(s.degrees.Numbers)
		s.degrees.Numbers = append(s.degrees.Numbers, int32(row))
		s.degrees.Weights[row], s.degrees.Vertices[row] = packed.Weights[number], packed.Vertex(number)
		degrees, along := s.rows[0][row*lanes:][:lanes], s.rows[1][row*lanes:][:lanes]
		for lane := range degrees {
			if distance := packed.At(number, lane); distance <= packed.Horizon {
				degrees[lane], along[lane] = s.digits.Degrees(distance), s.digits.Along(distance)
			} else {
				degrees[lane], along[lane] = math.Inf(1), math.Inf(1)
			}
		}
		if row+1 == unpackedRows {
			s.flush()
		}
	}
}

func (s *unpackingSink) flush() {
	if s.degrees != nil && len(s.degrees.Numbers) > 0 {
		s.along.Numbers = s.degrees.Numbers
		s.Sink.Rows(s.degrees)
		s.degrees.Numbers = s.degrees.Numbers[:0]
	}
}

func (s *unpackingSink) End() {
	s.flush()
	s.Sink.End()
}
