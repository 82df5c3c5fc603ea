package sweep

import (
	"context"
	"math"

	"adaptivebc/bc/internal/cch"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/order"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// sizeSoFar counts the vertices that an unfinished elimination has removed.
func sizeSoFar(o order.Outlook) cch.Size { return cch.Size{Links: o.Links, Triangles: o.Triangles} }

// forecast is a low guess of the final size. It assumes that the rest of the graph has separators
// as small as a street network's, where triangles grow with the 1.5th power of the cycles.
func forecast(o order.Outlook, pieces int) cch.Size {
	left, cycles := float64(o.Remaining), float64(max(0, o.Edges-o.Remaining))
	each := cycles / float64(pieces)
	return cch.Size{
		Links:     o.Links + min(float64(o.Edges)+3*cycles, left*left/2),
		Triangles: o.Triangles + min(0.4*cycles*math.Sqrt(each), left*left*left/6),
		Climb:     each / 2,
	}
}

// costModel turns the size of a hierarchy into time and memory.
type costModel struct {
	problem *engine.Problem
	isa     simd.ISA
	half    bool
	groups  int
	walked  float64 // the share of the hierarchy that a batch walks
	unlike  float64 // as from unlikeShare, once that is known
}

func newCostModel(ctx context.Context, b *engine.PlanInput) costModel {
	p, work := b.Problem, b.Workload(ctx)
	sources := len(work.Sources)
	m := costModel{problem: p, isa: b.PlannedISA, half: p.Consumer() == nil && p.Symmetric(), groups: (sources + simd.SweepLanes - 1) / simd.SweepLanes}
	vertices, _ := p.Visits(b.Graph)
	m.walked = (vertices/float64(max(1, sources)) + simd.SweepLanes) / float64(p.N+simd.SweepLanes)
	if p.TieRule.HasCutoff() { // the batch's neighbourhoods together, and a fringe of small subtrees
		apart := min(simd.SweepLanes, 2.2*float64(p.N)/float64(max(1, sources)))
		m.walked = min(m.walked, (apart*work.Reach()+20*simd.SweepLanes)/float64(p.N))
	}
	if p.Trips() != nil { // each destination has a few ancestors of its own
		m.walked = min(m.walked, 20*float64(len(p.Trips().Amounts))/float64(max(1, m.groups)*p.N))
	}
	if m.half {
		m.walked /= 2
	}
	return m
}

// directions is how many arcs a link has.
func (m costModel) directions() float64 {
	if m.problem.Directed {
		return 2
	}
	return 1
}

func (m costModel) bytes(links float64) int64 {
	perArc := 52.0
	if m.problem.HasFactors() {
		perArc += 32
	}
	return 320*int64(m.problem.N) + int64(links*(60+perArc*m.directions()))
}

// ordering is the time of finding the order and the tree.
func (m costModel) ordering(s cch.Size) float64 {
	return 80*float64(m.problem.N) + 50*s.Links + s.Triangles/4
}

func (m costModel) cost(s cch.Size, frames int) engine.Cost {
	n := float64(m.problem.N)
	perLink, perClimb := 4.5, 16.0
	if m.problem.Lengths != nil { // most shortcuts are then detours, and few arcs tie
		perLink, perClimb = 2.6, 5
	}
	if m.problem.TieRule.HasCutoff() { // long arcs are dropped
		perClimb *= min(1, 0.1+4*m.walked)
	}
	batch := m.walked*(23*n+perLink*s.Links) + perClimb*s.Climb
	batch += 20 * float64(frames+simd.SweepLanes) * paths.CacheMisses(float64(frames*simd.FrameBytes))
	if m.problem.HasFactors() {
		batch *= 1.4
	}
	misses := min(2.5, paths.CacheMisses(12*s.Links))
	return engine.Cost{
		Serial:   10e3 + 100*n + m.directions()*(65*s.Links+2.5*s.Triangles)*math.Sqrt(misses),
		Parallel: float64(m.groups) * batch * max(misses, m.isa.Slowdown().Sweep),
		Units:    m.groups, Sums: int(n + 1.5*s.Links), Tapering: m.half,
		SharedBytes: m.bytes(s.Links),
		WorkerBytes: 4*int64(n) + int64(2*frames*simd.FrameBytes) + int64(400*s.Climb),
	}
}

// visit is the time in which a group enters and leaves a vertex.
func (m costModel) visit(links float64) float64 {
	if m.problem.Lengths != nil {
		return 23 + 2.6*links
	}
	return 23 + 4.5*links
}

// merging is the time in which a group is handed over at a boundary, and takes its loads back.
func merging(boundary float64) float64 { return 800 + 60*boundary }

// canMerge is false under a cutoff, since a merged lane does not know how far each source has
// come, and for trips, where each lane has destinations of its own.
func (m costModel) canMerge() bool { return !m.problem.TieRule.HasCutoff() && m.problem.Trips() == nil }

// mergingGain is about how many times faster a sweep is if lanes merge, or 1 if they should not.
// It grows with the sources that can meet in a subtree, and falls with the ways into it, which the
// links of the upper tree stand for. The formula is fitted to infrastructure networks and meshes.
func (m costModel) mergingGain(s cch.Size) float64 {
	// A sample's sources lie further apart, and so are further from most subtrees.
	groups := float64(m.groups)
	groups *= math.Sqrt(math.Sqrt(float64(m.problem.N) / max(1, simd.SweepLanes*groups)))
	gain := math.Cbrt(groups*s.Links/max(1, s.Climb)) / 16
	// Vertices with a single predecessor look alike, but lie in the same cells as the others.
	apart := min(1, 2*m.unlike)
	gain /= apart*gain + 1 - apart
	if gain > 1.1 && m.canMerge() {
		return gain
	}
	return 1
}
