package matrix

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// overflowCheck wraps a consumer, and ends the run at a distance that the result's type cannot hold. Such a distance
// would be stored as infinity, and so pass for no route.
type overflowCheck struct {
	engine.Consumer
	part *partView
	// largest is the most that the result's type can hold.
	largest float64
}

// NewSink implements engine.Consumer.
func (c *overflowCheck) NewSink(ctx context.Context, p *engine.Problem, isa simd.ISA) engine.Sink {
	return &checkingSink{Sink: c.Consumer.NewSink(ctx, p, isa), check: c}
}

// requireFits unwinds with an error if a distance, in the part's unit, is too large for the result. A vertex of weight
// 0 does not appear in the result, so its distance may be any.
func (c *overflowCheck) requireFits(distance, weight float64) {
	if weight > 0 && distance*c.part.unit > c.largest {
		halt.Unwind(fault.Input(
			"a distance is above %.2g, the most that the result's type can hold; use a cutoff or a larger unit",
			c.largest))
	}
}

// checkingSink checks every distance, and then passes it on to the sink that it wraps.
type checkingSink struct {
	engine.Sink
	check *overflowCheck
	// lanes is the number of searches in the current batch. Any further lanes of a row are to be ignored.
	lanes int
}

func (s *checkingSink) Begin(sources []int32, sums []float64) {
	s.lanes = len(sources)
	s.Sink.Begin(sources, sums)
}

// Rows checks the distance of each search to each of the rows' vertices, and passes the rows on.
func (s *checkingSink) Rows(rows *simd.DistanceRows) {
	for _, number := range rows.Numbers {
		for lane := range s.lanes {
			// A distance beyond the horizon stands for no route.
			if distance := rows.At(number, lane); distance <= rows.Horizon {
				s.check.requireFits(distance, rows.Weights[number])
			}
		}
	}
	s.Sink.Rows(rows)
}

// Frontier checks the frontier's depth, and passes the frontier on.
func (s *checkingSink) Frontier(frontier *engine.Frontier) {
	for _, number := range frontier.Numbers {
		s.check.requireFits(frontier.Depth, frontier.Weights[number])
	}
	s.Sink.Frontier(frontier)
}
