// Package totals is the measure of totals over the distances between each vertex and the other vertices in its reach.
// Closeness, harmonic centrality, eccentricity and accessibility all follow from such totals.
//
// The engines find the distances, and hand them to this package's consumer (consumer.go), whose sinks add them up
// (sink.go). Before that, the graph is made smaller in one of three ways:
//
//   - Sums over all pairs of an undirected graph are put together from sums within blocks (block.ReduceForSums). A few
//     zones are set apart for that (zones.go).
//   - Other sums, and maxima, are found without the pending trees, and then carried down the trees (trees.go).
//   - For all else, the graph is only cut into its connected components.
package totals

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/engine/scalar"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/plan"
	"adaptivebc/bc/internal/simd"
)

// Set is a set of totals. The bit of each total is at the slot that the total has in the kernels.
type Set uint

// Each total of a source is over the other vertices in its reach, which count as many times as they receive.
const (
	// Reached is the number of those vertices.
	Reached Set = 1 << simd.TotalReached
	// Sum is the sum of their distances.
	Sum Set = 1 << simd.TotalSum
	// Reciprocals is the sum of the reciprocals of their distances that are not 0.
	Reciprocals Set = 1 << simd.TotalReciprocals
	// Farthest is the largest of their distances.
	Farthest Set = 1 << simd.TotalFarthest
	// Gravity is the sum of exp(-Decay * distance).
	Gravity Set = 1 << simd.TotalGravity

	All = Reached | Sum | Reciprocals | Farthest | Gravity
)

// hasAny reports whether s has any of the given totals.
func (s Set) hasAny(totals Set) bool { return s&totals != 0 }

// Result has a column for each total, by its slot, with a value for each vertex. Totals that were not wanted are nil.
type Result [simd.TotalCount][]float64

// Of is the column of one total.
func (r Result) Of(total Set) []float64 { return r[bits.TrailingZeros(uint(total))] }

// Measure implements plan.Measure.
type Measure struct {
	Wanted Set
	// Incoming asks for the totals of the distances to each vertex, and not from it.
	Incoming bool
	// Decay is the rate in the exponent of Gravity.
	Decay float64
	// Outward asks for every distance to be summed from its source outward, as NetworkX sums it. No reduction then
	// regroups a sum, and the request must force OutwardEngine.
	Outward bool

	// Reduce sets the remaining fields, for Collect.

	// consumer has the totals that the engines are asked for, which a reduction may make differ from Wanted.
	consumer *consumer
	// unit is the user's length that a length of 1 in the parts stands for.
	unit float64
	// combiner is nil unless the parts are blocks.
	combiner *block.SumCombiner
	// blockParts is the number of the parts that the combiner has made, which come first.
	blockParts int
	// zones is nil unless the blocks are those of the graph without its zones. The other parts are then its own.
	zones *zonesApart
	// peeled is nil unless the parts are the components of its core.
	peeled *peeled
}

// OutwardEngine is the name of the engines that sum every distance from its source outward.
var OutwardEngine = scalar.Engine.Name

// Needs implements plan.Measure.
func (*Measure) Needs() engine.Needs { return engine.DistanceRows }

// Check implements plan.Measure. It refuses a bad decay, an engine that cannot sum outward if that is
// asked for, and weights whose total could overflow.
func (m *Measure) Check(r *plan.Request) (bytes int64, err error) {
	switch {
	case !(m.Decay >= 0 && m.Decay <= math.MaxFloat64): // This form also refuses NaN.
		return 0, fault.Input("the decay is %v; it must be finite and at least 0", m.Decay)
	case m.Outward && r.Engine != OutwardEngine:
		return 0, fault.Input("the %s engine does not sum lengths outward; use auto or %s", r.Engine, OutwardEngine)
	case max(graph.Sum(r.Send), graph.Sum(r.Receive)) > math.MaxFloat64/2:
		return 0, fault.Input("the vertex weights add up to more than float64 can hold; scale them down")
	}
	return 0, nil
}

// Reduce implements plan.Measure. It chooses among the three reductions that the package's comment lists.
func (m *Measure) Reduce(ctx context.Context, request *plan.Request) (r *plan.Reduction, err error) {
	// For very few searches without lengths, this is a multigraph, which is not worth making simple.
	whole, openEdges := request.ProblemOfDistances(ctx, m.countSearches(request))
	// Two plans whose Identity differs get different recipes, so that their shards cannot be mixed.
	r = &plan.Reduction{Whole: whole, OpenEdges: openEdges, Identity: []any{m.Wanted, m.Incoming, m.Outward, m.Decay}}
	// CloseDetours closes edges that lie on no shortest path. An outward sum does without it, so that
	// nothing but the searches decides which route is the shortest.
	if !m.Outward {
		r.Refine = metric.CloseDetours
	}
	p := *whole
	if m.Incoming {
		p.Reverse()
	}
	m.consumer = &consumer{kept: m.Wanted}
	p.Demand = engine.Distances{Consumer: m.consumer}
	// The lengths of p are divided by the unit, so the rate of decay is multiplied by it.
	m.unit, err = metric.ChooseUnit(&p)
	if err != nil {
		return nil, err
	}
	// The rate must stay finite, since infinity times a distance of 0 would be NaN.
	m.consumer.decay = min(m.Decay*m.unit, math.MaxFloat64)

	if r.Split = m.cutIntoBlocks(ctx, &p, request); r.Split != nil {
		return r, nil
	}
	if m.shouldTryPeeling(&p, request) {
		// The vertices around zones and lines are pinned, so that they stay in the core.
		m.peeled = peel(ctx, p, request.Nodes.AroundExpandedNodes(), m.Wanted, whole.TieRule.Tolerance)
	}
	if m.peeled == nil {
		r.Split = block.Components(ctx, &p)
		return r, nil
	}
	m.consumer.kept |= Reached // Carrying totals along an edge needs the number of targets behind the edge.
	r.Split = m.peeled.splitCore(ctx)
	// Each branch removes one vertex. Only the plan's report reads this count.
	r.TreeVertices = len(m.peeled.Branches)
	return r, nil
}

