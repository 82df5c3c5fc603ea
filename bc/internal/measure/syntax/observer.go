package syntax

// This file totals the angular distances, in degrees, that the searches for betweenness find on their
// way. That spares those lines a second search.

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/simd"
)

// observations are the totals over the other lines that each line reaches. Only the thread that searches from a line
// writes that line's numbers.
type observations struct {
	// reached is the total weight of those lines, and degrees is the total of weight times turning.
	reached, degrees []float64
	// isMissing is 1 for a line whose totals are not known yet, and otherwise 0. It can thus serve as vertex weights.
	isMissing []float64
}

func newObservations(lines int) *observations {
	return &observations{
		reached:   make([]float64, lines),
		degrees:   make([]float64, lines),
		isMissing: make([]float64, lines),
	}
}

// observer is the engine.Consumer that records the observations for one part.
type observer struct {
	seen *observations
	// lineOf has the line of each source of the part.
	lineOf []int32
	// weightUnit is the user's weight that a weight of 1 in the part stands for.
	weightUnit float64
}

// Sums implements engine.Consumer. An observer has none.
func (*observer) Sums(int) int { return 0 }

// ExtraNanoseconds implements engine.Consumer.
func (*observer) ExtraNanoseconds() float64 { return 0 }

// SinkBytes implements engine.Consumer.
func (*observer) SinkBytes(int, int) int64 { return 0 }

// NewSink implements engine.Consumer.
func (o *observer) NewSink(_ context.Context, _ *engine.Problem, isa simd.ISA) engine.Sink {
	return &observerSink{observer: o, tally: simd.NewTally(isa, simd.Wanted{Sums: true})}
}

// observerSink totals the distances of batches that have at most simd.SearchLanes lanes. engine.Sink describes its
// methods.
type observerSink struct {
	*observer
	tally   *simd.Tally
	sources []int32
}

func (s *observerSink) Begin(sources []int32, _ []float64) { s.sources = sources }

func (s *observerSink) Rows(rows *simd.DistanceRows) { s.tally.Add(rows, 0) }

func (s *observerSink) Frontier(*engine.Frontier) { panic("angular routes always have lengths") }

// End stores the totals of the batch's sources, in the user's weights, and marks their lines as known.
func (s *observerSink) End() {
	for lane, source := range s.sources {
		// Take also clears the lane's totals for the next batch.
		totals, line := s.tally.Take(lane), s.lineOf[source]
		s.seen.reached[line] = totals[simd.TotalReached] * s.weightUnit
		s.seen.degrees[line] = totals[simd.TotalSum] * s.weightUnit
		s.seen.isMissing[line] = 0
	}
}
