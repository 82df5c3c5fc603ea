package sweep

import (
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// costModel turns the size of a hierarchy into time and memory.
type costModel struct {
	problem *engine.Problem
	level   simd.Level
	half    bool
	batches int
	// sweeps is how many times the whole hierarchy is walked, all batches together.
	sweeps float64
}

func newCostModel(p *engine.Problem, g *graph.Adjacency, sources int, level simd.Level) costModel {
	m := costModel{problem: p, level: level, half: p.Symmetric(), batches: (sources + simd.SweepLanes - 1) / simd.SweepLanes}
	vertices, _ := p.Visits(g)
	m.sweeps = float64(m.batches) * vertices / float64(max(1, sources)) / float64(p.N)
	if m.half {
		m.sweeps /= 2
	}
	m.sweeps += 3
	return m
}

func (o outlook) forecast() size {
	degree := 2 * float64(o.edges) / float64(o.remaining)
	return size{arcs: o.done.arcs + float64(o.edges), triangles: o.done.triangles + float64(o.edges)*degree/3}
}

func (m costModel) bytes(s size) int64 { return 120*int64(m.problem.N) + 100*int64(s.arcs) }

func (m costModel) cost(s size, frames int) engine.Cost {
	n := float64(m.problem.N)
	return engine.Cost{
		Serial:   100*n + 30*s.arcs + 2*s.triangles,
		Parallel: m.sweeps * (25*n + s.arcs),
		Units:    m.batches, Sums: int(n + s.arcs), Tapering: m.half,
		SharedBytes: m.bytes(s), WorkerBytes: 4*int64(n) + int64(2*frames*simd.FrameBytes),
	}
}
