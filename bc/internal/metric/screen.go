package metric

// This file wraps a consumer of distances in a screen. An engine tells a sink the sources of a batch
// by Begin, and then shows it rows. rows.Numbers lists the targets by the engine's own numbers, which
// rows.Vertex turns into vertices. Each target has a distance in each lane. A distance beyond
// rows.Horizon stands for no route, and Hide makes it such a one.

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

// screen holds a consumer of distances to the rule for cutoffs where one float64 cannot. The engines let through every
// distance that is within the tolerance of the cutoff. The screen judges the few that are so close again, by the
// calibrated search that would decide them for loads, and hides those that this search does not reach.
type screen struct {
	engine.Consumer
	userRule paths.TieRule // as the user gave it
	unit     float64       // by which ChooseUnit has divided the problem's lengths
}

// SinkBytes implements engine.Consumer.
func (s *screen) SinkBytes(vertices, lanes int) int64 {
	const searchBytesPerVertex = 400 // for a search in a sparse graph, with its calibrated lengths
	return s.Consumer.SinkBytes(vertices, lanes) + searchBytesPerVertex*int64(vertices)
}

// NewSink implements engine.Consumer. It wraps a sink of the embedded consumer. Only the distances
// within two tolerances below the cutoff, or above it, will be in doubt.
func (s *screen) NewSink(ctx context.Context, p *engine.Problem, isa simd.ISA) engine.Sink {
	return &screeningSink{
		Sink:         s.Consumer.NewSink(ctx, p, isa),
		surelyWithin: p.TieRule.Cutoff * (1 - 2*p.TieRule.Tolerance),
		search:       sync.OnceValue(func() *paths.Search { return s.newCalibratedSearch(ctx, p) }),
		searched:     graph.None,
	}
}

// newCalibratedSearch returns a search in p's graph, with the user's lengths calibrated as they would
// be for loads. It multiplies the lengths by the unit again, and declares the whole graph one piece,
// so that Calibrate cannot fail.
func (s *screen) newCalibratedSearch(ctx context.Context, p *engine.Problem) *paths.Search {
	// Pieces lists 0, and then where each piece ends. The search needs no weights.
	forLoads := engine.Problem{
		Edges:   p.Edges,
		Demand:  engine.AllPairs{},
		Pieces:  []int32{0, int32(p.N)},
		TieRule: s.userRule,
	}
	forLoads.Lengths = slices.Clone(p.Lengths)
	for e := range forLoads.Lengths {
		forLoads.Lengths[e] *= s.unit
	}
	Calibrate(ctx, &forLoads)
	return paths.NewSearch(ctx, forLoads.Adjacency(ctx), forLoads.TieRule, nil)
}

// screeningSink is one thread's sink of a screen. engine.Sink describes its methods.
type screeningSink struct {
	engine.Sink
	surelyWithin float64              // distances up to this are within the cutoff by any rule
	sources      []int32              // of the current batch, by lane
	search       func() *paths.Search // makes the search when it is first needed, which is seldom
	searched     int32                // the source of the latest search
}

func (s *screeningSink) Begin(sources []int32, sums []float64) {
	s.sources = sources
	s.Sink.Begin(sources, sums)
}

// Rows hides each distance that is close to the cutoff and that the calibrated search does not reach, and hands the
// rows on. It goes lane by lane, so that one search serves all doubts about a source.
func (s *screeningSink) Rows(rows *simd.DistanceRows) {
	for lane, source := range s.sources {
		for _, number := range rows.Numbers {
			distance := rows.At(number, lane)
			isInDoubt := distance > s.surelyWithin && distance <= rows.Horizon
			if isInDoubt && !s.reaches(source, rows.Vertex(number)) {
				rows.Hide(number, lane)
			}
		}
	}
	s.Sink.Rows(rows)
}

// reaches reports whether the calibrated search from source finds target within the cutoff.
func (s *screeningSink) reaches(source, target int32) bool {
	if s.searched != source {
		s.searched = source
		// The search stops at the cutoff, and Dist is infinite for every vertex beyond it.
		s.search().From(source)
	}
	return !math.IsInf(s.search().Dist[target], 1)
}
