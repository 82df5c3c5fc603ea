package totals

import (
	"context"
	"math"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/simd"
)

// totals are those of one source, in the order of the constants.
type totals [kinds]float64

// add takes in a target that counts so many times. decayed is its consumer's factor for the distance.
func (t *totals) add(distance, times, decayed float64) {
	if times == 0 {
		return
	}
	t[0], t[1], t[3], t[4] = t[0]+times, t[1]+times*distance, max(t[3], distance), t[4]+times*decayed
	if distance > 0 {
		t[2] += times / distance
	}
}

func (c consumer) decayed(distance float64) float64 { return math.Exp(-c.decay * distance) }

func (c consumer) NewSink(_ context.Context, p *engine.Problem, isa simd.ISA) engine.Sink {
	if c.reversed {
		return &reversedSink{sink: sink{consumer: c}, weights: p.Send}
	}
	s := &sink{consumer: c, census: newCensus(p.Receive, isa)}
	wanted := simd.Wanted{
		Sums: c.Set&(Reached|Sum) != 0, Reciprocals: c.Set&Reciprocals != 0, Farthest: c.Set&Farthest != 0,
		Gravity: c.Set&Gravity != 0, Decay: c.decay,
	}
	for i := range s.tallies {
		s.tallies[i] = simd.NewTally(isa, wanted)
	}
	return s
}

// sink totals rows by the vector kernels, and levels by counting the lanes at each depth.
type sink struct {
	consumer
	sources []int32
	sums    []float64
	tallies [simd.SweepLanes / simd.SearchLanes]*simd.Tally
	lanes   int // of the rows, if the batch comes in those

	census census
	depth  float64 // of the masks in the census
	totals [simd.MaskLanes]totals
}

func (s *sink) Begin(sources []int32, sums []float64) { s.sources, s.sums = sources, sums }

func (s *sink) Rows(b *simd.DistanceRows) {
	s.lanes = b.Lanes
	for lane := 0; lane < b.Lanes; lane += simd.SearchLanes {
		s.tallies[lane/simd.SearchLanes].Add(b, lane)
	}
}

func (s *sink) Frontier(l *engine.Frontier) {
	if l.Depth != s.depth {
		s.endDepth()
		s.depth = l.Depth
	}
	s.census.add(l)
}

func (s *sink) endDepth() {
	if s.depth == 0 {
		return
	}
	counts, decayed := s.census.take(), s.decayed(s.depth)
	for lane, count := range counts[:len(s.sources)] {
		s.totals[lane].add(s.depth, count, decayed)
	}
	s.depth = 0
}

func (s *sink) End() {
	s.endDepth()
	for lane := range s.lanes {
		s.totals[lane] = s.tallies[lane/simd.SearchLanes].Take(lane % simd.SearchLanes)
	}
	for lane, source := range s.sources {
		s.record(s.sums, source, &s.totals[lane])
	}
	clear(s.totals[:len(s.sources)])
}

// reversedSink adds one target to the totals of all the sources that reach it.
type reversedSink struct {
	sink
	weights []float64 // of the targets
}

func (s *reversedSink) Rows(b *simd.DistanceRows) {
	for _, number := range b.Numbers {
		if b.Weights[number] > 0 {
			var t totals
			distance := b.At(number, 0)
			t.add(distance, s.weights[s.sources[0]], s.decayed(distance))
			s.record(s.sums, b.Vertex(number), &t)
		}
	}
}