// countSearches is the number of vertices whose totals the request asks for.
func (m *Measure) countSearches(request *plan.Request) int {
	weights := request.Send
	if m.Incoming {
		weights = request.Receive
	}
	if weights == nil {
		return request.Graph.N
	}
	return graph.Positives(weights)
}

const (
	// A graph without lengths suits bit-parallel search if it has more edges than this for each vertex.
	denseEdgesPerVertex = 4
	// Finding the blocks of a dense graph takes as long as a few batches of bit-parallel search. So a dense graph
	// stays whole if it needs no more batches than this.
	fewBatches = 16
	// Removing the pending trees takes as long as so many searches.
	searchesWorthPeeling = 1
)

// suitsBitMasks reports whether p is dense and has no lengths, so that bit-parallel search is quick on it.
func suitsBitMasks(p *engine.Problem) bool {
	return p.Lengths == nil && p.M() > denseEdgesPerVertex*p.N
}

// cutIntoBlocks applies block.ReduceForSums. It returns nil if that does not apply to p, or is not
// worth its time.
//
// It applies only to Reached and Sum, without a cutoff, in an undirected simple graph whose weights are
// all 1. A few zones do not stand in its way: their pairs are set apart, and become further parts.
func (m *Measure) cutIntoBlocks(ctx context.Context, p *engine.Problem, request *plan.Request) (split *block.Split) {
	if m.Outward || p.IsMultigraph || m.Wanted.hasAny(^(Reached | Sum)) || p.TieRule.HasCutoff() {
		return nil
	}
	// The result is nil unless there are a few zones and no lines. Its problem ordinary has the graph
	// without the edges at the zones.
	zones := setZonesApart(ctx, p, request.Nodes)
	if zones != nil {
		p = &zones.ordinary
	}
	isQuickAsItIs := suitsBitMasks(p) && p.N <= fewBatches*simd.MaskLanes
	if p.Directed || !allOne(p.Send) || !allOne(p.Receive) || isQuickAsItIs {
		return nil
	}
	m.consumer.kept = Sum // The combiner counts the reached vertices by itself.
	split, m.combiner = block.ReduceForSums(ctx, p)
	m.blockParts = len(split.Parts)
	if m.zones = zones; zones != nil {
		split.Parts = append(split.Parts, zones.parts()...)
	}
	return split
}

// shouldTryPeeling reports whether the pending trees of p can be removed, and whether that might pay. A
// tree's vertex gets its totals from those of its root, by adding one length to all distances. That
// holds for the totals that fold, unless a cutoff or the packing of angular costs interferes.
func (m *Measure) shouldTryPeeling(p *engine.Problem, request *plan.Request) bool {
	totalsShiftWithSource := m.consumer.Folds() && !p.TieRule.HasCutoff()
	mightPay := m.countSearches(request) > searchesWorthPeeling && !suitsBitMasks(p)
	return !m.Outward && !p.IsMultigraph && totalsShiftWithSource && !request.Nodes.Angular() && mightPay
}

func allOne(weights []float64) bool {
	return !slices.ContainsFunc(weights, func(weight float64) bool { return weight != 1 })
}

// Collect implements plan.Measure. It undoes the reduction, and returns the wanted totals in the user's unit of length.
func (m *Measure) Collect(ctx context.Context, s *plan.Solution) (result Result, _ error) {
	switch {
	case m.combiner != nil:
		// The combiner makes totals over the whole graph from each vertex's sum within each of its
		// blocks.
		innerSum := func(part, v int) float64 { return s.Answers[part][m.consumer.indexOf(v, Sum)] }
		result[simd.TotalReached], result[simd.TotalSum] = m.combiner.Sums(ctx, s.Parts[:m.blockParts], innerSum)
		if m.zones != nil {
			m.zones.addTo(&result, s.Answers[m.blockParts:])
		}
	case m.peeled != nil:
		// This carries the totals of the core down the pending trees.
		result = m.peeled.collect(s.Parts, s.Answers, m.consumer)
	}
	// Drop the totals that were not wanted, fetch those that no reduction has made, and go from
	// vertices to nodes.
	for slot := range result {
		switch total := Set(1 << slot); {
		case !m.Wanted.hasAny(total):
			result[slot] = nil
		case result[slot] == nil:
			result[slot] = m.gatherFromComponents(s, total)
		}
		result[slot] = s.Nodes.ByNode(result[slot])
	}

	// The engines' lengths were divided by the unit. Gravity needs no change, as its rate was scaled.
	for _, column := range [][]float64{result.Of(Sum), result.Of(Farthest)} {
		for v := range column {
			column[v] *= m.unit
		}
	}
	reciprocals := result.Of(Reciprocals)
	for v := range reciprocals {
		reciprocals[v] /= m.unit
	}
	return result, nil
}

// gatherFromComponents returns the column of one total, for parts that are made of whole components. Every total but
// the maximum is multiplied by what its vertex sends.
func (m *Measure) gatherFromComponents(s *plan.Solution, total Set) []float64 {
	column := graph.Zeroed[float64](s.Whole.N)
	for i, part := range s.Parts {
		for v := range part.N {
			// The engines have totalled the distances as if each source sent 1.
			value := s.Answers[i][m.consumer.indexOf(v, total)]
			if total != Farthest {
				value *= part.Send[v]
			}
			column[part.VertexOrigins[v]] = value
		}
	}
	return column
}
