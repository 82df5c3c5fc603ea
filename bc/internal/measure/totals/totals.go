// Package totals is the measure of totals over the distances between each vertex and the others in reach,
// from which closeness, harmonic centrality, eccentricity and accessibility follow.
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

// Set is some of the totals.
type Set uint

// The totals are described in package bc.
const (
	Reached Set = 1 << iota
	Sum
	Reciprocals
	Farthest
	Gravity

	All   = Reached | Sum | Reciprocals | Farthest | Gravity
	kinds = 5
)

// Result has a column for each total, in the order of the constants. Those not wanted are nil.
type Result [kinds][]float64

// Of is the column of one total.
func (r Result) Of(total Set) []float64 { return r[bits.TrailingZeros(uint(total))] }

// Measure implements plan.Measure.
type Measure struct {
	Wanted   Set
	Incoming bool
	Decay    float64 // for Gravity
	// Outward asks for every distance to be summed from its source outward, as NetworkX sums it. No reduction then
	// regroups a sum, and the request must force OutwardEngine.
	Outward bool

	kept   *consumer     // the totals that the engines are asked for
	unit   float64       // what a length of 1 in the parts stands for
	joints *block.Joints // nil unless the parts are blocks
	peeled *peeled       // nil unless the parts are those of its core
}

// OutwardEngine is the name of the engines that sum every distance from its source outward.
var OutwardEngine = scalar.Engine.Name

// Needs implements plan.Measure.
func (*Measure) Needs() engine.Needs { return engine.DistanceRows }

// Check implements plan.Measure.
func (m *Measure) Check(r *plan.Request) (bytes int64, err error) {
	switch {
	case !(m.Decay >= 0 && m.Decay <= math.MaxFloat64):
		return 0, fault.Input("the decay is %v; it must be finite and at least 0", m.Decay)
	case m.Outward && r.Engine != OutwardEngine:
		return 0, fault.Input("the %s engine does not sum lengths outward; use auto or %s", r.Engine, OutwardEngine)
	case max(graph.Sum(r.Send), graph.Sum(r.Receive)) > math.MaxFloat64/2:
		return 0, fault.Input("the vertex weights add up to more than float64 can hold; scale them down")
	}
	return 0, nil
}

// Reduce implements plan.Measure. Sums over all pairs pass through cut vertices. Other sums, and maxima, still
// pass through the roots of pending trees.
func (m *Measure) Reduce(ctx context.Context, request *plan.Request) (r *plan.Reduction, err error) {
	whole, _ := request.Problem(ctx)
	r = &plan.Reduction{Whole: whole, OpenEdges: whole.M(), Identity: []any{m.Wanted, m.Incoming, m.Outward, m.Decay}}
	whole.Edges = whole.UndirectedIfSymmetric(ctx)
	p := *whole
	if m.Incoming {
		p.Reverse()
	}
	m.kept = &consumer{Set: m.Wanted}
	p.Demand = engine.Distances{Consumer: m.kept}
	m.unit, err = metric.ChooseUnit(&p)
	if err != nil {
		return nil, err
	}
	allPairs := allOne(p.Send) && allOne(p.Receive) && !p.TieRule.HasCutoff()
	// Finding the blocks of a dense graph takes as long as a few batches of bit masks.
	quickAsItIs := suitsBitMasks(&p) && p.N <= 16*simd.MaskLanes
	inBlocks := !p.Directed && allPairs && m.Wanted&^(Reached|Sum) == 0 && !quickAsItIs && !m.Outward
	if inBlocks {
		m.kept.Set = Sum
	}
	m.kept.decay = min(m.Decay*m.unit, math.MaxFloat64)
	if !m.Outward {
		r.Refine = metric.CloseDetours
		if !inBlocks && !suitsBitMasks(&p) && m.kept.Folds() && !p.TieRule.HasCutoff() && request.Nodes == nil {
			m.peeled = peel(ctx, p, m.Wanted, whole.TieRule.Tolerance)
		}
	}
	switch {
	case inBlocks:
		r.Split, m.joints = block.ReduceForSums(ctx, &p)
	case m.peeled != nil:
		m.kept.Set |= Reached
		r.Split = block.Components(ctx, &m.peeled.core)
		r.TreeVertices = len(m.peeled.Branches)
	default:
		r.Split = block.Components(ctx, &p)
	}
	return r, nil
}

// suitsBitMasks is true of a dense graph without lengths.
func suitsBitMasks(p *engine.Problem) bool { return p.Lengths == nil && p.M() > 4*p.N }

func allOne(weights []float64) bool {
	return !slices.ContainsFunc(weights, func(weight float64) bool { return weight != 1 })
}

// Collect implements plan.Measure.
func (m *Measure) Collect(ctx context.Context, s *plan.Solution) (result Result, _ error) {
	if m.joints != nil {
		result[0], result[1] = m.joints.Sums(ctx, s.Parts, func(i, v int) float64 { return s.Answers[i][v] })
	} else if m.peeled != nil {
		result = m.peeled.collect(s.Parts, s.Answers, m.kept)
	}
	for kind := range result {
		switch total := Set(1 << kind); {
		case m.Wanted&total == 0:
			result[kind] = nil
		case result[kind] == nil:
			result[kind] = graph.Zeroed[float64](s.Whole.N)
			for i, part := range s.Parts {
				for v := range part.N {
					value := s.Answers[i][m.kept.slot(v, total)]
					if total != Farthest {
						value *= part.Send[v]
					}
					result[kind][part.VertexOrigins[v]] = value
				}
			}
			result[kind] = s.Nodes.ByNode(result[kind])
		}
	}
	_, sums, reciprocals, farthest := result[0], result[1], result[2], result[3]
	for _, lengths := range [][]float64{sums, farthest} {
		for v := range lengths {
			lengths[v] *= m.unit
		}
	}
	for v := range reciprocals {
		reciprocals[v] /= m.unit
	}
	return result, nil
}
