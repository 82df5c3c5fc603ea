package matrix

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// overflowCheck ends the run at a distance that the result's type cannot hold. As infinity, it would pass for
// no route.
type overflowCheck struct {
	engine.Consumer
	part    *part
	largest float64
}

func (c *overflowCheck) NewSink(ctx context.Context, p *engine.Problem, isa simd.ISA) engine.Sink {
	return &checkingSink{Sink: c.Consumer.NewSink(ctx, p, isa), check: c}
}

func (c *overflowCheck) require(distance, weight float64) {
	if weight > 0 && distance*c.part.unit > c.largest {
		halt.Unwind(fault.Input("a distance is above %.2g, the most that the result's type can hold; use a cutoff or a larger unit", c.largest))
	}
}

type checkingSink struct {
	engine.Sink
	check *overflowCheck
	lanes int
}

func (s *checkingSink) Begin(sources []int32, sums []float64) {
	s.lanes = len(sources)
	s.Sink.Begin(sources, sums)
}

func (s *checkingSink) Rows(b *simd.DistanceRows) {
	for _, number := range b.Numbers {
		for lane := range s.lanes {
			if distance := b.At(number, lane); distance <= b.Horizon {
				s.check.require(distance, b.Weights[number])
			}
		}
	}
	s.Sink.Rows(b)
}

func (s *checkingSink) Frontier(l *engine.Frontier) {
	for _, number := range l.Numbers {
		s.check.require(l.Depth, l.Weights[number])
	}
	s.Sink.Frontier(l)
}
