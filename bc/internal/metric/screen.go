package metric

import (
	"context"
	"math"
	"slices"
	"sync"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// screen holds a consumer to the rule for cutoffs where one float64 cannot. The engines let through every
// distance within the tolerance of the cutoff. The few that are so close are judged again, by the search
// that would decide them for loads.
type screen struct {
	engine.Consumer
	rule paths.TieRule // as the user gave it
	unit float64
}

func (s *screen) SinkBytes(vertices, lanes int) int64 {
	const ofASearch = 400 // for each vertex of a sparse graph, with its calibrated lengths
	return s.Consumer.SinkBytes(vertices, lanes) + ofASearch*int64(vertices)
}

func (s *screen) NewSink(ctx context.Context, p *engine.Problem, isa simd.ISA) engine.Sink {
	return &screeningSink{
		Sink: s.Consumer.NewSink(ctx, p, isa), sure: p.TieRule.Cutoff * (1 - 2*p.TieRule.Tolerance), searched: graph.None,
		search: sync.OnceValue(func() *paths.Search {
			exact := engine.Problem{Edges: p.Edges, Demand: engine.AllPairs{}, Pieces: []int32{0, int32(p.N)}, TieRule: s.rule}
			exact.Lengths = slices.Clone(p.Lengths)
			for e := range exact.Lengths {
				exact.Lengths[e] *= s.unit
			}
			Calibrate(ctx, &exact)
			return paths.NewSearch(ctx, exact.Adjacency(ctx), exact.TieRule, nil)
		}),
	}
}

type screeningSink struct {
	engine.Sink
	sure     float64 // distances up to this are within the cutoff by any rule
	sources  []int32
	search   func() *paths.Search
	searched int32 // the source of the last search
}

func (s *screeningSink) Begin(sources []int32, sums []float64) {
	s.sources = sources
	s.Sink.Begin(sources, sums)
}

func (s *screeningSink) Rows(b *simd.DistanceRows) {
	for lane, source := range s.sources {
		for _, number := range b.Numbers {
			if d := b.At(number, lane); d > s.sure && d <= b.Horizon && !s.reaches(source, b.Vertex(number)) {
				b.Hide(number, lane)
			}
		}
	}
	s.Sink.Rows(b)
}

func (s *screeningSink) reaches(source, target int32) bool {
	if s.searched != source {
		s.searched = source
		s.search().From(source)
	}
	return !math.IsInf(s.search().Dist[target], 1)
}
